"""Distributions laid over one another: a histogram of what was seen, and curves of what fits it."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtWidgets import QGraphicsItem

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen

FILL_OPACITY = 0.25
_TALLEST_CURVE = 2.5


class Shape(NamedTuple):
    """A density at some places."""

    places: np.ndarray
    heights: np.ndarray
    colour: str
    dashed: bool = False
    filled: bool = False


class ShapeChart(Chart):
    """A density's height means nothing to a planner, so the upright axis has no numbers."""

    def __init__(self, name: str, across: str) -> None:
        super().__init__(name, across, "")
        self.getPlotItem().hideAxis("left")
        self.getPlotItem().layout.setContentsMargins(18, 8, 18, 2)
        self.getAxis("bottom").setTickDensity(0.9)
        self.shapes: Sequence[Shape] = ()
        self._drawn: list[QGraphicsItem] = []

    def show_shapes(
        self,
        shapes: Sequence[Shape],
        across: tuple[float, float],
        *,
        bars: tuple[np.ndarray, np.ndarray] | None = None,
        band: tuple[float, float] | None = None,
        mark: float | None = None,
    ) -> None:
        """`bars` are a histogram's edges and densities. `band` is shaded, and `mark` is a line."""
        for item in self._drawn:
            self.removeItem(item)
        self.shapes, self._drawn = shapes, []
        top = max((float(shape.heights.max()) for shape in shapes), default=0.0)
        if band:
            shade, edge = theme.tint(theme.RELEASES, FILL_OPACITY), pg.mkPen(None)
            self._draw(pg.LinearRegionItem(band, brush=shade, pen=edge, movable=False))
        if bars:
            edges, heights = bars
            look = {"brush": theme.LINE, "pen": pen(theme.CARD)}
            self._draw(pg.BarGraphItem(x0=edges[:-1], x1=edges[1:], height=heights, **look))
            # A density may shoot up at 0, which would flatten the bars.
            top = max(min(top, _TALLEST_CURVE * heights.max()), heights.max())
        for shape in shapes:
            line = pen(shape.colour, 2, dashed=shape.dashed)
            curve = pg.PlotCurveItem(shape.places, shape.heights, pen=line, antialias=True)
            if shape.filled:
                curve.setFillLevel(0)
                curve.setBrush(theme.tint(shape.colour, FILL_OPACITY))
            self._draw(curve)
        if mark is not None:
            self._draw(pg.InfiniteLine(mark, pen=pen(theme.SIMULATION, 2)))
        low, high = across
        self.set_limits((low, high if high > low else low + 1), (0, 1.08 * (top or 1)))

    def name_axes(self, across: str, up: str) -> None:
        super().name_axes(across, up)
        self.getAxis("bottom").resizeEvent()  # pyqtgraph centres a title only then

    def _draw(self, item: QGraphicsItem) -> None:
        self.addItem(item)
        self._drawn.append(item)
