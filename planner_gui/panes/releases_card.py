"""The plan's lots, as bars to drag and a table to type in."""

import numpy as np
from PySide6.QtCore import Signal

from planner_gui import theme
from planner_gui.document import Document
from planner_gui.plots.chart import Key
from planner_gui.plots.periods import DragChart
from planner_gui.tasks.figures import LiveFigures
from planner_gui.views import TOTAL, plan_bars, shared_out
from planner_gui.widgets.basics import Card, Text
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import capacity_name, entry, parse, period_name, period_titles, view_name

_MOST_FULL_TITLES = 8


class ReleasesCard(Card):
    dragged = Signal()
    returned = Signal()
    """A drag ended where it began, so nothing was edited."""

    def __init__(self, document: Document, live: LiveFigures) -> None:
        capacity_key = Key("Capacity", theme.CAPACITY, "dashes")
        later_key = Key("Past the horizon", theme.tint(theme.FADED, 0.5), "block")
        super().__init__("Lots to start", Key("Demand", theme.DEMAND), capacity_key, later_key)
        self._document, self._live, self._view = document, live, 0
        self._capacity_key, self._later_key = capacity_key, later_key
        self.title.setMinimumWidth(40)
        self.chart, self.sheet = (
            DragChart("Releases"),
            Sheet("Releases", most_rows=4, row_height=22),
        )
        self.chart.dragged.connect(self._drag)
        self.chart.dropped.connect(self._drop)
        self.sheet.verticalHeader().setMaximumWidth(130)
        self.refusal = Text(role="fault", wrap=True)
        self.sheet.refused.connect(self.refusal.say)
        self.add(self.chart, 1).add(self.sheet).add(self.refusal)

    def show_plan(self, lots: np.ndarray, view: int) -> None:
        study, self._view = self._document.study, view
        bars = plan_bars(study, lots, view)
        self.chart.show_bars(bars, period_name(study))
        self.title.setText(f"Lots to start{f': {view_name(study, view)}' if len(lots) > 1 else ''}")
        self._capacity_key.label.setText(capacity_name(study, view))
        self._later_key.setVisible(len(bars.lots) > bars.planned)
        self.refusal.say("")
        assert bars.demand is not None
        self._show_table(lots, bars.demand)

    def _with(self, period: int, value: float) -> np.ndarray:
        """The plan with one bar moved. A bar of all products keeps its mix."""
        lots = self._document.lots
        assert lots is not None
        if self._view == TOTAL:
            lots[:, period] = shared_out(self._document.study, lots[:, period], value)
        else:
            lots[self._view, period] = value
        return lots

    def _drag(self, period: int, value: float) -> None:
        self._live.drag(lots := self._with(period, value))
        for product in range(len(lots)) if self._view == TOTAL else [self._view]:
            self.sheet.refresh_cell(product, period)
        self.dragged.emit()

    def _drop(self, period: int, value: float) -> None:
        self._document.set_releases(self._with(period, value))
        if self._live.dragging:
            self.returned.emit()

    def _show_table(self, lots: np.ndarray, demand: np.ndarray) -> None:
        study, count = self._document.study, len(lots)

        def cell(row: int, period: int) -> Cell:
            if row == count:
                return Cell(hint=entry(demand[period]))
            now = self._live.lots if self._live.dragging else None
            return Cell(
                entry((lots if now is None else now)[row, period]),
                lambda text: self._document.set_release(row, period, parse(text) or 0),
            )

        rows = ["Releases (lots)", "Demand (lots)"]
        if count > 1:
            whose = "all" if self._view == TOTAL else view_name(study, self._view)
            rows = [*(product.name for product in study.products), f"Demand, {whose}"]
        periods = lots.shape[1]
        titles = period_titles(study, periods)
        if periods > _MOST_FULL_TITLES:  # bare numbers let a quarter's weeks fit
            titles = [str(number) for number in range(1, periods + 1)]
        longest = max(map(entry, [*np.unique(lots), *demand, 100]), key=len)
        self.sheet.fit_text(longest)
        self.sheet.show_cells(rows, titles, cell)
        if self._view != TOTAL and self.sheet.chosen_row < 0:
            self.sheet.reveal_row(self._view)
