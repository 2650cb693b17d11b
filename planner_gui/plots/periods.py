"""Lots per period as bars, against demand and capacity."""

import numpy as np
import pyqtgraph as pg
from PySide6.QtGui import QBrush

from planner_gui import theme
from planner_gui.plots.chart import Chart, stairs
from planner_gui.timeline import Timeline
from planner_gui.views import Bars

_HEADROOM = 1.22
# Capacity further above the bars than this would flatten them, so it is left off the scale.
_FARTHEST_CAPACITY = 4


class PeriodChart(Chart):
    def __init__(self, name: str) -> None:
        super().__init__(name, "", "")
        self._bars = pg.BarGraphItem(x=[1], height=[0], width=0.66, pen=pg.mkPen(None))
        self.addItem(self._bars)
        self.later = pg.BarGraphItem(
            x=[1], height=[0], width=0.66, pen=pg.mkPen(None), brush=theme.tint(theme.FADED, 0.5)
        )
        self.addItem(self.later)
        self.capacity = self.add_curve(theme.CAPACITY, dashed=True)
        self._demand = self.add_curve(theme.DEMAND)
        self.lots = np.zeros(1)
        """Within the horizon."""
        self.frozen, self._timeline = 0, Timeline()
        self.frozen_shade = pg.BarGraphItem(
            x0=[0.5], width=[0], height=[0], pen=pg.mkPen(None), brush=theme.tint(theme.FROZEN, 0.2)
        )
        self.frozen_shade.setZValue(-1)
        self.addItem(self.frozen_shade)

    def show_bars(self, bars: Bars, timeline: Timeline) -> None:
        lots, capacity, demand, planned, self.frozen = bars
        self._timeline = timeline
        self.lots = lots[:planned].copy()
        self._draw_bars()
        self.later.setVisible(longer := len(lots) > planned)
        if longer:
            self.later.setOpts(x=np.arange(planned, len(lots)) + 1, height=lots[planned:])
        tallest = max(lots.max(), 0 if demand is None else demand.max(), 4)
        in_reach = capacity[capacity <= _FARTHEST_CAPACITY * tallest]
        top = _HEADROOM * max(tallest, in_reach.max(initial=0))
        self.capacity.setData(*stairs(np.minimum(capacity, 2 * top)))
        self._demand.setData(*(stairs(demand) if demand is not None else ([], [])))
        self.frozen_shade.setVisible(self.frozen > 0)
        self.frozen_shade.setOpts(width=[self.frozen], height=[top])
        self.name_axes(timeline.axis_title, f"Lots per {timeline.noun}")
        self.mark_ticks([(at + 1, timeline.label(at)) for at in range(len(lots))])
        self.set_limits((0.5, len(lots) + 0.5), (0, top))
        self.shade_from(planned + 0.5 if longer else None)

    def _draw_bars(self) -> None:
        places = np.arange(1, len(self.lots) + 1)
        self._bars.setOpts(x=places, height=self.lots, brushes=self._brushes())

    def _brushes(self) -> list[QBrush]:
        brushes = [pg.mkBrush(theme.RELEASES)] * len(self.lots)
        brushes[: self.frozen] = [pg.mkBrush(theme.FROZEN)] * self.frozen
        return brushes
