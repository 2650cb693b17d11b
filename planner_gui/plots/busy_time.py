"""A station's busy time in each bucket, against what the estimated times make of its lots."""

import numpy as np
import pyqtgraph as pg

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen

_MOST_DOTS = 1_500


class BusyTimeChart(Chart):
    """The closer the dots lie to the line, the better the times explain the log."""

    def __init__(self) -> None:
        super().__init__("Busy time by bucket", "From the times (hours)", "Scanned (hours)")
        self.addItem(pg.InfiniteLine((0, 0), angle=45, pen=pen(theme.MUTED, dashed=True)))
        self.dots = pg.ScatterPlotItem(
            brush=theme.tint(theme.ACCENT, 0.5), pen=pg.mkPen(None), size=6
        )
        self.addItem(self.dots)

    def show_buckets(self, fitted: np.ndarray, busy: np.ndarray) -> None:
        """Both in minutes."""
        hours = np.array([fitted, busy]) / 60
        self.dots.setData(*hours[:, :: len(busy) // _MOST_DOTS + 1])
        reach = (0, 1.08 * (hours.max(initial=0) or 1))
        self.set_limits(reach, reach)
