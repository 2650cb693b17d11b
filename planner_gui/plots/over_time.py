"""A quantity over time: the metamodel's mean and band, and the simulation's mean."""

from typing import NamedTuple

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QGraphicsPathItem

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen
from planner_gui.timeline import Timeline

BAND_OPACITY = 0.18
_MOST_POINTS = 1_400
_CENTRED = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap


class Series(NamedTuple):
    days: np.ndarray
    mean: np.ndarray
    low: np.ndarray | None = None
    high: np.ndarray | None = None


class _Trace:
    def __init__(self, chart: Chart, colour: str, width: float) -> None:
        self.band = QGraphicsPathItem()
        self.band.setPen(pg.mkPen(None))
        self.band.setBrush(theme.tint(colour, BAND_OPACITY))
        self.band.setZValue(-1)
        chart.addItem(self.band)
        self.curve = chart.add_curve(colour, width)

    def show(self, series: Series | None) -> None:
        self.band.setPath(QPainterPath())
        if series is None:
            self.curve.setData([], [])
            return
        starts = np.arange(0, len(series.days), -(-len(series.days) // _MOST_POINTS))
        days = series.days[starts]
        self.curve.setData(days, series.mean[starts])
        if series.low is not None and series.high is not None:
            # Where points are thinned out, the band still reaches every extreme.
            low = np.minimum.reduceat(series.low, starts)
            high = np.maximum.reduceat(series.high, starts)
            self.band.setPath(pg.arrayToQPath(np.r_[days, days[::-1]], np.r_[high, low[::-1]]))


class TimeChart(Chart):
    day_clicked = Signal(float)

    def __init__(self, name: str, up: str, empty: str = "") -> None:
        """`empty` is said until there are curves."""
        super().__init__(name, "Day", up)
        self.addItem(pg.InfiniteLine(0, angle=0, pen=pen(theme.FADED)))
        # The simulation is drawn wider and beneath, so that it shows where the two agree.
        self.simulated = _Trace(self, theme.SIMULATION, 4.5)
        self.predicted = _Trace(self, theme.METAMODEL, 1.5)
        self._dated: object = None
        self._empty = empty
        self.forget_scale()

    def forget_scale(self) -> None:
        self._scale(False)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = self.mapToScene(event.position().toPoint())
        inside = self._scaled and self.view.sceneBoundingRect().contains(at)
        if inside and event.button() == Qt.MouseButton.LeftButton:
            self.day_clicked.emit(self.view.mapSceneToView(at).x())

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self._empty and not self._scaled:
            with QPainter(self.viewport()) as painter:
                painter.setPen(theme.MUTED)
                box = self.view.sceneBoundingRect().adjusted(24, 0, -24, 0)
                painter.drawText(box, _CENTRED, self._empty)

    def _scale(self, scaled: bool) -> None:
        """Until there are curves, the axes' numbers would mean nothing."""
        self._scaled = scaled
        self.round_ticks()
        self.viewport().update()
        for side in ("left", "bottom"):
            self.getAxis(side).setTicks(None if scaled else [])

    def date_axis(self, timeline: Timeline) -> None:
        """Show dates along the curves that are drawn, if the horizon has any."""
        self.name_axes(f"Date ({timeline.years})" if timeline.start else "Day", self._titles[1])
        if not self._scaled:
            return
        if timeline.start is None:
            if self._marks:
                self.round_ticks()
            return
        end = self.view.viewRange()[0][1]
        if (timeline, end) != self._dated or not self._marks:
            self._dated = (timeline, end)
            # A short horizon has too few periods to mark the axis with.
            step = timeline.period_days if end > 3 * timeline.period_days else 1
            step = min(step, timeline.period_days)
            days = np.arange(0, 0.96 * end, step).tolist()
            self.mark_ticks([(day, timeline.date(day)) for day in days])

    def show_series(
        self, predicted: Series | None, simulated: Series | None, *, steady: bool = False
    ) -> None:
        """`steady` keeps the scale while the curves fit it, so that a drag's effect shows."""
        self.predicted.show(predicted)
        self.simulated.show(simulated)
        shown = [series for series in (predicted, simulated) if series]
        if shown and not self._scaled:
            self._scale(True)
        if not shown:
            return
        values = np.concatenate([part for s in shown for part in s[1:] if part is not None])
        low, high = min(values.min(), 0), max(values.max(), 1)
        bottom, top = self.view.viewRange()[1]
        if not (steady and bottom <= low and high <= top):
            room = (high - low) * (0.3 if steady else 0.08)
            bottom, top = low - room if low < 0 else 0, high + room
        self.set_limits((0, shown[0].days[-1]), (bottom, top))
