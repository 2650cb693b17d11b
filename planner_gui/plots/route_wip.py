"""Where a product's lots stand along its route."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent

from planner_gui import theme
from planner_gui.plots.chart import Chart

_MOST_BARS = 60
_BAR_STEPS = (1, 2, 5, 10, 20, 50, 100, 200, 500, 1000)


class RouteWipChart(Chart):
    """On a long route, a bar stands for several steps."""

    steps_clicked = Signal(int, int)
    """The first and the last step of a bar."""

    def __init__(self) -> None:
        super().__init__("Lots along the route", "Step of the route", "Lots")
        self._bars = pg.BarGraphItem(
            x=[1], height=[0], width=1, pen=pg.mkPen(None), brush=theme.RELEASES
        )
        self.addItem(self._bars)
        self.lots: np.ndarray = np.zeros(0)
        self.steps_per_bar = 1

    def show_lots(self, steps: list[int], route_length: int) -> None:
        """`steps` has the number of the step that each lot waits for."""
        fitting = (each for each in _BAR_STEPS if route_length <= each * _MOST_BARS)
        each = self.steps_per_bar = next(fitting, _BAR_STEPS[-1])
        count = -(-route_length // each)
        self.lots = np.bincount((np.array(steps, int) - 1) // each, minlength=count)
        middles = (np.arange(count) + 0.5) * each + 0.5
        self._bars.setOpts(x=middles, height=self.lots, width=0.8 * each)
        self.name_axes("Step of the route", "Lots" if each == 1 else f"Lots per {each} steps")
        if each == 1:
            self.number_ticks(route_length)
        else:
            self.mark_ticks([(step, str(step)) for step in range(5 * each, route_length, 5 * each)])
        self.set_limits((0.5, count * each + 0.5), (0, 1.1 * max(self.lots.max(), 4)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        each = self.steps_per_bar
        if 0 <= (bar := int((self.value_at(event.position()).x() - 0.5) // each)) < len(self.lots):
            self.steps_clicked.emit(bar * each + 1, (bar + 1) * each)
