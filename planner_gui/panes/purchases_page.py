"""What to order for the plan, and when."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QComboBox, QWidget

from engine.study import Study
from engine.supply.purchases import PurchaseSchedule
from engine.supply.shortage import Shortage
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Text, holder, row, tip
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import CURRENCY, DOUBT, counted, money, number, shortened, significant

_VIEWS = {
    "Units to order": ("orders", "Placed at the period's start, and as late as they can be."),
    "Units arriving": ("receipts", "At the period's start, with what was on order already."),
    "Units used": ("used", "By the lots that are started in the period."),
    "Stock at the end": ("stock", "Negative where the supply cannot feed the plan."),
    f"Spending ({CURRENCY})": ("purchase_costs", "In the period in which an order is placed."),
}


def shortage_flag(study: Study, shortages: Sequence[Shortage]) -> str:
    if not shortages:
        return ""
    first, when = shortages[0], Timeline.of(study).in_words(shortages[0].period - 1)
    others = f" {counted(len(shortages), 'component')} run short." if shortages[1:] else ""
    return (
        f"{DOUBT} The supply cannot feed this plan, though any figures assume it can."
        f' "{shortened(first.component)}" is {_units(first.units)} short in {when}.{others}'
    )


class PurchasesPage(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.sheet = Sheet("Purchase schedule", row_height=22)
        self.sheet.verticalHeader().setMaximumWidth(150)
        self.setLayout(row(self.sheet))
        self.view = QComboBox()
        self.view.setAccessibleName("What the schedule shows")
        for at, (title, (_, meaning)) in enumerate(_VIEWS.items()):
            self.view.addItem(title)
            self.view.setItemData(at, tip(meaning), Qt.ItemDataRole.ToolTipRole)
        self.view.currentIndexChanged.connect(self._show)
        self.tools = holder(row(Text("Show", "muted"), self.view))

    def show_schedule(self, study: Study, schedule: PurchaseSchedule) -> None:
        self._study, self._schedule = study, schedule
        self._show()

    def _show(self) -> None:
        schedule, timeline = self._schedule, Timeline.of(self._study)
        values = getattr(schedule, _VIEWS[self.view.currentText()][0])
        costs, names = schedule.purchase_costs.sum(axis=1), [c.name for c in self._study.components]
        # What runs short comes first, so that it is in sight.
        order = np.argsort(~(schedule.stock < 0).any(axis=1), kind="stable").tolist()

        def cell(line: int, column: int) -> Cell:
            component, period = order[line], column - 1
            if column == 0:
                return Cell(money(costs[component]), is_heading=True)
            value, stock = values[component, period], schedule.stock[component, period]
            fault = (
                f"{_units(-stock)} short by the end of this {timeline.noun}" if stock < 0 else ""
            )
            return Cell(_units(value) if value else "", fault=fault, hint="–")

        self.sheet.column_tips = ["The cost of all its orders.", *timeline.tips(timeline.periods)]
        self.sheet.column_widths = [self._cost_width(costs), *[0] * timeline.periods]
        self.sheet.fit_text(max(map(_units, (values.min(), values.max(), 1000)), key=len))
        headings = ["Cost", *timeline.headings(timeline.periods)]
        self.sheet.show_cells([names[at] for at in order], headings, cell)

    def _cost_width(self, costs: np.ndarray) -> int:
        """With room for bold type, and for a drag to add a digit."""
        return round(1.2 * self.fontMetrics().horizontalAdvance(money(costs.max()) + "0")) + 12


def _units(amount: float) -> str:
    return number(amount) if abs(amount) >= 100 else significant(amount, 3)
