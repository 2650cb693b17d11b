"""Calibration: uncertain times of the fab, tuned until it gives the observed cycle times."""

from PySide6.QtWidgets import QLayout, QStackedWidget, QTabBar

from engine.compiled.streams import DEFAULT_SEED
from engine.shopfloor.calibration.cycle_times import CYCLE_FORM, read_cycle_times
from engine.shopfloor.calibration.parameters import parameters_of
from engine.shopfloor.calibration.result import DEFAULT_EVENTS, Calibration, calibrated
from planner_gui.applying import apply_to_fab
from planner_gui.panes.calibration_data import ObservedCard
from planner_gui.panes.calibration_result import ResultView
from planner_gui.panes.calibration_times import TimesCard
from planner_gui.panes.data_pane import DataPane
from planner_gui.plots.cycle_series import Unit
from planner_gui.table_import import import_table
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import button, column, holder, row
from planner_gui.wording import counted, significant
from planner_gui.workspace import Workspace

SET_UP, RESULT = 0, 1
_NEEDS = (
    "Load the cycle times of finished lots, a hundred or more if you can: one column of durations,"
    " or each lot's release and finish. Then name up to five times that you are unsure of, such as"
    " a repair time. Fabplan finds the values at which the simulation gives cycle times like yours,"
    " and says how sure they are.\n\nThe example changes one time of this fab, simulates it, and"
    " lets you find the change."
)
_SETTINGS = "More simulation gives steadier intervals. Another seed uses other simulated runs."
_STARTS = {"Let the data tell": "auto", "Running already": "steady", "Empty": "empty"}
_OUTDATED = (
    "The fab has changed since, so this result is out of date. Calibrate again, or undo the edit."
)
_MILLION = 1_000_000


class CalibrationPane(DataPane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, task := workspace.calibrating)
        self._task = task
        self.run_button = button("Calibrate", task.start, primary=True)
        self.again_button = button("Calibrate again", task.start)
        self.apply_button = button("Apply to the fab…", self._apply, primary=True)
        self.advanced, settings = Advanced(_SETTINGS), task.settings
        self.budget = self.advanced.add_count(
            "Simulated events (millions)",
            round(DEFAULT_EVENTS / _MILLION),
            1,
            _MILLION,
            lambda count: settings.update(events=count * _MILLION),
        )
        self.advanced.add_choice(
            "At the first lot, the fab was", _STARTS, lambda start: settings.update(start=start)
        )
        self.advanced.add_seed(DEFAULT_SEED, lambda seed: settings.update(seed=seed))
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName("Pages of the calibration")
        self.tabs.addTab("Set up")
        self.tabs.addTab("Result")
        self._body.addWidget(self.tabs)
        self._lay_out(
            "Calibration",
            "Tune uncertain times until the fab gives the cycle times that you observed.",
            [self.advanced, self.run_button, self.again_button, self.apply_button],
            self._body,
        )
        self._latest: Calibration | None = None
        self.tabs.currentChanged.connect(self.refresh_if_shown)

    def _furnish(self) -> QLayout:
        self.observed = ObservedCard(self.document, self._task, self.start)
        self.times, self.result = TimesCard(self.document, self._task), ResultView()
        self._views = QStackedWidget()
        self._views.addWidget(holder(row((self.observed, 4), (self.times, 5))))
        self._views.addWidget(self.result)
        return column(self._views)

    def start(self) -> None:
        title = "Load cycle times"
        if observed := import_table(self, self.workspace, title, CYCLE_FORM, read_cycle_times):
            self.tabs.setCurrentIndex(SET_UP)
            self._task.take(observed)

    def refresh(self) -> None:
        task, result = self._task, self._task.result
        if result is not self._latest:
            self._latest = result
            self.tabs.setCurrentIndex(RESULT if result else SET_UP)
        self.tabs.setVisible(result is not None)
        shown = result if self.tabs.currentIndex() == RESULT else None
        self._offer_buttons(shown)
        if self._blocked_by_faults():
            return
        if not (result or task.observed or task.running):
            headline = "Tune the fab to its cycle times"
            self._invite(headline, _NEEDS, "Load cycle times…", task.try_example)
            return
        self._furnish_once()
        self._views.setCurrentIndex(self.tabs.currentIndex())
        if shown:
            now = {t.name: t.value for t in parameters_of(self.document.study_but_for_plans)}
            self.result.show_result(shown, now)
            outdated = () if task.is_current else (_OUTDATED,)
            self._say(self._verdict_on(shown), (*outdated, *_in_labels(shown)))
        else:
            self.observed.refresh()
            self.times.refresh()
            self._say(self._next_move())
        self._show_body()

    def _offer_buttons(self, shown: Calibration | None) -> None:
        task, is_free = self._task, not (self._task.running or self.document.faults)
        ranges = task.setup.parameters
        is_ready = bool(ranges) and all(each.low < each.high for each in ranges)
        self.run_button.setVisible(task.observed is not None and shown is None)
        self.again_button.setVisible(task.observed is not None and shown is not None)
        for each in (self.run_button, self.again_button):
            each.setEnabled(is_free and is_ready)
        self.apply_button.setVisible(shown is not None)
        self.apply_button.setText("Applied" if task.is_applied else "Apply to the fab…")
        self.apply_button.setEnabled(is_free and task.is_current and not task.is_applied)

    def _next_move(self) -> str:
        task = self._task
        if task.running:
            return "This takes a while. You can look around meanwhile."
        if task.observed is None:
            return "To calibrate again, load the cycle times."
        if not task.setup.parameters:
            return "Add the times that you are unsure of, and then press Calibrate."
        return (
            f"{self._secret()} Check the ranges and the releases, and then press Calibrate.".strip()
        )

    def _secret(self) -> str:
        if (example := self._task.example) is None:
            return ""
        times = parameters_of(self.document.study_but_for_plans)
        name = next((t.label for t in times if t.name == example.parameter.name), "one time")
        minutes = significant(example.hidden_value)
        return f'The example was simulated with "{name}" at {minutes} minutes.'

    def _verdict_on(self, result: Calibration) -> str:
        unit, upcoming = Unit.suiting(result.comparison.observed_mean), result.next_cycle_minutes
        lots = counted(result.observations, "lot")
        whose = f" of {result.product}" if result.product else ""
        releases = f'under the plan "{result.plan}"' if result.plan else "at steady rates"
        applied = "Applied: the fab has these times. " if self._task.is_applied else ""
        return (
            f"{applied}Tuned to {lots}{whose} {releases}. Going by the last of them, the next"
            f" should take about {unit.figure(upcoming.mean)} {unit.name}, and 19 times out of 20"
            f" from {unit.figure(upcoming.low)} to {unit.figure(upcoming.high)}.\n{self._secret()}"
        ).strip()

    def _apply(self) -> None:
        if result := self._task.result:
            tuned = calibrated(self.document.study, result)
            apply_to_fab(self, self.workspace, "apply the calibration", tuned, _in_labels(result))


def _in_labels(result: Calibration) -> list[str]:
    """The cautions, with each time called what the window calls it."""
    cautions = list(result.cautions)
    for belief in sorted(result.parameters, key=lambda each: -len(each.name)):
        cautions = [text.replace(belief.name, f'"{belief.label}"') for text in cautions]
    return cautions
