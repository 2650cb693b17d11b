"""What the chosen plan asks of each station, by the times that the log gave."""

from collections.abc import Callable
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import Signal

from engine.shopfloor.scans.names import matches
from engine.shopfloor.scans.precision import FAR_MIX
from engine.shopfloor.scans.times import OperationTimes
from planner_gui import theme
from planner_gui.plots.chart import Key
from planner_gui.plots.intervals import LoadingChart
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Text, column, holder, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.choosers import PlanChooser
from planner_gui.widgets.pages import Page
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import DOUBT, localised, number, percent, sentence, shortened
from planner_gui.workspace import Workspace

if TYPE_CHECKING:
    from engine.shopfloor.scans.loading import StationLoading

_LEGEND = (
    "The share of its time that the plan needs, ± points at 95%."
    f" {DOUBT}\N{NO-BREAK SPACE}marks a mix far from the log's (d above {FAR_MIX})."
)
# A closed station has no time, so any work at all is a vast load.
_VAST = 9.995


class LoadingPage(Page):
    station_wanted = Signal(str)

    def __init__(self, workspace: Workspace, station: Callable[[], str]) -> None:
        self._document, self._task, self._station = workspace.document, workspace.loading, station
        self.plans = PlanChooser(self._document)
        self.summary, self.caution = Text(role="muted", wrap=True), Text(role="caution", wrap=True)
        self.sheet, self.chart = Sheet("Capacity loading", most_rows=6), LoadingChart()
        self.sheet.fit_text(f"{DOUBT} 100% ± 10.0")
        self.chart_title = Text(role="heading")
        keys = (
            Key(f"{percent(0.95, 0)} interval", theme.TEXT, "|"),
            Key("All its time", theme.CAPACITY, "dashes"),
        )
        self._figures = holder(
            column(self.sheet, row(self.chart_title, None, *keys), (self.chart, 1))
        )
        (policy := self._figures.sizePolicy()).setRetainSizeWhenHidden(True)
        self._figures.setSizePolicy(policy)
        top = row((self.summary, 1), self.plans)
        super().__init__(column(top, self.caution, (self._figures, 1)), ())
        self._loads: list[StationLoading] = []
        self._logged: list[str] = []
        self.sheet.clicked.connect(lambda at: self.station_wanted.emit(self._logged[at.row()]))
        self._task.advanced.connect(self._follow_job)

    def refresh(self) -> None:
        document = self._document
        self.plans.refresh()
        times, loading = document.finding(OperationTimes), self._task.wanted()
        self._figures.setVisible(bool(loading and loading.stations))
        self.caution.say(localised(" ".join(loading.cautions)) if loading else "")
        if times is None or loading is None:
            self.summary.setText(self._why_not())
            return
        self.summary.setText(localised(_LEGEND))
        names = sorted(loading.stations, key=lambda name: -loading.stations[name].load.max())
        logged = matches(names, times.stations)
        self._loads = [loading.stations[name] for name in names]
        self._logged = [logged.get(name, name) for name in names]
        timeline = Timeline.of(document.study)
        self.sheet.column_tips = timeline.tips(timeline.periods)
        at = self._logged.index(self._station()) if self._station() in self._logged else 0
        self.sheet.marked_row = at
        noun = "" if timeline.start else f"{timeline.noun.capitalize()} "
        periods = [noun + timeline.label(period) for period in range(timeline.periods)]
        self.sheet.show_cells(names, periods, self._cell)
        if names:
            self.sheet.reveal_row(at)
            shown = self._loads[at]
            loads = np.column_stack([shown.load, shown.low, shown.high])
            self.chart.show_loads(np.minimum(loads, _VAST), timeline)
            name, distance = shortened(names[at]), shown.distance.max()
            self.chart_title.setText(
                f"{name}, at a mix up to d = {number(distance, 2)} from the log's"
            )

    def _why_not(self) -> str:
        if self._document.faults:
            return "The study has an error. Mend it, or undo the edit, to see loads."
        if self._document.lots is None:
            return "There is no plan yet. Make one under Manage."
        if failure := self._task.failure:
            return f'{sentence(failure)} "Build a fab from this log" gives one that has them.'
        return "Working out the loads…"

    def _cell(self, row: int, column: int) -> Cell:
        station = self._loads[row]
        load, reach = station.load[column], station.high[column] - station.load[column]
        if load >= _VAST:
            return Cell(f"over {percent(9.99, 0)}", bar=_VAST)
        sign = f"{DOUBT} " if station.far[column] else ""
        return Cell(f"{sign}{percent(load, 0)} ± {number(100 * reach, 1)}", bar=float(load))

    def _follow_job(self) -> None:
        if self.isVisible() and (self._task.failure or self._task.is_ready):
            self.refresh()
