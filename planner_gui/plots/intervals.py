"""Estimates with their intervals: one row for each product, or one bar for each period."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen
from planner_gui.timeline import Timeline
from planner_gui.wording import shortened

_ROW_HEIGHT, _AXIS_HEIGHT, _LEAST_ROWS, _MOST_ROWS = 17, 52, 3, 12
_BENEATH = 0.15


class Span(NamedTuple):
    """What is not known is NaN, and is left undrawn."""

    name: str
    value: float
    low: float
    high: float
    present: float


class IntervalChart(Chart):
    """Where not all rows fit, it shows the page that holds the chosen one."""

    row_clicked = Signal(int)
    _spans: Sequence[Span] = ()

    def __init__(self, name: str, across: str) -> None:
        super().__init__(name, across, "")
        self.view.invertY()
        self.getPlotItem().layout.setContentsMargins(0, 8, 24, 2)
        self.getAxis("bottom").setTickDensity(0.7)
        self._lines = pg.PlotCurveItem(pen=pen(theme.RELEASES, 5), connect="pairs")
        self.values = pg.ScatterPlotItem(brush=theme.ACCENT, pen=pen(theme.CARD), size=11)
        self.present = pg.ScatterPlotItem(
            brush=theme.SIMULATION, pen=pen(theme.CARD), symbol="d", size=13
        )
        for item in (self._lines, self.present, self.values):
            self.addItem(item)
        self._first = self._chosen = 0
        self._names = [""]

    def show_spans(self, spans: Sequence[Span], chosen: int) -> None:
        self._spans, self._chosen = spans, max(chosen, 0)
        self.setVisible(bool(np.isfinite([span[1:] for span in spans]).any()))
        if spans:
            self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._spans:
            self._draw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self._first + round(self.value_at(event.position()).y())
        if self._first <= at < len(self._spans):
            self.row_clicked.emit(at)

    def _fit_left_axis(self, up: tuple[float, float]) -> None:
        self.getAxis("left").setWidth(
            max(map(self.fontMetrics().horizontalAdvance, self._names)) + 16
        )

    def _draw(self) -> None:
        room = min(max((self.height() - _AXIS_HEIGHT) // _ROW_HEIGHT, _LEAST_ROWS), _MOST_ROWS)
        self._first = max(min(self._chosen // room * room, len(self._spans) - room), 0)
        shown = self._spans[self._first :][:room]
        figures = np.array([span[1:] for span in shown], float)
        known, rows = np.isfinite(figures), np.arange(len(shown))
        bounded = known[:, 1] & known[:, 2]
        self._lines.setData(figures[bounded, 1:3].ravel(), np.repeat(rows[bounded], 2))
        self.values.setData(figures[known[:, 0], 0], rows[known[:, 0]])
        self.present.setData(figures[known[:, 3], 3], rows[known[:, 3]] + _BENEATH)
        self._names = [shortened(span.name) for span in shown]
        self.getAxis("left").setTicks([list(enumerate(self._names))])
        # The scale does not start at 0, or a large log's narrow intervals would be invisible.
        least, most = (figures[known].min(), figures[known].max()) if known.any() else (0, 1)
        margin = max(0.1 * (most - least), 0.01 * most, 0.01)
        self.set_limits((max(least - margin, 0), most + margin), (-0.6, len(shown) - 0.4))
        self._fit_left_axis((0, 0))


class LoadingChart(Chart):
    """One station's load in each period, against the time that it has."""

    def __init__(self) -> None:
        super().__init__("Capacity loading", "Period", "Load (%)")
        self.bars = pg.BarGraphItem(x=[1], height=[0], width=0.7, pen=pg.mkPen(None))
        self._whiskers = pg.PlotCurveItem(pen=pen(theme.TEXT, 1.5), connect="pairs")
        full = pg.InfiniteLine(100, angle=0, pen=pen(theme.CAPACITY, 1.5, dashed=True))
        for item in (self.bars, self._whiskers, full):
            self.addItem(item)

    def show_loads(self, loads: np.ndarray, timeline: Timeline) -> None:
        """`loads` is by (period, value or low or high), in shares of the available time."""
        percent = 100 * np.nan_to_num(loads, posinf=0)
        places = np.arange(1, len(loads) + 1)
        colours = [theme.OVERLOAD if load > 100 else theme.RELEASES for load in percent[:, 0]]
        self.bars.setOpts(x=places, height=percent[:, 0], brushes=colours)
        self._whiskers.setData(np.repeat(places, 2), percent[:, 1:].ravel())
        self.name_axes(timeline.axis_title, "Load (%)")
        self.mark_ticks([(at + 1, timeline.label(at)) for at in range(len(loads))])
        self.set_limits((0.4, len(loads) + 0.6), (0, 1.08 * max(percent.max(), 100)))
