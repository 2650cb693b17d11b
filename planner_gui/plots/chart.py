"""The look that all charts share."""

import math
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QGraphicsItem, QGraphicsRectItem, QWidget

from planner_gui import theme
from planner_gui.plots.picture import PictureMenu
from planner_gui.plots.recolouring import recolour
from planner_gui.widgets.basics import Text, row
from planner_gui.wording import number

_DASHES, _SOLID = Qt.PenStyle.DashLine, Qt.PenStyle.SolidLine
_LABEL_GAP, _RIGHT_MARGIN = 12, 10


class _Axis(pg.AxisItem):
    """Whole figures with separators, never a power of ten."""

    def boundingRect(self) -> QRectF:
        # With a grid, pyqtgraph drops the labels at the very ends, such as the zero.
        return super().boundingRect().adjusted(-24 if self.orientation == "bottom" else 0, -8, 0, 8)

    def tickStrings(self, values: Sequence[float], scale: float, spacing: float) -> list[str]:
        decimals = max(int(np.ceil(-np.log10(spacing) - 1e-9)), 0)
        return [number(value, decimals) for value in values]


class Chart(pg.PlotWidget):
    """Its range is set by its owner: it does not pan, zoom or rescale by itself."""

    most_numbers = 20

    def __init__(self, name: str, across: str, up: str) -> None:
        axes = {side: _Axis(side, maxTickLength=0) for side in ("left", "bottom")}
        super().__init__(background=theme.CARD, axisItems=axes, enableMenu=False)
        self.setAccessibleName(name)
        PictureMenu(self)
        self.setMinimumSize(160, 90)
        (policy := self.sizePolicy()).setRetainSizeWhenHidden(True)
        self.setSizePolicy(policy)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.view = self.getPlotItem().getViewBox()
        self.view.setMouseEnabled(False, False)
        self.view.disableAutoRange()
        self.getPlotItem().hideButtons()
        self.getPlotItem().layout.setContentsMargins(0, 8, _RIGHT_MARGIN, 2)
        for axis in axes.values():
            axis.setPen(theme.LINE)
            axis.setTextPen(theme.MUTED)
            axis.enableAutoSIPrefix(False)
            axis.setStyle(maxTickLevel=0, tickTextOffset=5, hideOverlappingLabels=False)
            axis.setZValue(-1000)
            for still in (axis, axis.label):  # a drag repaints the curves, and these beneath them
                still.setCacheMode(QGraphicsItem.CacheMode.DeviceCoordinateCache)
        axes["left"].setGrid(150)
        axes["left"].setTickDensity(1.6)
        axes["bottom"].setTickDensity(1.3)
        # Left to itself, pyqtgraph sizes an axis as it paints, and then has to paint again.
        axes["bottom"].setHeight(2 * self.fontMetrics().height() + 12)
        self._titles = ("", "")
        self._marks: Sequence[tuple[float, str]] = ()
        self._thinned: object = None
        self.view.sigResized.connect(self._thin_marks)
        self.name_axes(across, up)
        self.past_horizon = QGraphicsRectItem(self.view)
        self.past_horizon.setPen(pg.mkPen(None))
        self.past_horizon.setBrush(theme.tint(theme.FADED, 0.22))
        self.past_horizon.hide()
        self._horizon = 0.0
        self.view.sigTransformChanged.connect(self._place_shade)

    def sizeHint(self) -> QSize:
        """Beside wrapped text, Qt takes the hint as the least size, and pyqtgraph's is large."""
        return self.minimumSize()

    def restyle(self) -> None:
        """Take up the theme and the locale that are now in use."""
        self.setBackground(theme.CARD)
        for side in ("left", "bottom"):
            axis = self.getAxis(side)
            axis.setPen(theme.LINE)
            axis.setTextPen(theme.MUTED)  # which also colours its title, and redraws its numbers
        for item in self.scene().items():
            recolour(item)

    def name_axes(self, across: str, up: str) -> None:
        """pyqtgraph reads these as markup, so they must not hold the user's text."""
        if (across, up) != self._titles:
            self._titles = (across, up)
            for side, title in (("bottom", across), ("left", up)):
                self.getAxis(side).setLabel(title or None, color=theme.MUTED)

    def set_limits(self, across: tuple[float, float], up: tuple[float, float]) -> None:
        if self.view.viewRange() != [list(across), list(up)]:
            self.view.setRange(xRange=across, yRange=up, padding=0)
            self._fit_left_axis(up)
            self.take_shape()
            self._thin_marks()

    def take_shape(self) -> None:
        """Left until the next paint, each of these would call for one more."""
        self.getPlotItem().layout.activate()
        self.view.prepareForPaint()

    def _fit_left_axis(self, up: tuple[float, float]) -> None:
        metrics, decimals = self.fontMetrics(), 2 if up[1] - up[0] < 12 else 0
        widest = max(metrics.horizontalAdvance(number(end, decimals)) for end in (*up, 100))
        self.getAxis("left").setWidth(widest + metrics.height() + 16)

    def shade_from(self, horizon: float | None) -> None:
        """Shade what lies past the horizon, if anything does."""
        self._horizon = horizon or 0.0
        self.past_horizon.setVisible(horizon is not None)
        self._place_shade()

    def _place_shade(self) -> None:
        if self.past_horizon.isVisible():
            box = self.view.rect()
            box.setLeft(self.view.mapFromView(QPointF(self._horizon, 0)).x())
            self.past_horizon.setRect(box)

    def number_ticks(self, count: int) -> None:
        """Mark whole numbers from 1 to `count` along the bottom."""
        numbers = range(1, count + 1, -(-count // self.most_numbers))
        self.mark_ticks([(each, str(each)) for each in numbers])

    def mark_ticks(self, marks: Sequence[tuple[float, str]]) -> None:
        """Evenly spaced places along the bottom, of which as many are labelled as fit."""
        if marks != self._marks:
            self._marks = marks
            self._thin_marks()

    def round_ticks(self) -> None:
        """Undo `mark_ticks`."""
        self._marks, self._thinned = (), None
        self.getAxis("bottom").setTicks(None)

    def _thin_marks(self) -> None:
        if not self._marks:
            return
        longest = max((label for _, label in self._marks), key=len)
        width = self.fontMetrics().horizontalAdvance(longest)
        room = self.view.width() / (width + _LABEL_GAP)
        thinned = list(self._marks[:: math.ceil(len(self._marks) / max(room, 1))])
        left, right = self.view.viewRange()[0]
        beside_last = (right - thinned[-1][0]) / (right - left) * self.view.width() + _RIGHT_MARGIN
        if beside_last < width / 2 and thinned[1:]:  # it would be cut off
            thinned.pop()
        if thinned != self._thinned:
            self._thinned = thinned
            self.getAxis("bottom").setTicks([thinned])

    def add_curve(self, colour: str, width: float = 2, *, dashed: bool = False) -> pg.PlotCurveItem:
        curve = pg.PlotCurveItem(pen=pen(colour, width, dashed=dashed), antialias=True)
        if not dashed:
            # Stroking one long wide path is many times slower than drawing its segments.
            curve.setSegmentedLineMode("on")
        self.addItem(curve)
        return curve

    def pixel_of(self, x: float, y: float) -> QPoint:
        return self.mapFromScene(self.view.mapViewToScene(QPointF(x, y)))

    def value_at(self, pixel: QPointF) -> QPointF:
        return self.view.mapSceneToView(self.mapToScene(pixel.toPoint()))


def pen(colour: str, width: float = 1, *, dashed: bool = False) -> QPen:
    return pg.mkPen(theme.current(colour), width=width, style=_DASHES if dashed else _SOLID)


def stairs(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A line that holds each period's value across that period's bar."""
    edges = np.arange(len(values) + 1) + 0.5
    return np.repeat(edges, 2)[1:-1], np.repeat(values, 2)


class Key(QWidget):
    """One entry of a legend. `mark` is "line", "dashes", "block", "dot", "diamond" or a sign."""

    def __init__(
        self, text: str, colour: str | QColor, mark: str = "line", *, also: QColor | None = None
    ) -> None:
        """`also` is for one thing that is drawn in two colours."""
        super().__init__()
        self.label = Text(text, "muted")
        swatches = [_Swatch(each, mark) for each in (colour, also) if each is not None]
        self.setLayout(layout := row(*swatches, self.label))
        layout.setSpacing(4)


class _Swatch(QWidget):
    def __init__(self, colour: str | QColor, mark: str) -> None:
        super().__init__()
        self._colour, self._mark = colour, mark
        self.setFixedSize(19, 14)

    def paintEvent(self, event: QPaintEvent) -> None:
        colour, mark = theme.current(self._colour), self._mark
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(0, 1)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(colour)
            if mark == "dot":
                painter.drawEllipse(QPoint(12, 6), 4, 4)
            elif mark == "diamond":
                painter.drawPolygon([QPoint(12, 0), QPoint(18, 6), QPoint(12, 12), QPoint(6, 6)])
            elif mark == "block":
                painter.drawRect(6, 0, 12, 12)
            elif len(mark) == 1:
                painter.setPen(colour)
                painter.drawText(QRectF(4, -2, 16, 16), Qt.AlignmentFlag.AlignCenter, mark)
            else:
                for start in (0, 11):
                    painter.drawRect(start, 5, 7 if mark == "dashes" else 11, 2)
