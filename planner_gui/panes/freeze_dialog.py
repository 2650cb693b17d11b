"""Committing the first periods of the plan on screen."""

from PySide6.QtWidgets import QWidget

from engine.study.frozen import freeze, frozen_periods
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Text, button, row
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.number_boxes import CountBox
from planner_gui.wording import noun_for

_MEANING = (
    "Frozen releases are committed, for every product. They cannot be dragged or typed over, and"
    " the search and every new plan keep them. They take the place of any that were frozen before."
)


class FreezeDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Freeze")
        study = document.study
        self._document, self._timeline = document, Timeline.of(study)
        self.count = CountBox(minimum=1, maximum=study.horizon.periods, value=frozen_periods(study))
        self.count.setAccessibleName("Periods to freeze")
        self.count.valueChanged.connect(self._show_first_free)
        self.noun, self._first_free = Text(), Text(role="muted")
        self._show_first_free()
        self.unfreeze_button = button("Unfreeze all", lambda: self._freeze(0))
        self.unfreeze_button.setEnabled(frozen_periods(study) > 0)
        self.freeze_button = button("Freeze", self._freeze_chosen, primary=True)
        plan = Text(f'Of the plan "{study.plans[document.plan_index].name}":', "heading", wrap=True)
        line = row(Text("Freeze the first"), self.count, self.noun, None, self._first_free)
        self.lay_out(
            [plan, line, Text(_MEANING, "muted", wrap=True)],
            [self.unfreeze_button, self.cancel_button, self.freeze_button],
        )
        self.count.selectAll()

    def _show_first_free(self) -> None:
        count = self.count.value()
        self.noun.setText(noun_for(count, self._timeline.noun))
        free = f"Free from {self._timeline.in_words(count)}"
        self._first_free.setText(free if count < self._timeline.periods else "None stays free")

    def _freeze_chosen(self) -> None:
        self.count.interpretText()
        self._freeze(self.count.value())

    def _freeze(self, periods: int) -> None:
        study = self._document.study
        products = freeze(study, study.plans[self._document.plan_index], periods).products

        def change(tables: edits.Tables) -> None:
            for at, product in enumerate(products):
                lots = list(product.frozen_releases) or None
                edits.set_value(tables, ("product", at, "frozen_releases"), lots)

        self._document.edit("freeze periods" if periods else "unfreeze", change)
        self.accept()
