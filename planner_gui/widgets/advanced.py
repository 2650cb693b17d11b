"""Statistical settings, kept out of a planner's way."""

from collections.abc import Callable

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QComboBox, QFormLayout, QFrame, QPushButton, QSpinBox, QVBoxLayout

from planner_gui.keyboard import carry_ring, order_for_tab, tab_stops
from planner_gui.widgets.basics import Text
from planner_gui.widgets.number_boxes import CountBox
from planner_gui.wording import localised

_MOST_SEED = 2**31 - 1


class Advanced(QPushButton):
    """A button that drops a panel of settings."""

    def __init__(self, explanation: str) -> None:
        super().__init__("Advanced…")
        self.panel = QFrame(self, Qt.WindowType.Popup)
        self.panel.setObjectName("panel")
        self.panel.setFixedWidth(400)
        self.body, self._form = QVBoxLayout(self.panel), QFormLayout()
        self.body.setContentsMargins(14, 12, 14, 12)
        self.explanation = Text(localised(explanation), "muted", wrap=True)
        self.body.addWidget(self.explanation)
        self.body.addLayout(self._form)
        self.clicked.connect(self._drop)

    def add_count(
        self, label: str, value: int, least: int, most: int, take: Callable[[int], object]
    ) -> QSpinBox:
        box = CountBox(minimum=least, maximum=most, value=value)
        box.setAccessibleName(label)
        box.valueChanged.connect(take)
        self._form.addRow(label, box)
        return box

    def add_seed(self, value: int, take: Callable[[int], object]) -> QSpinBox:
        return self.add_count("Random seed", value, 0, _MOST_SEED, take)

    def add_runs(self, label: str, take: Callable[[int | None], object]) -> QSpinBox:
        box = self.add_count(label, 0, 0, 1_000_000, lambda count: take(count or None))
        box.setSpecialValueText("Automatic")
        return box

    def add_choice(
        self, label: str, choices: dict[str, str], take: Callable[[str], object]
    ) -> None:
        box = QComboBox()
        box.setAccessibleName(label)
        box.addItems(list(choices))
        box.currentTextChanged.connect(lambda text: take(choices[text]))
        self._form.addRow(label, box)

    def _drop(self) -> None:
        self.panel.adjustSize()
        corner = self.mapToGlobal(QPoint(self.width() - self.panel.width(), self.height() + 4))
        lowest = self.screen().availableGeometry().bottom() - self.panel.height()
        self.panel.move(corner.x(), min(corner.y(), lowest))
        self.panel.show()
        order_for_tab(self.panel)
        if first := next(tab_stops(self.panel), None):
            first.setFocus()
            carry_ring(self.window(), first)
