"""Several fronts on one chart, told apart by dash and marker as well as by colour."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import drawSymbol
from PySide6.QtCore import Qt
from PySide6.QtGui import QPainter, QPen, QPixmap

from engine.planning.front import Front
from planner_gui import theme
from planner_gui.plots.chart import Chart, pen
from planner_gui.wording import CURRENCY

# The counts share no factor, so that no two of a hundred scenarios look alike.
_COLOURS = ("METAMODEL", "CAPACITY", "DONE", "OWN_PLAN", "SIMULATION")
_DASHES = ((4, 2), (1, 2), (6, 2, 1, 2))
_MARKERS = ("s", "t1", "d", "x", "t", "star", "+")
_MARKER_SIZE, _MOST_MARKERS = 8, 12
_LEAST_SPAN, _MOST_COST_RATIO = 10, 2


class Look(NamedTuple):
    colour: str
    dashes: tuple[int, ...]
    marker: str

    @classmethod
    def of(cls, place: int) -> "Look":
        """Place 0 is the study as it stands."""
        if place == 0:
            return cls(theme.TEXT, (), "o")
        at = place - 1
        colour = getattr(theme, _COLOURS[at % len(_COLOURS)])
        return cls(colour, _DASHES[at % len(_DASHES)], _MARKERS[at % len(_MARKERS)])

    def pen(self, width: float = 1.6) -> QPen:
        made = pen(self.colour, width)
        if self.dashes:
            made.setDashPattern(list(self.dashes))
        return made

    def swatch(self) -> QPixmap:
        picture = QPixmap(88, 28)
        picture.setDevicePixelRatio(2)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            (line := self.pen()).setCosmetic(False)
            painter.setPen(line)
            painter.drawLine(0, 7, 44, 7)
            painter.translate(22, 7)
            drawSymbol(painter, self.marker, 10, pen(self.colour), pg.mkBrush(self.colour))
        return picture


class OverlaidFronts(Chart):
    def __init__(self) -> None:
        super().__init__("Fronts of the scenarios", "Fill rate (%)", f"Expected cost ({CURRENCY})")
        self.curves: dict[int, pg.PlotCurveItem] = {}
        self._markers: list[pg.ScatterPlotItem] = []
        self._target = pg.InfiniteLine(pen=pen(theme.MUTED, dashed=True))
        self.addItem(self._target)

    def show_fronts(self, fronts: Mapping[int, Front], fill_rate: float, chosen: int) -> None:
        """`fronts` go by their scenarios' places. The view is of the part around the fill rate."""
        for item in (*self.curves.values(), *self._markers):
            self.removeItem(item)
        self.curves, self._markers = {}, []
        self._target.setValue(target := 100 * fill_rate)
        lines = {
            place: np.array([(100 * p.score.fill_rate.value, p.cost.value) for p in front.points]).T
            for place, front in fronts.items()
        }
        if not lines:
            return
        lowest = min(target, *(fills[-1] for fills, _ in lines.values()))
        left = max(min(lowest - _LEAST_SPAN / 2, 100 - 2 * _LEAST_SPAN), 0)
        for place, (fills, costs) in lines.items():
            self._draw(place, fills, costs, left, bold=place == chosen)
        at_left, at_target, at_right = (
            [np.interp(fill, *line) for line in lines.values()] for fill in (left, target, 100)
        )
        # The last tenth of a point can cost several times all the rest.
        low, high = min(at_left), min(max(at_right), _MOST_COST_RATIO * max(at_target))
        room = 0.06 * (high - low) or 1
        self.set_limits((left, 100 + 0.01 * (100 - left)), (max(low - room, 0), high + room))

    def _draw(
        self, place: int, fills: np.ndarray, costs: np.ndarray, left: float, bold: bool
    ) -> None:
        look = Look.of(place)
        curve = pg.PlotCurveItem(fills, costs, pen=look.pen(3 if bold else 1.6), antialias=True)
        evenly = np.searchsorted(fills, np.linspace(left, fills[-1], _MOST_MARKERS))
        marked = np.unique(evenly.clip(max=len(fills) - 1))
        markers = pg.ScatterPlotItem(
            fills[marked],
            costs[marked],
            symbol=look.marker,
            size=_MARKER_SIZE,
            pen=pen(look.colour),
            brush=pg.mkBrush(look.colour),
        )
        self.curves[place] = curve
        self._markers.append(markers)
        self.addItem(curve)
        self.addItem(markers)
