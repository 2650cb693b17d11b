"""Lots per period as bars, against demand and capacity."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent

from engine.study.fields import MOST_LOTS
from planner_gui import theme
from planner_gui.plots.chart import Chart, stairs
from planner_gui.timeline import Timeline
from planner_gui.views import Bars

_HEADROOM = 1.22
# Capacity further above the bars than this would flatten them, so it is left off the scale.
_FARTHEST_CAPACITY = 4
_DRAG_PIXELS = 3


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

    def _draw_bars(self, active: int | None = None) -> None:
        colours = [pg.mkBrush(theme.RELEASES)] * len(self.lots)
        colours[: self.frozen] = [pg.mkBrush(theme.FROZEN)] * self.frozen
        if active is not None and active >= self.frozen:
            colours[active] = pg.mkBrush(theme.ACCENT)
        self._bars.setOpts(x=np.arange(1, len(self.lots) + 1), height=self.lots, brushes=colours)


class DragChart(PeriodChart):
    """Press anywhere in a free period's column and drag: its bar follows, in whole lots."""

    dragged = Signal(int, float)
    dropped = Signal(int, float)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._readout = pg.TextItem(color=theme.TEXT, fill=theme.tint(theme.CARD, 0.85))
        self._readout.setAnchor((0.5, 1.1))
        self._readout.hide()
        self.addItem(self._readout)
        self._hovered: int | None = None
        self._held: int | None = None
        self._pressed_at: float | None = None

    def show_bars(self, bars: Bars, timeline: Timeline) -> None:
        self._held = self._hovered = None  # an undo in mid-drag ends the drag
        self._readout.hide()
        super().show_bars(bars, timeline)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            period, self._pressed_at = self._period_at(event.position()), event.position().y()
            self._held = None if period is None or period < self.frozen else period

    mouseDoubleClickEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        position = event.position()
        if self._held is None:
            if (period := self._period_at(position)) != self._hovered:
                self._highlight(period)
            return
        # A click that barely moves must not change the plan.
        if self._pressed_at is not None and abs(position.y() - self._pressed_at) < _DRAG_PIXELS:
            return
        self._pressed_at = None
        lots = float(np.clip(round(self.value_at(position).y()), 0, MOST_LOTS))
        if lots != self.lots[self._held]:
            self.lots[self._held] = lots
            self.dragged.emit(self._held, lots)
            self._highlight(self._held)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            period, self._held = self._held, None
            if period is not None and self._pressed_at is None:
                self.dropped.emit(period, self.lots[period])

    def leaveEvent(self, event: QEvent) -> None:
        if self._held is None:
            self._highlight(None)

    def _period_at(self, pixel: QPointF) -> int | None:
        period = math.floor(self.value_at(pixel).x() - 0.5)
        return period if 0 <= period < len(self.lots) else None

    def _highlight(self, period: int | None) -> None:
        self._hovered = period
        self._draw_bars(period)
        self._readout.setVisible(period is not None)
        if period is None:
            self.viewport().unsetCursor()
            return
        frozen, shape = period < self.frozen, Qt.CursorShape
        self.viewport().setCursor(shape.ForbiddenCursor if frozen else shape.SizeVerCursor)
        text = f"{self.lots[period]:,g} lots{', frozen' if frozen else ''}"
        if self._timeline.start or len(self.lots) > self.most_numbers:  # not every bar has a label
            text = f"{self._timeline.in_words(period, capital=True)}: {text}"
        self._readout.setText(text)
        # Near either end, it leans inwards so as to stay whole.
        width = self._readout.textItem.boundingRect().width()
        before = self.view.mapFromView(QPointF(period + 1, 0)).x()
        lean = max(min(0.5, before / width), 1 - (self.view.width() - before) / width)
        self._readout.setAnchor((lean, 1.1))
        self._readout.setPos(period + 1, min(self.lots[period], 0.86 * self.view.viewRange()[1][1]))
