"""Moving an exact number of lots to another period."""

import math
from collections.abc import Sequence

from PySide6.QtWidgets import QComboBox, QWidget

from planner_gui.plan_edits import Move
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Text, button, row
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.number_boxes import CountBox
from planner_gui.wording import counted


class MoveDialog(Dialog):
    def __init__(
        self,
        parent: QWidget,
        timeline: Timeline,
        periods: tuple[int, ...],
        targets: Sequence[int],
        most: float,
    ) -> None:
        super().__init__(parent, "Move lots")
        self._periods, self._targets = periods, targets
        self.lots, self.target = CountBox(), QComboBox()
        self.lots.setRange(1, max(math.ceil(most), 1))
        self.lots.setAccessibleName("Lots to move")
        self.target.setAccessibleName("Where to")
        self.target.addItems([timeline.in_words(period) for period in targets])
        self.target.setCurrentIndex(max(sum(period < periods[0] for period in targets) - 1, 0))
        source = timeline.in_words(periods[0])
        if periods[1:]:
            source = f"each of {counted(len(periods), timeline.noun)}"
        self.move_button = button("Move", self.accept, primary=True)
        line = row(Text("Move"), self.lots, Text(f"lots from {source} to"), self.target, None)
        total = Text("Each product's total stays the same.", "muted")
        self.lay_out([line, total], [self.cancel_button, self.move_button])
        self.lots.setFocus()
        self.lots.selectAll()

    def chosen(self) -> Move | None:
        if not self.run():
            return None
        self.lots.interpretText()
        return Move(self._periods, self.lots.value(), self._targets[self.target.currentIndex()])
