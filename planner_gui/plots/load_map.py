"""Each busy station's load in each period, as a heat map."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import QColor, QHelpEvent, QImage, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QToolTip, QWidget

from planner_gui import theme
from planner_gui.widgets.basics import tip

_LEAST_ROW, _MOST_ROW, _HEADER, _MOST_NAME = 17, 30, 16, 86
_LEAST_CELL_FOR_TEXT = 20
# Little happens to queues below half load, so the colours are spent above it.
_STOPS = {0: theme.CARD, 0.5: theme.ACCENT_TINT, 1: theme.RELEASES}
_CENTRE = Qt.AlignmentFlag.AlignCenter


class LoadMap(QWidget):
    """A frame is drawn around each period's bottleneck. Loads are shares of available time."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Station loads under the plan")
        self.setMinimumHeight(_HEADER + 3 * _LEAST_ROW)
        (font := self.font()).setPixelSize(11)
        self.setFont(font)
        self.names: Sequence[str] = ()
        self.loads = np.zeros((0, 0))
        self.bottlenecks: list[int] = []
        """By period: the busiest station, or -1 if all are idle."""
        self._ranked: list[int] = []
        self._period = ""

    @property
    def rows(self) -> list[int]:
        """The stations that there is room for, bottlenecks first, in the study's order."""
        return sorted(self._ranked[: max((self.height() - _HEADER) // _LEAST_ROW, 1)])

    def show_loads(self, names: Sequence[str], loads: np.ndarray, period: str) -> None:
        """`loads` is by (station, period)."""
        alike = (names, period, loads.shape) == (self.names, self._period, self.loads.shape)
        before = (self.loads, self.rows) if alike else None
        self.names, self.loads, self._period = names, loads, period
        self.bottlenecks = np.where(loads.any(axis=0), loads.argmax(axis=0), -1).tolist()
        rules = np.isin(np.arange(len(loads)), self.bottlenecks)
        self._ranked = np.lexsort((-loads.max(axis=1), ~rules)).tolist()
        if before is None or before[1] != self.rows:
            self.update()
            return
        for column in np.flatnonzero((before[0] != loads).any(axis=0)).tolist():
            box = self.box(0, column, len(before[1])).toAlignedRect()
            self.update(box.left(), 0, box.width(), self.height())

    def box(self, row: int, column: int, rows: int) -> QRectF:
        left = self._name_width()
        width = (self.width() - left) / self.loads.shape[1]
        height = min((self.height() - _HEADER) // rows, _MOST_ROW)
        return QRectF(left + column * width, _HEADER + row * height, width, height)

    def describe(self, at: QPoint) -> str:
        first = self.box(0, 0, len(rows := self.rows))
        row = int((at.y() - first.top()) // first.height())
        column = int((at.x() - first.left()) // first.width())
        if not 0 <= row < len(rows) or column >= self.loads.shape[1]:
            return ""
        name = self.names[rows[row]]
        if column < 0:
            return name
        load = self.loads[rows[row], column]
        return f"{name}, {self._period} {column + 1}: {load:.0%} of its available time"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.loads.size:
            QToolTip.showText(event.globalPos(), tip(self.describe(event.pos())), self)
            return True
        return super().event(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.loads.size:
            return
        first, periods = self.box(0, 0, len(rows := self.rows)), self.loads.shape[1]
        width, height = first.width(), first.height()
        pixels = _colours(self.loads[rows])
        with QPainter(self) as painter:
            image = QImage(
                pixels.data, periods, len(rows), 4 * periods, QImage.Format.Format_RGBX8888
            )
            painter.drawImage(
                first.adjusted(0, 0, width * (periods - 1), height * (len(rows) - 1)), image
            )
            if event.rect().left() < first.left():
                self._paint_names(painter, rows, first)
            every, bottlenecks = int(np.ceil(1.2 * _LEAST_CELL_FOR_TEXT / width)), self.bottlenecks
            for column in range(periods):
                top = first.translated(column * width, 0)
                if not event.rect().left() - 30 < top.left() < event.rect().right() + 30:
                    continue
                if width >= _LEAST_CELL_FOR_TEXT or column % every == 0:
                    painter.setPen(theme.MUTED)
                    painter.drawText(
                        QRectF(top.center().x() - 15, 0, 30, _HEADER), _CENTRE, str(column + 1)
                    )
                self._paint_column(painter, top, rows, column, bottlenecks[column])

    def _paint_names(self, painter: QPainter, rows: list[int], first: QRectF) -> None:
        width, height = int(first.left()) - 6, int(first.height())
        painter.setPen(theme.MUTED)
        side = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        painter.drawText(QRect(0, 0, width, _HEADER), side, self._period.capitalize())
        painter.setPen(theme.TEXT)
        for row, station in enumerate(rows):
            name = self.fontMetrics().elidedText(
                self.names[station], Qt.TextElideMode.ElideMiddle, width
            )
            painter.drawText(QRect(0, _HEADER + row * height, width, height), side, name)

    def _paint_column(
        self, painter: QPainter, top: QRectF, rows: list[int], column: int, bottleneck: int
    ) -> None:
        painter.setPen(QPen(QColor(theme.TEXT), 1))
        if top.width() >= _LEAST_CELL_FOR_TEXT:
            for row, load in enumerate(self.loads[rows, column].tolist()):
                text = f"{100 * load:.0f}" if load < 9.995 else "+++"
                painter.drawText(top.translated(0, row * top.height()), _CENTRE, text)
        if bottleneck in rows:
            box = top.translated(0, rows.index(bottleneck) * top.height())
            painter.drawRect(box.toRect().adjusted(0, 0, -1, -1))

    def _name_width(self) -> int:
        longest = max([*self.names, self._period.capitalize()], key=len)
        return min(self.fontMetrics().horizontalAdvance(longest) + 12, _MOST_NAME)


def _colours(loads: np.ndarray) -> np.ndarray:
    """By (row, period, channel): red, green, blue and padding."""
    stops = np.array([QColor(colour).getRgb() for colour in _STOPS.values()])
    pixels = np.stack([np.interp(loads, list(_STOPS), channel) for channel in stops.T], axis=-1)
    pixels[loads > 1 + 1e-9] = QColor(theme.OVERLOAD).getRgb()
    return np.ascontiguousarray(pixels, np.uint8)
