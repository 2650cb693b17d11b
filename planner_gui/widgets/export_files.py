"""Asks where an export goes, writes it, and says that it is there."""

import re
from pathlib import Path

from PySide6.QtCore import QStandardPaths, QTimer, QUrl
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.errors import InputError
from engine.export.writing import write_files
from planner_gui import theme
from planner_gui.settings import user_settings
from planner_gui.widgets.basics import Card, Text, button, row
from planner_gui.widgets.dialogs import Button, ask, complain

FAILED = "The export could not be written."

_FOLDER = "export/folder"
_KINDS = {
    "xlsx": "Excel workbooks (*.xlsx)",
    "pdf": "PDF reports (*.pdf)",
    "png": "PNG pictures (*.png)",
}
_LONGEST_NAME = 60
_RECEIPT_WIDTH, _RECEIPT_MILLISECONDS = 440, 8000


def file_stem(name: str) -> str:
    """A name without what some system forbids in a file's."""
    return " ".join(re.sub(r'[\x00-\x1f<>:"/\\|?*]', " ", name).split())[:_LONGEST_NAME].strip(". ")


def ask_file(parent: QWidget, title: str, name: str, kind: str, near: Path | None) -> Path | None:
    suggested = _usual_folder(near) / f"{file_stem(name) or 'plan'}.{kind}"
    chosen, _ = QFileDialog.getSaveFileName(parent, title, str(suggested), _KINDS[kind])
    if not chosen or chosen.lower().endswith(f".{kind}"):
        return Path(chosen) if chosen else None
    path = Path(f"{chosen}.{kind}")  # the dialog asked about the name as it was typed
    return path if may_replace(parent, [path]) else None


def ask_folder(parent: QWidget, title: str, near: Path | None) -> Path | None:
    chosen = QFileDialog.getExistingDirectory(parent, title, str(_usual_folder(near)))
    return Path(chosen) if chosen else None


def may_replace(parent: QWidget, paths: list[Path]) -> bool:
    if not (there := [path.name for path in paths if path.exists()]):
        return True
    question = "already exists. Replace it?" if len(there) == 1 else "already exist. Replace them?"
    return ask(parent, f"{', '.join(there)} {question}", Button.Yes | Button.No) == Button.Yes


def save(parent: QWidget, files: dict[Path, bytes], remarks: str = "") -> bool:
    try:
        first, *others = write_files(files)
    except InputError as error:
        complain(parent, FAILED, str(error))
        return False
    user_settings().setValue(_FOLDER, str(first.parent))
    what = f"{len(files)} files in {first.parent.name}" if others else first.name
    Receipt(parent.window(), f"Saved {what}. {remarks}".strip(), first.parent if others else first)
    return True


class Receipt(Card):
    """Shows for a while in the window's corner, so that an export needs no click to end it."""

    def __init__(self, window: QWidget, text: str, path: Path) -> None:
        super().__init__()
        for earlier in window.findChildren(Receipt):
            earlier.hide()
        self.setParent(window)
        self.setStyleSheet(f"#card {{ border: 2px solid {theme.ACCENT}; }}")
        self.text, address = Text(text, wrap=True), QUrl.fromLocalFile(str(path))
        opener = button("Open", lambda: QDesktopServices.openUrl(address), primary=True)
        self.add(row((self.text, 1), opener, button("Close", self.hide)))
        self.ensurePolished()
        self.resize(_RECEIPT_WIDTH, self.heightForWidth(_RECEIPT_WIDTH))
        self.move(window.width() - self.width() - 24, window.height() - self.height() - 22)
        self.show()
        QTimer.singleShot(_RECEIPT_MILLISECONDS, self, self.deleteLater)


def _usual_folder(near: Path | None) -> Path:
    """That of the last export, or else of the project."""
    last = str(user_settings().value(_FOLDER, ""))
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    folders = (last, near and near.parent, documents)
    return next((Path(each) for each in folders if each and Path(each).is_dir()), Path.home())
