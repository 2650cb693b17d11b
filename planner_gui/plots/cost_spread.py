"""How a plan's cost is spread over possible futures."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen

# Pens, keys and `theme.current` turn these into the colours of the theme in use.
MEAN, THRESHOLD, TAIL_MEAN = theme.TEXT, theme.FAULT, theme.FAULT
USUAL, TAIL = theme.BUSY, theme.OVERLOAD
_MOST_BARS, _SHOWN_SHARE, _PAST_CVAR = 50, 0.99, 0.3


class CostSpreadChart(Chart):
    """A histogram whose bad tail is coloured, with the mean, the VaR and the CVaR as lines."""

    def __init__(self) -> None:
        super().__init__("Spread of the plan's cost", "", "Share of futures (%)")
        self.getPlotItem().layout.setContentsMargins(0, 8, 24, 2)
        self.getAxis("bottom").setTickDensity(0.8)
        self.usual, self.tail = self._add_bars(USUAL), self._add_bars(TAIL)
        self.beyond = 0.0
        """The share of futures that cost too much for the scale."""
        pens = pen(MEAN, 2), pen(THRESHOLD, 2, dashed=True), pen(TAIL_MEAN, 2)
        self.lines = [pg.InfiniteLine(pen=each) for each in pens]
        for line in self.lines:
            self.addItem(line)

    def show_spread(
        self, edges: Sequence[float], shares: Sequence[float], marks: tuple[float, float, float]
    ) -> None:
        """`marks` are the mean, the VaR and the CVaR. The bar that holds the VaR is cut there."""
        below = np.concatenate([[0], np.cumsum(shares)])
        # A few dreadful futures would squeeze all the others into one bar.
        reach = marks[2] + _PAST_CVAR * (marks[2] - edges[0])
        wanted = max(np.searchsorted(below, _SHOWN_SHARE), np.searchsorted(edges, reach))
        last = min(int(wanted), len(shares))
        step = -(-last // _MOST_BARS)
        kept = np.minimum(np.arange(0, last + step, step), len(shares))
        left, right = np.take(edges, kept[:-1]), np.take(edges, kept[1:])
        heights, self.beyond = 100 * np.diff(below[kept]), float(sum(shares[kept[-1] :]))
        cut = np.clip(marks[1], left, right)
        for bars, start, end in ((self.usual, left, cut), (self.tail, cut, right)):
            bars.setOpts(x0=start, x1=end, height=heights * (end > start))
        for line, cost in zip(self.lines, marks, strict=True):
            line.setValue(cost)
        low, high = min(left[0], *marks), max(right[-1], *marks)
        room = 0.03 * (high - low) or 1
        self.set_limits((low - room, high + room), (0, 1.08 * heights.max()))

    def _add_bars(self, colour: str) -> pg.BarGraphItem:
        bars = pg.BarGraphItem(
            x0=[0], x1=[0], height=[0], brush=theme.current(colour), pen=pen(theme.CARD, 0.5)
        )
        self.addItem(bars)
        return bars
