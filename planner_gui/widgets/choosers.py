"""Choosing, adding, renaming and removing products and plans."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QInputDialog, QLabel, QMenu, QPushButton, QWidget

from engine.errors import InputError
from engine.study.capacity import starts_for_demand
from engine.study.frozen import with_frozen
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.tasks.baselines import Baselines
from planner_gui.views import TOTAL
from planner_gui.widgets.basics import Text, row, tip

ADD_BASELINES = "Add plans to beat"
BASELINES_HELP = (
    "Adds four plans made in the usual ways: chase demand, level, MRP and a linear program. Each"
    " has its safety stock tuned for the fill rate chosen in Trade-offs. They take a metamodel."
)


class _Chooser(QWidget):
    def __init__(self, document: Document, kind: str, choose: Callable[[int], None]) -> None:
        super().__init__()
        self._document, self._kind = document, kind
        self.box = QComboBox()
        self.box.setAccessibleName(kind.capitalize())
        self.box.setFixedWidth(190 if kind == "plan" else 140)
        self.box.activated.connect(choose)
        self.menu = QMenu(self)
        self.menu_button = QPushButton("Manage")
        self.menu_button.setProperty("menu", True)
        self.menu_button.setMenu(self.menu)
        self.setLayout(layout := row(Text(kind.capitalize(), "muted"), self.box, self.menu_button))
        layout.setSpacing(6)

    def _offer(self, text: str, act: Callable[[], object]) -> QAction:
        action = self.menu.addAction(text)
        action.triggered.connect(lambda: act())
        return action

    def _list(self, chosen: int, *extra: str) -> int:
        names = [*edits.names(self._document.tables, self._kind), *extra]
        if names != [self.box.itemText(at) for at in range(self.box.count())]:
            self.box.clear()
            self.box.addItems(names)
            self.box.view().setMinimumWidth(min(self.box.view().sizeHintForColumn(0) + 24, 480))
        self.box.setCurrentIndex(chosen)
        return len(names)

    def _rename(self) -> None:
        kind, index = self._kind, self.box.currentIndex()
        dialog = QInputDialog(self)
        dialog.setWindowTitle(f"Rename {kind}")
        dialog.setLabelText("Name")
        dialog.setTextValue(self.box.currentText())
        for label in dialog.findChildren(QLabel):
            label.setTextFormat(Qt.TextFormat.PlainText)
        while dialog.exec():
            try:
                self._document.edit(
                    f"rename {kind}", lambda t: edits.rename(t, kind, index, dialog.textValue())
                )
                break
            except InputError as error:
                dialog.setLabelText(str(error))
        dialog.deleteLater()


class ProductChooser(_Chooser):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "product", document.choose_product)
        self._offer("Add a product with this route", self._add)
        self._offer("Rename…", self._rename)
        self._removal = self._offer("Remove", self._remove)

    def refresh(self) -> None:
        several = self._list(self._document.product_index) > 1
        self._removal.setEnabled(several)

    def _add(self) -> None:
        like, last = self._document.product_index, self.box.count()
        self._document.edit("add product", lambda t: edits.add_idle_product(t, like), product=last)

    def _remove(self) -> None:
        index = self._document.product_index
        self._document.edit("remove product", lambda tables: edits.remove_product(tables, index))


class ViewChooser(_Chooser):
    """One product, or all together. It hides while there is no choice."""

    changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document, "product", self.choose)
        self.menu_button.hide()
        self._total = False

    @property
    def view(self) -> int:
        return TOTAL if self._total else self._document.product_index

    def refresh(self) -> None:
        count = len(self._document.tables["product"])
        self._total = self._total and count > 1
        self._list(count if self._total else self.view, "All products")
        self.setVisible(count > 1)

    def choose(self, index: int) -> None:
        self._total = index == len(self._document.tables["product"])
        if self._total:
            self.changed.emit()
        else:
            self._document.choose_product(index)


class PlanChooser(_Chooser):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "plan", document.choose_plan)
        self._offer("New plan that follows demand", self.add_following_demand)
        self._offer("New level plan", self._add_level)
        self._need_a_plan = [
            self._offer("Duplicate", self._duplicate),
            self._offer("Rename…", self._rename),
            self._offer("Delete", self._delete),
        ]

    def refresh(self) -> None:
        count = self._list(self._document.plan_index)
        self.setEnabled(not self._document.faults)
        for action in self._need_a_plan:
            action.setEnabled(count > 0)

    def offer_baselines(self, task: Baselines) -> None:
        action = self._offer(ADD_BASELINES, task.start)
        action.setToolTip(tip(BASELINES_HELP))
        self.menu.setToolTipsVisible(True)
        self.menu.insertAction(self._need_a_plan[0], action)
        self.menu.aboutToShow.connect(lambda: action.setEnabled(task.possible))

    def add_following_demand(self) -> None:
        self._add("Follow demand", starts_for_demand(self._document.study_but_for_plans))

    def _add_level(self) -> None:
        starts = starts_for_demand(self._document.study_but_for_plans)
        self._add("Level", np.broadcast_to(starts.mean(axis=1, keepdims=True), starts.shape))

    def _add(self, name: str, lots: np.ndarray) -> None:
        self._document.add_plan(name, with_frozen(self._document.study, lots.round()))

    def _duplicate(self) -> None:
        if (lots := self._document.lots) is not None:
            self._document.add_plan(self.box.currentText(), lots, self._document.locked)

    def _delete(self) -> None:
        index = self._document.plan_index
        self._document.edit("delete plan", lambda tables: tables["plan"].pop(index))
