"""Gestures in the import dialog."""

import warnings

from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.planner import let_paint, wait_until
from tests.gui.hands import push


def settle(dialog):
    wait_until(lambda: dialog.reading.status is None)
    let_paint()


def drop(dialog, source):
    """A path, or text as it comes from a spreadsheet."""
    data = QMimeData()
    if isinstance(source, str):
        data.setText(source)
    else:
        data.setUrls([QUrl.fromLocalFile(str(source))])
    how = (Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier(0))
    with warnings.catch_warnings(action="ignore"):  # older Qt has no other form of this event
        entry = QDragEnterEvent(dialog.rect().center(), *how)
    QApplication.sendEvent(dialog, entry)
    QApplication.sendEvent(dialog, QDropEvent(QPointF(dialog.rect().center()), *how))
    settle(dialog)


def pick(dialog, box, text):
    assert box.isVisible()
    box.showPopup()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    settle(dialog)
    assert box.currentText() == text


def attempt(dialog, source=None):
    if source is not None:
        drop(dialog, source)
    push(dialog.import_button)
    settle(dialog)


def taking(source):
    """An answer for the `dialogs` fixture, for a table that reads without questions."""

    def take(dialog):
        attempt(dialog, source)
        assert dialog.report.isVisible(), dialog.faults.toPlainText()
        push(dialog.import_button)

    return take


def apply(dialog):
    push(dialog.apply_button)
