"""A search's total cost against the runs that it has used."""

from collections.abc import Sequence

import numpy as np

from planner_gui import theme
from planner_gui.plots.chart import Chart
from planner_gui.wording import CURRENCY


class ConvergenceChart(Chart):
    def __init__(self) -> None:
        super().__init__("Progress of the best plan", "Runs used", f"Rough total ({CURRENCY})")
        self.getPlotItem().layout.setContentsMargins(0, 8, 24, 2)
        for side in ("left", "bottom"):
            self.getAxis(side).setTickDensity(0.8)
        self.curve = self.add_curve(theme.DONE)

    def show_trace(self, runs: Sequence[int], costs: Sequence[float]) -> None:
        self.curve.setData(np.array(runs, float), np.array(costs, float))
        self.getAxis("left").setTicks(None if costs else [])
        self.getAxis("bottom").setTicks(None if costs else [])
        if costs:
            low, high = min(costs), max(costs)
            room = max(0.1 * (high - low), 0.002 * high, 0.5)
            self.set_limits((0, max(runs[-1], 10)), (low - room, high + room))
