"""How a plan's cost is spread over possible futures."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen

MEAN, THRESHOLD, TAIL_MEAN = theme.TEXT, theme.FAULT, theme.FAULT
USUAL, TAIL = theme.BUSY, theme.OVERLOAD


class CostSpreadChart(Chart):
    """A histogram whose bad tail is coloured, with the mean, the VaR and the CVaR as lines."""

    def __init__(self) -> None:
        super().__init__("Spread of the plan's cost", "", "Share of futures (%)")
        self.getPlotItem().layout.setContentsMargins(0, 8, 24, 2)
        self.getAxis("bottom").setTickDensity(0.8)
        self.usual, self.tail = self._add_bars(USUAL), self._add_bars(TAIL)
        pens = pen(MEAN, 2), pen(THRESHOLD, 2, dashed=True), pen(TAIL_MEAN, 2)
        self.lines = [pg.InfiniteLine(pen=each) for each in pens]
        for line in self.lines:
            self.addItem(line)

    def show_spread(
        self, edges: Sequence[float], counts: Sequence[float], marks: tuple[float, float, float]
    ) -> None:
        """`marks` are the mean, the VaR and the CVaR. The bar that holds the VaR is cut there."""
        left, right = np.array(edges[:-1], float), np.array(edges[1:], float)
        shares = 100 * np.array(counts, float) / sum(counts)
        cut = np.clip(marks[1], left, right)
        for bars, start, end in ((self.usual, left, cut), (self.tail, cut, right)):
            bars.setOpts(x0=start, x1=end, height=shares * (end > start))
        for line, cost in zip(self.lines, marks, strict=True):
            line.setValue(cost)
        low, high = min(edges[0], *marks), max(edges[-1], *marks)
        room = 0.03 * (high - low) or 1
        self.set_limits((low - room, high + room), (0, 1.08 * shares.max()))

    def _add_bars(self, colour: str) -> pg.BarGraphItem:
        bars = pg.BarGraphItem(x0=[0], x1=[0], height=[0], brush=colour, pen=pen(theme.CARD))
        self.addItem(bars)
        return bars
