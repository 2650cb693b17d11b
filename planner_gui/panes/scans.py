"""The scan log: each product's time at each station, and what follows from those times."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QLayout

from engine.progress import Progress
from engine.shopfloor.scans.form import LOG_FORM, NEEDS
from engine.shopfloor.scans.names import matches
from engine.shopfloor.scans.times import OperationTimes, Proposal
from engine.tables.form import Choices, Source
from planner_gui.applying import apply_to_fab
from planner_gui.panes.data_pane import DataPane
from planner_gui.panes.first_fab_dialog import build_fab
from planner_gui.panes.scan_loading_page import LoadingPage
from planner_gui.panes.scan_precision_page import PrecisionPage
from planner_gui.panes.scan_stations import ScanStations
from planner_gui.panes.scan_times_page import TimesPage
from planner_gui.steps import Step
from planner_gui.table_import import import_table
from planner_gui.tasks.scan_analysis import ScanAnalysis
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import button, column, holder, row
from planner_gui.widgets.notes import Notes
from planner_gui.widgets.pages import Page, TabbedCard
from planner_gui.widgets.waiting import await_job
from planner_gui.wording import counted, sentence
from planner_gui.workspace import Workspace

if TYPE_CHECKING:
    from engine.shopfloor.scans.reading import Log

_NEEDS = (
    "A log needs one row for each visit of a lot to a station: the lot, its product, the station,"
    " and when it arrived and left, or when work on it started and ended. Fabplan works out each"
    " product's time at each station. It can put those times in this fab, or build a fab from the"
    " log alone.\n\nThe example is a log that the simulation of this fab writes."
)
_SETTINGS = (
    "Where a log does not time single operations, busy time is added up in buckets, such as shifts,"
    " and set against the lots that left. A change works on the log that is loaded."
)
_OTHER_FAB = " This fab has none of its stations: build one from the log."
_METHODS = {"The best that the log allows": "auto", "Busy time by bucket": "buckets"}
_SHIFT, _LONGEST_BUCKET = 480, 28 * 1440


class NotesPage(Page):
    def __init__(self, task: ScanAnalysis) -> None:
        self._task, self.text = task, Notes("What was cleaned and skipped")
        super().__init__(column(self.text), ())

    def refresh(self) -> None:
        if (times := self._task.times) is None:
            return
        sections = {
            "Take care": times.cautions,
            "Cleaned": [sentence(str(each)) for each in times.cleaned] or ["Nothing needed it."],
            "Read and skipped": self._task.log.report.sentences() if self._task.log else (),
            "Assumed": times.notes,
        }
        self.text.show_sections(sections)


class ScansPane(DataPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, task := workspace.scans)
        self._task = task
        self.load_button = button("Load a log…", self.start)
        self.build_button = button("Build a fab from this log…", self._build)
        self.apply_button = button("Apply to the fab…", self._apply, primary=True)
        self.advanced = Advanced(_SETTINGS)
        self.bucket = self.advanced.add_count(
            "Bucket length (min)",
            _SHIFT,
            1,
            _LONGEST_BUCKET,
            lambda n: task.change(bucket_minutes=n),
        )
        self.bucket.setKeyboardTracking(False)
        self.bucket.setSingleStep(60)
        self.advanced.add_choice("Times from", _METHODS, lambda method: task.change(method=method))
        self._lay_out(
            "Scan log",
            "Times and loads from the factory's own scans.",
            [self.advanced, self.load_button, self.build_button, self.apply_button],
            self._body,
        )

    def _furnish(self) -> QLayout:
        self.stations = ScanStations(self._task)

        def chosen() -> str:
            return self.stations.station

        self.times, self.notes = TimesPage(self.document, chosen), NotesPage(self._task)
        self.loading = LoadingPage(self.workspace, chosen)
        self.precision = PrecisionPage(self.document, chosen)
        self.card = TabbedCard(
            {
                "Times": self.times,
                "Capacity loading": self.loading,
                "Data needed": self.precision,
                "Cleaned and skipped": self.notes,
            }
        )
        self._results = holder(row(self.stations, (self.card, 1)))
        (policy := self._results.sizePolicy()).setRetainSizeWhenHidden(True)
        self._results.setSizePolicy(policy)
        self.stations.chosen.connect(self.card.refresh)
        self.loading.station_wanted.connect(self.stations.choose)
        return column(self._results)

    def start(self) -> None:
        title = "Load a scan log"
        if log := import_table(self, self.workspace, title, LOG_FORM, _read, about=NEEDS):
            self._task.take(log)

    def refresh(self) -> None:
        task, times = self._task, self._task.times
        for tool in (self.load_button, self.build_button, self.apply_button):
            tool.setVisible(times is not None)
            tool.setEnabled(not task.running)
        self.advanced.setEnabled(times is None or task.log is not None)
        if times is None and not task.running:
            self._invite("Learn the fab from its scans", _NEEDS, "Load a log…", task.try_example)
            return
        self._furnish_once()
        self._results.setVisible(times is not None)
        if times:
            ours = [station.name for station in self.document.study.stations]
            is_ours = bool(matches(ours, times.stations))
            self.apply_button.setEnabled(is_ours and not task.running)
            self._say(_summary(times) + ("" if is_ours else _OTHER_FAB), times.cautions)
            self.stations.refresh()
            self.card.refresh()
        else:
            self._say("Working out the times.")
        self._show_body()

    def _apply(self) -> None:
        study, times = self.document.study, self._task.times
        assert times

        def work() -> Proposal:
            from engine.shopfloor.scans.apply import apply_times

            return apply_times(study, times)

        failed = "The times could not be applied. Nothing has changed."
        if made := await_job(self, self.workspace.jobs, "Matching the fab", failed, work):
            apply_to_fab(self, self.workspace, "apply the log's times", made.study, made.notes)

    def _build(self) -> None:
        if (times := self._task.times) and build_fab(self, self.workspace, times):
            self.step_wanted.emit(Step.FAB)


def _read(source: Source, choices: Choices, progress: Progress | None = None) -> "Log":
    from engine.shopfloor.scans.reading import read_log

    return read_log(source, choices, progress)


def _summary(times: OperationTimes) -> str:
    products = {name for station in times.stations.values() for name in station.products}
    flaws = len(times.cleaned)
    return (
        f"From {times.source}: {counted(times.operations, 'operation')} on"
        f" {counted(len(products), 'product')} at {counted(len(times.stations), 'station')}, over"
        f" {counted(max(round(times.days), 1), 'day')}."
        + (f" Cleaning dealt with {counted(flaws, 'kind')} of flaw." if flaws else "")
    )
