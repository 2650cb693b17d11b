"""Two charts with one row for each station: a route through them, and their loads."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg

from planner_gui import theme
from planner_gui.plots.chart import Chart, pen

_MOST_LABELS = 12
_LONGEST_LABEL = 16


class _StationChart(Chart):
    def __init__(self, name: str, across: str) -> None:
        super().__init__(name, across, "")
        self.view.invertY()

    def _fit_left_axis(self, up: tuple[float, float]) -> None:
        """The stations' names set its width."""

    def _name_rows(self, names: Sequence[str]) -> None:
        short = [n if len(n) <= _LONGEST_LABEL else f"{n[: _LONGEST_LABEL - 1]}…" for n in names]
        ticks = list(enumerate(short))[:: -(-len(names) // _MOST_LABELS)]
        axis = self.getAxis("left")
        axis.setTicks([ticks])
        axis.setWidth(max(self.fontMetrics().horizontalAdvance(name) for _, name in ticks) + 16)


class RouteChart(_StationChart):
    """A lot moves from left to right; a line that climbs is a return to an earlier station."""

    def __init__(self) -> None:
        super().__init__("Route", "Step of the route")
        self._line = self.add_curve(theme.RELEASES)
        self.stops = pg.ScatterPlotItem(pen=pen(theme.CARD), antialias=True)
        self.addItem(self.stops)

    def show_route(self, names: Sequence[str], visited: Sequence[int], bottleneck: int) -> None:
        steps, rows = np.arange(1, len(visited) + 1), np.array(visited)
        usual, marked = pg.mkBrush(theme.ACCENT), pg.mkBrush(theme.CAPACITY)
        self._line.setData(steps, rows)
        self.stops.setData(
            steps,
            rows,
            size=13 if len(steps) <= 50 else 6,
            brush=[marked if at == bottleneck else usual for at in visited],
            symbol=["s" if at == bottleneck else "o" for at in visited],
        )
        self._name_rows(names)
        self.number_ticks(len(steps))
        self.set_limits((0.5, len(steps) + 0.5), (-0.6, len(names) - 0.4))


class LoadChart(_StationChart):
    """The busiest stations, in order."""

    def __init__(self) -> None:
        super().__init__("Station loads", "Load at mean demand (% of available time)")
        self.getAxis("left").setGrid(False)
        self._bars = pg.BarGraphItem(x0=0, y=[0], width=[0], height=0.68, pen=pg.mkPen(None))
        self.addItem(self._bars)
        self.addItem(pg.InfiniteLine(100, pen=pen(theme.CAPACITY, 1.5, dashed=True)))
        self.figures = [pg.TextItem(color=theme.TEXT, anchor=(0, 0.5)) for _ in range(_MOST_LABELS)]
        for figure in self.figures:
            self.addItem(figure)

    def show_loads(self, loads: dict[str, float], bottleneck: str) -> None:
        names = sorted(loads, key=lambda name: -loads[name])[:_MOST_LABELS]
        shares = [100 * loads[name] for name in names]
        colours = [theme.CAPACITY if name == bottleneck else theme.RELEASES for name in names]
        self._bars.setOpts(y=np.arange(len(names)), width=shares, brushes=colours)
        for at, figure in enumerate(self.figures):
            figure.setVisible(at < len(names))
            if at < len(names):
                figure.setText(f"{shares[at]:.0f}%")
                figure.setPos(shares[at], at)
        self._name_rows(names)
        self.set_limits((0, max(108, 1.16 * shares[0])), (-0.6, max(len(names), 4) - 0.4))
