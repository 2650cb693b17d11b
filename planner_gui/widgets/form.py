"""Labelled fields, each with its error beneath it."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence, QWheelEvent
from PySide6.QtWidgets import QComboBox, QGridLayout, QLineEdit, QWidget

from planner_gui.widgets.basics import Text, tip
from planner_gui.widgets.cell import Cell
from planner_gui.wording import localised

_HISTORY_KEYS = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)


class _Entry(QLineEdit):
    def event(self, event: QEvent) -> bool:
        """Once the text has been handed over, undo and redo are the project's, not the field's."""
        if event.type() == QEvent.Type.ShortcutOverride and not self.isModified():
            assert isinstance(event, QKeyEvent)
            if any(map(event.matches, _HISTORY_KEYS)):
                return False
        return super().event(event)


class _Choice(QComboBox):
    def __init__(self) -> None:
        super().__init__()
        # Or a long name among the choices would widen the window.
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(8)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def offer(self, cell: Cell) -> None:
        if list(cell.choices) != [self.itemText(at) for at in range(self.count())]:
            self.clear()
            self.addItems(list(cell.choices))
        self.setCurrentIndex(self.findText(cell.text or cell.hint))

    def wheelEvent(self, event: QWheelEvent) -> None:
        """Scrolling past a field must not change the study."""
        event.ignore()


class Form(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(4)
        self._grid.setColumnStretch(1, 1)
        self.fields: dict[str, QLineEdit | _Choice] = {}
        self.errors: dict[str, Text] = {}
        self._cells: dict[str, Callable[[], Cell]] = {}
        self._shown: dict[str, Cell] = {}

    def add(self, label: str, unit: str, cell: Callable[[], Cell], help_text: str = "") -> None:
        field: QLineEdit | _Choice
        if cell().choices:
            field = _Choice()
            field.activated.connect(partial(self._enter, label))
        else:
            field = _Entry()
            field.setObjectName("field")
            field.editingFinished.connect(partial(self._enter, label))
        field.setAccessibleName(label)
        field.setAccessibleDescription(" ".join(filter(None, (unit and f"In {unit}.", help_text))))
        name, error = Text(label), Text(role="fault", wrap=True)
        for widget in (name, field):
            widget.setToolTip(tip(localised(help_text)))
        line = 2 * len(self.fields)
        self._grid.addWidget(name, line, 0)
        self._grid.addWidget(field, line, 1, 1, 1 if unit else 2)
        if unit:
            self._grid.addWidget(Text(unit, "muted"), line, 2)
        self._grid.addWidget(error, line + 1, 0, 1, 3)
        error.hide()
        self.fields[label], self.errors[label], self._cells[label] = field, error, cell

    def refresh(self) -> None:
        for label, field in self.fields.items():
            cell = self._shown[label] = self._cells[label]()
            field.setEnabled(cell.commit is not None)
            if isinstance(field, _Choice):
                field.offer(cell)
            else:
                field.setPlaceholderText(cell.hint)
                # A job may end, and so refresh the pane, while the planner is typing.
                if not field.isModified() and field.text() != cell.text:
                    field.setText(cell.text)
                    field.setCursorPosition(0)
            self._mark(label, cell.fault)

    def _enter(self, label: str, _choice: int = 0) -> None:
        field = self.fields[label]
        if isinstance(field, QLineEdit):
            field.setModified(False)
        text = field.text() if isinstance(field, QLineEdit) else field.currentText()
        if label in self._shown and (refusal := self._shown[label].enter(text)):
            self._mark(label, refusal)

    def _mark(self, label: str, fault: str) -> None:
        field = self.fields[label]
        self.errors[label].say(fault[:1].upper() + fault[1:])
        if bool(field.property("faulty")) != bool(fault):
            field.setProperty("faulty", bool(fault))
            field.style().polish(field)
