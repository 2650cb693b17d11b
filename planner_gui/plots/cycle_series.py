"""Observed cycle times lot by lot, over the range that a simulated fab gives."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg

from engine.shopfloor.calibration.result import Simulated
from planner_gui import theme
from planner_gui.plots.chart import Chart
from planner_gui.plots.shapes import FILL_OPACITY
from planner_gui.wording import number

_MOST_DOTS = 800


class Unit(NamedTuple):
    name: str
    minutes: float

    @classmethod
    def suiting(cls, minutes: float) -> "Unit":
        """Cycle times run from minutes in one queue to months in a whole fab."""
        if minutes >= 4 * 1440:
            return cls("days", 1440)
        return cls("hours", 60) if minutes >= 180 else cls("minutes", 1)

    def figure(self, minutes: float) -> str:
        value = minutes / self.minutes
        return number(value, 2 if value < 10 else 1)


class CycleChart(Chart):
    def __init__(self, name: str, colour: str = "") -> None:
        colour = colour or theme.MUTED
        super().__init__(name, "Lot, in order of completion", "")
        self.getAxis("bottom").setTickDensity(0.9)
        self._low, self._high = pg.PlotCurveItem(), pg.PlotCurveItem()
        self.addItem(pg.FillBetweenItem(self._low, self._high, theme.tint(colour, FILL_OPACITY)))
        self.dots = pg.ScatterPlotItem(
            brush=theme.tint(theme.TEXT, 0.55), pen=pg.mkPen(None), size=3
        )
        self.addItem(self.dots)
        self.median = self.add_curve(colour)

    def show_lots(
        self,
        lots: Sequence[int],
        observed: Sequence[float] | np.ndarray,
        simulated: Simulated | None,
        unit: Unit,
        longest: float,
    ) -> None:
        """`longest` is the top of the scale, in minutes like the cycle times."""
        places, every = np.array(lots), len(lots) // _MOST_DOTS + 1
        self.dots.setData(places[::every], np.array(observed[::every]) / unit.minutes)
        if simulated:
            self._low.setData(places, np.array(simulated.low) / unit.minutes)
            self._high.setData(places, np.array(simulated.high) / unit.minutes)
            self.median.setData(places, np.array(simulated.median) / unit.minutes)
        self.name_axes("Lot, in order of completion", f"Cycle time ({unit.name})")
        self.set_limits((0, places.max(initial=1) + 1), (0, 1.05 * (longest or 1) / unit.minutes))
