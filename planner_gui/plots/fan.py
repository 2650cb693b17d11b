"""A history of demand, the regimes that it went through, and the fan of its forecast."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QGraphicsPathItem, QGraphicsRectItem

from engine.demand.history import History
from engine.demand.outlook import Fan
from planner_gui import theme
from planner_gui.dates import with_year
from planner_gui.plots.chart import Chart, pen

WIDE, NARROW = 0.18, 0.38
"""How strongly the 90% and the 50% band are tinted."""
_REGIME_COLOURS = (
    theme.DONE,
    theme.FADED,
    theme.SIMULATION,
    theme.OWN_PLAN,
    theme.RELEASES,
    theme.CAPACITY,
    theme.FROZEN,
)
_MOST_MARKS = 60


def regime_colour(regime: int) -> QColor:
    rounds, at = divmod(regime, len(_REGIME_COLOURS))
    return theme.tint(_REGIME_COLOURS[at], 0.45 if rounds else 0.2)


class FanChart(Chart):
    """Period p, counted from 0, is drawn at p."""

    def __init__(self) -> None:
        super().__init__("History and forecast", "Period", "Demand")
        self.wide, self.narrow = self._band(WIDE), self._band(NARROW)
        self.spells: list[QGraphicsRectItem] = []
        self.own = self.add_curve(theme.CAPACITY, 1.2, dashed=True)
        self.past = self.add_curve(theme.DEMAND, 1.3)
        self.mean = self.add_curve(theme.METAMODEL, 2)
        self.gaps = pg.ScatterPlotItem(size=7, pen=None, brush=theme.OWN_PLAN)
        self.today = pg.InfiniteLine(0, pen=pen(theme.MUTED, dashed=True))
        self.addItem(self.gaps)
        self.addItem(self.today)

    def show_fan(
        self, history: History, fan: Fan, product: int, regimes: Sequence[int | None], first: int
    ) -> None:
        """From the period `first`. `regimes` has one for each period of the history, or none."""
        series, now = history.series[product], history.periods
        values, ahead = np.array(series.values), np.arange(now, now + len(fan.mean[product]))
        alive = np.arange(max(series.life[0], first), series.life[1])
        self.past.setData(alive, values[alive])
        filled = [period for period, _ in series.filled if period >= first]
        self.gaps.setData(filled, values[filled])
        own = np.array(series.own_forecast, float)[first : ahead[-1] + 1]
        self.own.setData(first + np.arange(len(own)), own, connect="finite")

        # The fan opens from the last value known.
        across = np.r_[now - 1, ahead]
        low, lower, mean, upper, high = (
            np.r_[values[-1], line[product]]
            for line in (fan.low, fan.lower_quartile, fan.mean, fan.upper_quartile, fan.high)
        )
        self.mean.setData(across, mean)
        for band, bottom, top in ((self.wide, low, high), (self.narrow, lower, upper)):
            band.setPath(pg.arrayToQPath(np.r_[across, across[::-1]], np.r_[top, bottom[::-1]]))
        self.today.setValue(now - 1)

        ceiling = 1.06 * float(np.nanmax(np.r_[values[first:], high, mean, own])) or 1.0
        self._shade(regimes, first, ceiling)
        self._mark(history, first, len(ahead))
        self.set_limits((first - 0.5, ahead[-1] + 0.5), (0, ceiling))

    def _band(self, opacity: float) -> QGraphicsPathItem:
        band = QGraphicsPathItem()
        band.setPen(pg.mkPen(None))
        band.setBrush(theme.tint(theme.METAMODEL, opacity))
        self.addItem(band)
        return band

    def _shade(self, regimes: Sequence[int | None], first: int, ceiling: float) -> None:
        while self.spells:
            self.removeItem(self.spells.pop())
        for regime, run in groupby(regimes[first:]):
            length = len(list(run))
            if regime is not None:
                self.spells.append(spell := QGraphicsRectItem(first - 0.5, 0, length, ceiling))
                spell.setPen(pg.mkPen(None))
                spell.setBrush(regime_colour(regime))
                spell.setZValue(-2)
                self.addItem(spell)
            first += length

    def _mark(self, history: History, first: int, ahead: int) -> None:
        end, starts = history.periods + ahead, history.starts(ahead)
        marked = range(first, end, -(-(end - first) // _MOST_MARKS))
        noun = history.period_name
        across = f"{noun} starting" if starts and not noun.endswith("day") else noun
        self.name_axes(across.capitalize(), f"Demand a {noun}")
        if starts is None:
            self.mark_ticks([(at, str(at + 1)) for at in marked])
            return
        self.mark_ticks([(at, with_year(starts[at])) for at in marked])
