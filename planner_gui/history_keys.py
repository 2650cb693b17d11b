"""Undo and redo reach the project from any field that has no typing of its own to take back."""

from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemView, QAbstractSpinBox, QApplication, QLineEdit, QWidget

_Key = QKeySequence.StandardKey


class HistoryKeys(QObject):
    """Left to itself, a search field or a number box keeps both keys, even with no use for them."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._follow)

    def _follow(self, _old: QWidget | None, new: QWidget | None) -> None:
        # An open cell would write its old text back over whatever had been undone beneath it.
        is_field = isinstance(new, QLineEdit | QAbstractSpinBox)
        if new and is_field and new.window() is self.parent() and not _edits_a_cell(new):
            new.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not isinstance(event, QKeyEvent) or event.type() != QEvent.Type.ShortcutOverride:
            return False
        field = watched if isinstance(watched, QLineEdit) else watched.findChild(QLineEdit)
        if field is None:
            return False
        if event.matches(_Key.Undo):
            return not field.isUndoAvailable()
        return event.matches(_Key.Redo) and not field.isRedoAvailable()


def close_open_cell() -> None:
    """Its text is handed over. Otherwise that may happen in the middle of an undo, as it hides."""
    if (editor := QApplication.focusWidget()) and _edits_a_cell(editor):
        editor.clearFocus()


def _edits_a_cell(widget: QWidget) -> bool:
    viewport = widget.parent()
    return viewport is not None and isinstance(viewport.parent(), QAbstractItemView)
