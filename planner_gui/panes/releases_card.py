"""The plan's lots, as bars to drag and a table to type in."""

import numpy as np
from PySide6.QtCore import Signal

from engine.study.frozen import frozen_lots, with_frozen
from planner_gui import theme
from planner_gui.document import Document
from planner_gui.plots.chart import Key
from planner_gui.plots.periods import DragChart
from planner_gui.tasks.figures import LiveFigures
from planner_gui.timeline import Timeline
from planner_gui.views import TOTAL, has_scrap, plan_bars, shared_out
from planner_gui.widgets.basics import Card, Text, button, holder, row, tip
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import capacity_name, demand_name, entry, parse, view_name

_DEMAND_TIP = "The lots to start so that expected demand is left after any scrap."


class ReleasesCard(Card):
    dragged = Signal()
    returned = Signal()
    """A drag ended where it began, so nothing was edited."""

    def __init__(self, document: Document, live: LiveFigures) -> None:
        demand_key, frozen_key = Key("Demand", theme.DEMAND), Key("Frozen", theme.FROZEN, "block")
        capacity_key = Key("Capacity", theme.CAPACITY, "dashes")
        later_key = Key("Past the end", theme.tint(theme.FADED, 0.5), "block")
        super().__init__("Lots to start", demand_key, capacity_key, frozen_key, later_key)
        self._document, self._live, self._view = document, live, 0
        self.demand_key, self._frozen_key = demand_key, frozen_key
        self._capacity_key, self._later_key = capacity_key, later_key
        demand_key.setToolTip(tip(_DEMAND_TIP))
        self.title.setMinimumWidth(40)
        self.chart, self.sheet = (
            DragChart("Releases"),
            Sheet("Releases", most_rows=4, row_height=22),
        )
        self.sheet.has_even_columns = True  # or weeks would differ in their decimals
        self.chart.dragged.connect(self._drag)
        self.chart.dropped.connect(self._drop)
        self.sheet.verticalHeader().setMaximumWidth(150)
        self.refusal = Text(role="fault", wrap=True)
        self.sheet.refused.connect(self.refusal.say)
        self.keep_frozen_button = button("Use the frozen releases", self._keep_frozen)
        departs = Text("This plan departs from what is frozen, in the red cells.", "fault")
        self._departure = holder(row(departs, None, self.keep_frozen_button))
        self.add(self.chart, 1).add(self.sheet).add(self._departure).add(self.refusal)

    def show_plan(self, lots: np.ndarray, view: int) -> None:
        study, self._view = self._document.study_but_for_plans, view
        bars = plan_bars(study, lots, view)
        self.chart.show_bars(bars, Timeline.of(study))
        self._departure.setVisible(not np.array_equal(with_frozen(study, lots), lots))
        self.demand_key.label.setText(demand_name(study, view))
        self._frozen_key.setVisible(bars.frozen > 0)
        self.title.setText(f"Lots to start{f': {view_name(study, view)}' if len(lots) > 1 else ''}")
        # With every key shown, there is no room for the long name.
        crowded = bars.frozen > 0 and len(bars.lots) > bars.planned
        self._capacity_key.label.setText("Capacity" if crowded else capacity_name(study, view))
        self._capacity_key.setToolTip(tip(capacity_name(study, view)))
        self._later_key.setVisible(len(bars.lots) > bars.planned)
        self.refusal.say("")
        assert bars.demand is not None
        self._show_table(lots, bars.demand)

    def _keep_frozen(self) -> None:
        if (lots := self._document.lots) is not None:
            self.chart.setFocus()  # or it would jump to the sidebar as the button hides
            self._document.set_releases(with_frozen(self._document.study, lots))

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
        self.sheet.reveal_column(period)
        self.dragged.emit()

    def _drop(self, period: int, value: float) -> None:
        self._document.set_releases(self._with(period, value))
        if self._live.dragging:
            self.returned.emit()

    def _show_table(self, lots: np.ndarray, demand: np.ndarray) -> None:
        study, (count, periods) = self._document.study_but_for_plans, lots.shape
        timeline, frozen, demand = Timeline.of(study), frozen_lots(study), demand.round(1)

        def cell(row: int, period: int) -> Cell:
            if row == count:
                return Cell(hint=entry(demand[period]))
            if not np.isnan(kept := frozen[row, period]):
                fault = "" if kept == lots[row, period] else f"Frozen at {entry(kept)}"
                return Cell(entry(lots[row, period]), fault=fault, is_frozen=True)
            now = self._live.lots if self._live.dragging else None
            return Cell(
                entry((lots if now is None else now)[row, period]),
                lambda text: self._document.set_release(row, period, parse(text) or 0),
            )

        needed = demand_name(study, self._view)
        rows = ["Releases (lots)", f"{needed} (lots)"]
        if count > 1:
            whose = "all" if self._view == TOTAL else view_name(study, self._view)
            # The card's title says whose it is too, where there is no room for that here.
            last = needed if has_scrap(study, self._view) else f"{needed}, {whose}"
            rows = [*(product.name for product in study.products), last]
        titles, self.sheet.column_tips = timeline.headings(periods), timeline.tips(periods)
        # A cell drops further decimals by itself.
        self.sheet.fit_text(max(map(entry, [*np.unique(lots.round(1)), *demand, 100]), key=len))
        self.sheet.show_cells(rows, titles, cell)
        if self._view != TOTAL and self.sheet.chosen_row < 0:
            self.sheet.reveal_row(self._view)
