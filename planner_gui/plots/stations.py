"""Two charts with one row for each station: a route through them, and their loads."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Signal
from PySide6.QtGui import QMouseEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QApplication

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen
from planner_gui.widgets.basics import keyed_scroll_bar
from planner_gui.wording import percent

MOST_LABELS = 12
_LONGEST_LABEL = 22
_MOST_JOINED_STEPS = 100
_ROW_HEIGHT, _AXIS_HEIGHT = 17, 52


class _StationChart(Chart):
    def __init__(self, name: str, across: str) -> None:
        super().__init__(name, across, "")
        self.view.invertY()

    def _fit_left_axis(self, up: tuple[float, float]) -> None:
        """The stations' names set its width."""

    def _name_rows(self, names: Sequence[str]) -> None:
        short = [n if len(n) <= _LONGEST_LABEL else f"{n[: _LONGEST_LABEL - 1]}…" for n in names]
        ticks = list(enumerate(short))[:: -(-len(names) // MOST_LABELS)]
        axis = self.getAxis("left")
        axis.setTicks([ticks])
        axis.setWidth(max(self.fontMetrics().horizontalAdvance(name) for _, name in ticks) + 16)


class RouteChart(_StationChart):
    """A lot moves from left to right; a line that climbs is a return to an earlier station."""

    def __init__(self) -> None:
        super().__init__("Route", "Step of the route")
        self._line = self.add_curve(theme.RELEASES)
        self.stops = pg.ScatterPlotItem(brush=theme.ACCENT, antialias=True)
        self.bottleneck_stops = pg.ScatterPlotItem(brush=theme.CAPACITY, symbol="s")
        self.addItem(self.stops)
        self.addItem(self.bottleneck_stops)
        self._shown: object = None

    def show_route(self, names: list[str], visited: list[int], at_bottleneck: list[bool]) -> None:
        """`visited` is each step's place among the names."""
        if (names, visited, at_bottleneck) == self._shown:
            return
        self._shown = (names, visited, at_bottleneck)
        steps, rows = np.arange(1, len(visited) + 1), np.array(visited)
        # Hundreds of lines would hide the steps that they join.
        self._line.setVisible(joined := len(steps) <= _MOST_JOINED_STEPS)
        self._line.setData(steps, rows)
        size = 13 if len(steps) <= 50 else 6 if joined else 4
        edge = pen(theme.CARD) if joined else pg.mkPen(None)
        self.stops.setData(steps, rows, size=size, pen=edge)
        marked = steps[at_bottleneck], rows[at_bottleneck]
        self.bottleneck_stops.setData(*marked, size=max(size, 7), pen=edge)
        self._name_rows(names)
        if joined:
            self.number_ticks(len(steps))
        else:
            self.round_ticks()
        margin = max(0.5, len(steps) / 100)
        self.set_limits((1 - margin, len(steps) + margin), (-0.6, len(names) - 0.4))


class LoadChart(_StationChart):
    """The busiest stations, in order. `scroll_bar` reaches the others."""

    station_clicked = Signal(str)
    _ranked: Sequence[tuple[str, float]] = ()

    def __init__(self) -> None:
        super().__init__("Station loads", "Load at mean demand (% of available time)")
        self.getAxis("left").setGrid(False)
        self._bars = pg.BarGraphItem(x0=0, y=[0], width=[0], height=0.68, pen=pg.mkPen(None))
        self.addItem(self._bars)
        self.addItem(pg.InfiniteLine(100, pen=pen(theme.CAPACITY, 1.5, dashed=True)))
        self.figures = [
            pg.TextItem(color=theme.TEXT, anchor=(-0.05, 0.5), fill=theme.CARD)
            for _ in range(MOST_LABELS)
        ]
        for figure in self.figures:
            figure.textItem.document().setDocumentMargin(1)
            self.addItem(figure)
        self.scroll_bar = keyed_scroll_bar("Scroll through the stations")
        self.scroll_bar.valueChanged.connect(self._draw)
        self._names: list[str] = []

    def show_loads(self, loads: dict[str, float], bottleneck: str) -> None:
        self._ranked = sorted(loads.items(), key=lambda pair: -pair[1])
        self._bottleneck = bottleneck
        self._draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if self._ranked:
            self._draw()

    def wheelEvent(self, event: QWheelEvent) -> None:
        QApplication.sendEvent(self.scroll_bar, event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if 0 <= (row := round(self.value_at(event.position()).y())) < len(self._names):
            self.station_clicked.emit(self._names[row])

    def _draw(self) -> None:
        room = min(max((self.height() - _AXIS_HEIGHT) // _ROW_HEIGHT, 3), MOST_LABELS)
        self.scroll_bar.setPageStep(room)
        self.scroll_bar.setMaximum(max(len(self._ranked) - room, 0))
        self.scroll_bar.setVisible(len(self._ranked) > room)
        shown = self._ranked[self.scroll_bar.value() :][:room]
        names = self._names = [name for name, _ in shown]
        shares = [100 * load for _, load in shown]
        colours = [theme.CAPACITY if name == self._bottleneck else theme.RELEASES for name in names]
        self._bars.setOpts(y=np.arange(len(names)), width=shares, brushes=colours)
        for at, figure in enumerate(self.figures):
            figure.setVisible(at < len(names))
            if at < len(names):
                if (text := percent(shares[at] / 100, 0)) != figure.toPlainText():
                    figure.setText(text)
                figure.setPos(shares[at], at)
        self._name_rows(names)
        widest = max(108, 116 * self._ranked[0][1])
        self.set_limits((0, widest), (-0.6, max(len(names), 4) - 0.4))
