"""Questions, complaints and lists of notes. Their text is plain, since much of it is the user's."""

from collections.abc import Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QMessageBox, QPlainTextEdit, QPushButton, QWidget

from planner_gui.keyboard import order_for_tab
from planner_gui.widgets.basics import Part, Text, button, column, row
from planner_gui.wording import localised

_MOST_LINES = 14
_WIDTH = 520
_MOST_NOTES_HEIGHT = 420

Button = QMessageBox.StandardButton


def ask(parent: QWidget, text: str, buttons: QMessageBox.StandardButton) -> int:
    icon = QMessageBox.Icon.Warning if buttons == Button.Ok else QMessageBox.Icon.Question
    box = QMessageBox(icon, "Fabplan", text, buttons, parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    answer = box.exec()
    box.deleteLater()
    return answer


def complain(parent: QWidget, headline: str, details: str) -> None:
    lines = localised(details).splitlines()
    if len(lines) > _MOST_LINES:
        lines[_MOST_LINES:] = [f"… and {len(lines) - _MOST_LINES} more"]
    ask(parent, "\n".join([headline, "", *lines]), Button.Ok)


class Dialog(QDialog):
    """Some parts above a row of buttons, of which Enter presses the last."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent.window())
        self.setWindowTitle(title)
        self.cancel_button = button("Cancel", self.reject)

    def lay_out(
        self, parts: Sequence[Part], buttons: Sequence[QPushButton], width: int = _WIDTH
    ) -> None:
        self.setLayout(layout := column(*parts, row(None, *buttons)))
        layout.setContentsMargins(18, 16, 18, 14)
        for each in self.findChildren(QPushButton):
            each.setAutoDefault(False)
        buttons[-1].setDefault(True)
        self.setFixedWidth(width)
        self.fit_height()

    def focusNextPrevChild(self, onwards: bool) -> bool:
        order_for_tab(self)
        return super().focusNextPrevChild(onwards)

    def fit_height(self) -> None:
        """Qt leaves a window's height alone when wrapped text grows."""
        layout = self.layout()
        assert layout
        layout.invalidate()
        wrapped = layout.totalHeightForWidth(self.width())
        self.setFixedHeight(wrapped if wrapped > 0 else layout.totalSizeHint().height())

    def run(self) -> bool:
        """Returns whether it was accepted. Its fields can be read until the event loop's turn."""
        accepted = bool(self.exec())
        self.deleteLater()
        return accepted


class NotesDialog(Dialog):
    def __init__(self, parent: QWidget, title: str, lead: str, notes: Sequence[str]) -> None:
        super().__init__(parent, title)
        self.lead = Text(lead, wrap=True)
        self.notes = QPlainTextEdit(
            "\n\n".join(f"• {localised(note)}" for note in notes), readOnly=True
        )
        self.notes.setAccessibleName("Notes")
        width, metrics = _WIDTH + 160, self.notes.fontMetrics()
        needed = metrics.boundingRect(
            0, 0, width - 70, 0, Qt.TextFlag.TextWordWrap, self.notes.toPlainText()
        )
        self.notes.setFixedHeight(min(needed.height() + 3 * metrics.height(), _MOST_NOTES_HEIGHT))
        self.close_button = button("Close", self.accept, primary=True)
        self.lay_out(
            [self.lead, self.notes], [button("Copy", self._copy), self.close_button], width
        )

    def _copy(self) -> None:
        self.notes.selectAll()
        self.notes.copy()
