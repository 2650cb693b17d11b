"""Tab goes through a window in reading order, and a ring shows where it has got to."""

from collections.abc import Iterator
from itertools import pairwise

from PySide6.QtCore import QEvent, QObject, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen, QRegion
from PySide6.QtWidgets import QLayout, QMenu, QMenuBar, QWidget

from planner_gui import theme

_RING_WIDTH = 3


def order_for_tab(window: QWidget) -> None:
    """Qt's own order is that in which widgets joined the window, and pages join when first seen."""
    for first, second in pairwise(tab_stops(window)):
        QWidget.setTabOrder(first, second)


def tab_stops(widget: QWidget) -> Iterator[QWidget]:
    """The controls inside a widget that Tab stops at, in the order of its layouts."""
    direct = widget.findChildren(QWidget, options=Qt.FindChildOption.FindDirectChildrenOnly)
    for child in dict.fromkeys([*_laid_out(widget.layout()), *direct]):
        if child.isVisible() and child.isEnabled() and not child.isWindow():
            if child.focusPolicy() & Qt.FocusPolicy.TabFocus and not child.focusProxy():
                yield child
            yield from tab_stops(child)


def _laid_out(layout: QLayout | None) -> Iterator[QWidget]:
    for at in range(layout.count() if layout else 0):
        if layout and (item := layout.itemAt(at)):
            yield from [widget] if (widget := item.widget()) else _laid_out(item.layout())


def move_ring(before: QWidget | None, now: QWidget | None) -> None:
    """For the application's `focusChanged`. Whoever has not used Tab sees no ring."""
    if before and (ring := _ring_of(before)):
        ring.hide()
    if now is None or isinstance(now, QMenu | QMenuBar):
        return
    by_keyboard = now.window().testAttribute(Qt.WidgetAttribute.WA_KeyboardFocusChange)
    if by_keyboard and now.focusPolicy() & Qt.FocusPolicy.TabFocus:
        (_ring_of(now) or _Ring(now)).surround()


def carry_ring(window: QWidget, control: QWidget) -> None:
    """Into a popup, which as a window of its own does not know that Tab has been used."""
    used = Qt.WidgetAttribute.WA_KeyboardFocusChange
    control.window().setAttribute(used, window.testAttribute(used))
    move_ring(None, control)


def _ring_of(control: QWidget) -> "_Ring | None":
    return control.findChild(_Ring, options=Qt.FindChildOption.FindDirectChildrenOnly)


class _Ring(QWidget):
    """Lies on its control's edge. It has two colours, so that one shows on any background."""

    def __init__(self, control: QWidget) -> None:
        super().__init__(control)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        control.installEventFilter(self)

    def surround(self) -> None:
        self._fit()
        self.raise_()
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._fit()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for colour, width, inset in ((theme.CARD, 1, 2.5), (theme.ACCENT, 2, 1)):
                painter.setPen(QPen(QColor(colour), width))
                box = QRectF(self.rect()).adjusted(inset, inset, -inset, -inset)
                painter.drawRoundedRect(box, 5 - inset, 5 - inset)

    def _fit(self) -> None:
        if control := self.parentWidget():
            self.setGeometry(box := control.rect())
            edge = _RING_WIDTH + 1  # its round corners reach further in
            self.setMask(QRegion(box) - QRegion(box.adjusted(edge, edge, -edge, -edge)))
