"""Each station's load in each period, as a heat map."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QEvent, QPoint, QRect, QRectF, Qt
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QPainter,
    QPaintEvent,
    QPen,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QApplication, QToolTip, QWidget

from planner_gui import theme
from planner_gui.plots.picture import PictureMenu
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import keyed_scroll_bar, tip
from planner_gui.wording import number, percent

_LEAST_ROW, _MOST_ROW, _HEADER, _MOST_NAME, _PEAK = 17, 30, 16, 104, 32
_LEAST_CELL_FOR_TEXT, _LEAST_CELL_FOR_GRID, _LABEL_GAP = 20, 6, 8
# Little happens to queues below half load, so the colours are spent above it, most near full.
_STOPS = (0, 0.5, 0.8, 1)
_CENTRE = Qt.AlignmentFlag.AlignCenter
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class LoadMap(QWidget):
    """Bottlenecks come first, then the others by their peak. `scroll_bar` reaches them all.

    A frame is drawn around each period's bottleneck. Loads are shares of available time.
    """

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Station loads under the plan")
        PictureMenu(self)
        self.setMinimumHeight(_HEADER + 3 * _LEAST_ROW)
        (font := self.font()).setPixelSize(11)
        self.setFont(font)
        self.names: Sequence[str] = ()
        self.loads = np.zeros((0, 0))
        self.bottlenecks: list[int] = []
        """By period: the busiest station, or -1 if all are idle."""
        self.scroll_bar = keyed_scroll_bar("Scroll through the stations")
        self.scroll_bar.valueChanged.connect(lambda _: self.update())
        self._ranked: list[int] = []
        self._timeline, self._name_width = Timeline(), 0

    @property
    def rows(self) -> list[int]:
        """The stations in sight."""
        return self._ranked[self.scroll_bar.value() :][: self._room]

    def show_loads(
        self, names: Sequence[str], loads: np.ndarray, timeline: Timeline, *, steady: bool = False
    ) -> None:
        """`loads` is by (station, period). `steady` keeps the rows in place, as a drag needs."""
        before = self.loads
        alike = (names, timeline, loads.shape) == (self.names, self._timeline, before.shape)
        self.names, self.loads, self._timeline = names, loads, timeline
        self.bottlenecks = np.where(loads.any(axis=0), loads.argmax(axis=0), -1).tolist()
        if alike and steady:
            for column in np.flatnonzero((before != loads).any(axis=0)).tolist():
                box = self.box(0, column, len(self.rows)).toAlignedRect()
                self.update(box.left(), 0, box.width(), self.height())
            self.update(self.width() - self._peak_width, 0, self._peak_width, self.height())
            return
        rules = np.isin(np.arange(len(loads)), self.bottlenecks)
        # Where a holiday gives many stations the same peak, the mean tells them apart.
        self._ranked = np.lexsort((-loads.mean(axis=1), -loads.max(axis=1), ~rules)).tolist()
        widest = max(map(self.fontMetrics().horizontalAdvance, [*names, "Period"]))
        self._name_width = min(widest + 8, _MOST_NAME)
        if not alike:
            self.scroll_bar.setValue(0)
        self._fit_scroll_bar()
        self.update()

    def box(self, row: int, column: int, rows: int) -> QRectF:
        width = (self.width() - self._name_width - self._peak_width) / self.loads.shape[1]
        height = min((self.height() - _HEADER) // rows, _MOST_ROW)
        return QRectF(self._name_width + column * width, _HEADER + row * height, width, height)

    def describe(self, at: QPoint) -> str:
        first = self.box(0, 0, len(rows := self.rows))
        row = int((at.y() - first.top()) // first.height())
        column = int((at.x() - first.left()) // first.width())
        if not 0 <= row < len(rows):
            return ""
        name, loads = self.names[rows[row]], self.loads[rows[row]]
        if column < 0:
            return name
        if column >= len(loads):
            column = int(loads.argmax())
        when = self._timeline.in_words(column)
        return f"{name}, {when}: {percent(loads[column], 0)} of its available time"

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and self.loads.size:
            QToolTip.showText(event.globalPos(), tip(self.describe(event.pos())), self)
            return True
        return super().event(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.scroll_bar, event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_scroll_bar()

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
            self._paint_grid(painter, first, len(rows))
            self._paint_headings(painter, first)
            if event.rect().left() < first.left():
                self._paint_names(painter, rows, int(height))
            if self._peak_width:
                self._paint_peaks(painter, rows, int(height))
            for column in range(periods):
                top = first.translated(column * width, 0)
                if (
                    top.right() >= event.rect().left() - 1
                    and top.left() <= event.rect().right() + 1
                ):
                    self._paint_column(painter, top, rows, column)

    @property
    def _room(self) -> int:
        return max((self.height() - _HEADER) // _LEAST_ROW, 1)

    @property
    def _peak_width(self) -> int:
        """Where cells are too narrow for figures, each station's highest stands beside them."""
        needed = self._name_width + _LEAST_CELL_FOR_TEXT * self.loads.shape[1]
        return _PEAK if needed > self.width() else 0

    def _fit_scroll_bar(self) -> None:
        self.scroll_bar.setPageStep(self._room)
        self.scroll_bar.setMaximum(max(len(self._ranked) - self._room, 0))
        self.scroll_bar.setVisible(len(self._ranked) > self._room)

    def _paint_grid(self, painter: QPainter, first: QRectF, rows: int) -> None:
        """Cells without figures would run together."""
        if not self._peak_width:
            return
        painter.setPen(theme.tint(theme.CARD, 0.6))
        right, bottom = self.width() - _PEAK, round(first.top() + rows * first.height())
        for y in range(_HEADER, bottom, int(first.height())):
            painter.drawLine(self._name_width, y, right, y)
        if first.width() >= _LEAST_CELL_FOR_GRID:
            for x in np.arange(first.left(), right, first.width()).round().astype(int).tolist():
                painter.drawLine(x, _HEADER, x, bottom)

    def _paint_headings(self, painter: QPainter, first: QRectF) -> None:
        timeline, periods = self._timeline, self.loads.shape[1]
        painter.setPen(theme.MUTED)
        title = QRect(0, 0, self._name_width - 6, _HEADER)
        painter.drawText(title, _RIGHT, timeline.noun.capitalize())
        labels = [timeline.label(period) for period in range(periods)]
        needed = self.fontMetrics().horizontalAdvance(max(labels, key=len)) + _LABEL_GAP
        every = math.ceil(needed / first.width())
        for column in range(0, periods, every):
            box = QRectF(first.left() + column * first.width(), 0, every * first.width(), _HEADER)
            if every == 1:
                painter.drawText(box, _CENTRE, labels[column])
            elif (periods - column) * first.width() >= needed - _LABEL_GAP:
                # A label wider than its column starts at a tick on that column's left edge.
                painter.drawLine(box.topLeft().toPoint(), box.bottomLeft().toPoint())
                painter.drawText(
                    box.adjusted(3, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, labels[column]
                )

    def _paint_names(self, painter: QPainter, rows: list[int], height: int) -> None:
        width = self._name_width - 6
        painter.setPen(theme.TEXT)
        for row, station in enumerate(rows):
            name = self.fontMetrics().elidedText(
                self.names[station], Qt.TextElideMode.ElideMiddle, width
            )
            painter.drawText(QRect(0, _HEADER + row * height, width, height), _RIGHT, name)

    def _paint_peaks(self, painter: QPainter, rows: list[int], height: int) -> None:
        left = self.width() - _PEAK
        painter.setPen(theme.MUTED)
        painter.drawText(QRect(left, 0, _PEAK, _HEADER), _RIGHT, "Peak")
        for row, peak in enumerate(self.loads[rows].max(axis=1).tolist()):
            painter.setPen(theme.FAULT if peak > 1 + 1e-9 else theme.TEXT)
            box = QRect(left, _HEADER + row * height, _PEAK, height)
            painter.drawText(box, _RIGHT, _figure(peak))

    def _paint_column(self, painter: QPainter, top: QRectF, rows: list[int], column: int) -> None:
        painter.setPen(QPen(QColor(theme.TEXT), 1))
        if not self._peak_width:
            font = self.font()
            for row, load in enumerate(self.loads[rows, column].tolist()):
                font.setUnderline(bool(load > 1 + 1e-9))  # an overload shows without its colour
                painter.setFont(font)
                painter.drawText(top.translated(0, row * top.height()), _CENTRE, _figure(load))
        if (bottleneck := self.bottlenecks[column]) in rows:
            box = top.translated(0, rows.index(bottleneck) * top.height())
            painter.drawRect(box.toRect().adjusted(0, 0, -1, -1))


def _figure(load: float) -> str:
    return number(100 * load) if load < 9.995 else "+++"


def _colours(loads: np.ndarray) -> np.ndarray:
    """By (row, period, channel): red, green, blue and padding."""
    colours = theme.CARD, theme.ACCENT_TINT, theme.BUSY, theme.RELEASES
    stops = np.array([QColor(colour).getRgb() for colour in colours])
    pixels = np.stack([np.interp(loads, _STOPS, channel) for channel in stops.T], axis=-1)
    pixels[loads > 1 + 1e-9] = QColor(theme.OVERLOAD).getRgb()
    return np.ascontiguousarray(pixels, np.uint8)
