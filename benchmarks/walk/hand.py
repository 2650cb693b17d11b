"""Single gestures of mouse and keyboard, each said before it is made."""

from collections.abc import Callable

from PySide6.QtCore import QMimeData, QPoint, QPointF, Qt, QUrl
from PySide6.QtGui import (
    QContextMenuEvent,
    QDragEnterEvent,
    QDropEvent,
    QInputMethodEvent,
    QKeySequence,
    QWheelEvent,
)
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

_LEFT, _NO_KEYS = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier


def name_of(widget: QWidget) -> str:
    text = widget.accessibleName() or getattr(widget, "text", str)
    return f"{type(widget).__name__} {(text() if callable(text) else str(text))[:40]!r}"


class Hand:
    """Mouse events go to a widget's window, which routes them as it would real ones."""

    def __init__(self, say: Callable[[str], None]) -> None:
        self.say = say
        self.holding: QWidget | None = None
        """The widget on which the button went down, until it comes up."""
        self.pointer = QPoint()

    def click(self, widget: QWidget, at: QPoint, *, twice: bool = False) -> None:
        self.say(f"{'double-' * twice}click {name_of(widget)} at {at.toTuple()}")
        self._send(QTest.mouseDClick if twice else QTest.mouseClick, widget, at)

    def press(self, widget: QWidget, at: QPoint, keys: Qt.KeyboardModifier = _NO_KEYS) -> None:
        self.say(f"press on {name_of(widget)} at {at.toTuple()}")
        self.holding, self.pointer = widget, at
        self._send(QTest.mousePress, widget, at, keys)

    def move(self, widget: QWidget, at: QPoint) -> None:
        self.say(f"move to {at.toTuple()}")
        self.pointer, window = at, widget.window()
        QTest.mouseMove(window.windowHandle(), widget.mapTo(window, at))

    def let_go(self) -> None:
        self.say("let go")
        widget, self.holding = self.holding, None
        self._send(QTest.mouseRelease, widget, self.pointer)

    def ask_for_menu(self, widget: QWidget, at: QPoint) -> None:
        self.say(f"right-click {name_of(widget)} at {at.toTuple()}")
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, widget.mapToGlobal(at))
        QApplication.sendEvent(widget.childAt(at) or widget, event)

    def scroll(self, widget: QWidget, at: QPoint, notches: int) -> None:
        self.say(f"scroll {name_of(widget)} by {notches}")
        places = QPointF(at), QPointF(widget.mapToGlobal(at)), QPoint(), QPoint(0, 120 * notches)
        rest = Qt.MouseButton.NoButton, _NO_KEYS, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(widget.childAt(at) or widget, QWheelEvent(*places, *rest))

    def key(self, surface: QWidget, keys: str) -> None:
        self.say(f"press {keys}")
        combination = QKeySequence(keys)[0]
        QTest.keyClick(_focus_in(surface), combination.key(), combination.keyboardModifiers())

    def type(self, surface: QWidget, text: str) -> None:
        self.say(f"type {text[:30]!r} in {name_of(field := _focus_in(surface))}")
        if text.isascii():
            QTest.keyClicks(field, text)
        else:
            (event := QInputMethodEvent()).setCommitString(text)
            QApplication.sendEvent(field, event)

    def drop(self, window: QWidget, path: str) -> None:
        self.say(f"drop {path}")
        (data := QMimeData()).setUrls([QUrl.fromLocalFile(path)])
        at, how = QPointF(window.rect().center()), (Qt.DropAction.CopyAction, data, _LEFT, _NO_KEYS)
        QApplication.sendEvent(window, QDragEnterEvent(at, *how))
        QApplication.sendEvent(window, QDropEvent(at, *how))

    def _send(
        self, event: Callable, widget: QWidget, at: QPoint, keys: Qt.KeyboardModifier = _NO_KEYS
    ) -> None:
        window = widget.window()
        event(window.windowHandle(), _LEFT, keys, widget.mapTo(window, at))


def _focus_in(surface: QWidget) -> QWidget:
    return surface.focusWidget() or surface
