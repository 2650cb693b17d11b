"""Expected late lots by product and period, as a map to choose from."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHelpEvent, QKeyEvent, QMouseEvent, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from engine.planning.lateness.result import Diagnosis
from planner_gui import theme
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import tip
from planner_gui.wording import number

_LEAST_ROW, _MOST_ROW, _HEADER, _MOST_NAME = 17, 34, 18, 110
_CENTRE = Qt.AlignmentFlag.AlignCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_ARROWS: dict[int, tuple[int, int]] = {
    Qt.Key.Key_Left: (0, -1),
    Qt.Key.Key_Right: (0, 1),
    Qt.Key.Key_Up: (-1, 0),
    Qt.Key.Key_Down: (1, 0),
}


class LateMap(QWidget):
    """A cell that misses its target is coloured and bold. Put it in a scroll area."""

    chosen = Signal(int, int)
    """A product and a period, from 0."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Late lots by product and period")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        (font := self.font()).setPixelSize(11)
        self.setFont(font)
        self.cell = (0, 0)
        self.clear()

    @staticmethod
    def height_for(products: int) -> int:
        return _HEADER + _MOST_ROW * products

    def clear(self) -> None:
        self.late = self._demand = self._missed = np.zeros((0, 0))
        self.update()

    def show_lateness(self, found: Diagnosis, names: Sequence[str], timeline: Timeline) -> None:
        self.late, self._demand = np.array(found.late_lots), np.array(found.demand)
        self._missed, self._names, self._timeline = np.array(found.missed), names, timeline
        widest = max(map(self.fontMetrics().horizontalAdvance, [*names, "Period"]))
        self._name_width = min(widest + 10, _MOST_NAME)
        self.setMinimumHeight(_HEADER + _LEAST_ROW * len(names))
        self.mark(names.index(found.product), found.period - 1)

    def mark(self, product: int, period: int) -> None:
        self.cell = (product, period)
        self.setAccessibleDescription(self.describe(product, period))
        self.update()

    def box(self, product: int, period: int) -> QRectF:
        products, periods = self.late.shape
        width = (self.width() - self._name_width - 1) / periods
        height = min((self.height() - _HEADER) // products, _MOST_ROW)
        return QRectF(self._name_width + period * width, _HEADER + product * height, width, height)

    def describe(self, product: int, period: int) -> str:
        late, asked = (number(table[product, period], 1) for table in (self.late, self._demand))
        past = ", past the plan's end" if period >= self._timeline.periods else ""
        when = self._timeline.in_words(period)
        return f"{self._names[product]}, {when}{past}: {late} of {asked} lots late"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and (cell := self._cell_at(event.pos())):
            QToolTip.showText(event.globalPos(), tip(self.describe(*cell)), self)
            return True
        return super().event(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if cell := self._cell_at(event.position().toPoint()):
            self._choose(*cell)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.late.size and event.key() in _ARROWS:
            moved = np.add(self.cell, _ARROWS[event.key()])
            self._choose(*np.clip(moved, 0, np.subtract(self.late.shape, 1)).tolist())
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.late.size:
            return
        with QPainter(self) as painter:
            self._paint_headings(painter)
            for product in range(len(self.late)):
                if (
                    self.box(product, 0)
                    .adjusted(-self.width(), 0, self.width(), 0)
                    .intersects(event.rect())
                ):
                    self._paint_row(painter, product)
            painter.setPen(QPen(QColor(theme.ACCENT if self.hasFocus() else theme.TEXT), 2))
            painter.drawRect(self.box(*self.cell).adjusted(1, 1, -1, -1))

    def _choose(self, product: int, period: int) -> None:
        self.mark(product, period)
        self.chosen.emit(product, period)

    def _cell_at(self, at: QPoint) -> tuple[int, int] | None:
        if not self.late.size:
            return None
        first, (products, periods) = self.box(0, 0), self.late.shape
        product = int((at.y() - first.top()) // first.height())
        period = int((at.x() - first.left()) // first.width())
        return (product, period) if 0 <= product < products and 0 <= period < periods else None

    def _paint_headings(self, painter: QPainter) -> None:
        timeline, first = self._timeline, self.box(0, 0)
        painter.setPen(theme.MUTED)
        painter.drawText(QRectF(0, 0, first.left() - 6, _HEADER), _RIGHT, timeline.noun.title())
        labels = [timeline.label(period) for period in range(self.late.shape[1])]
        needed = self.fontMetrics().horizontalAdvance(max(labels, key=len)) + 8
        every = math.ceil(needed / first.width())
        align = _CENTRE if every == 1 else Qt.AlignmentFlag.AlignVCenter
        for period in range(0, len(labels) - every + 1, every):
            box = QRectF(self.box(0, period).left(), 0, every * first.width(), _HEADER)
            painter.drawText(box, align, labels[period])
        if len(labels) > timeline.periods:
            end = self.box(len(self.late) - 1, timeline.periods)
            painter.drawLine(QPoint(round(end.left()), 0), end.bottomLeft().toPoint())

    def _paint_row(self, painter: QPainter, product: int) -> None:
        first, font, worst = self.box(product, 0), self.font(), max(self.late.max(), 1e-9)
        room = self._name_width - 6
        name = self.fontMetrics().elidedText(
            self._names[product], Qt.TextElideMode.ElideMiddle, room
        )
        painter.setFont(font)
        painter.setPen(theme.TEXT)
        painter.drawText(QRectF(0, first.top(), room, first.height()), _RIGHT, name)
        gap = 1 if first.width() > 5 else 0
        for period, late in enumerate(self.late[product].tolist()):
            box, missed = self.box(product, period), bool(self._missed[product, period])
            fill = theme.tint(theme.OVERLOAD, 0.3 + 0.7 * late / worst) if missed else theme.GRID
            painter.fillRect(box.adjusted(gap, 1, 0, 0), QColor(fill))
            font.setBold(missed)
            painter.setFont(font)
            painter.setPen(theme.TEXT if missed else theme.MUTED)
            for text in (number(late, 1 if late < 9.95 else 0), number(late)):
                if painter.fontMetrics().horizontalAdvance(text) < box.width() - 2:
                    painter.drawText(box, _CENTRE, text if late >= 0.05 else "")
                    break
