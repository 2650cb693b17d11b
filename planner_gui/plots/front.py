"""Cost against fill rate: the front, the planner's own plans and the one best plan."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainterPath,
    QPainterPathStroker,
    QPolygonF,
    QResizeEvent,
)

from engine.mcs.score import Score
from engine.planning.baselines.result import NAMES
from planner_gui import theme
from planner_gui.plots.chart import Chart, pen
from planner_gui.plots.rivals import rival_look
from planner_gui.risk_wording import tail_mean
from planner_gui.wording import CURRENCY, is_simulated, marked

_REACH_PIXELS = 16
_BELOW_PIXELS = 13
_CLEAR_PIXELS = 2
_LONGEST_LABEL = 24
_MOST_HIDDEN = 1
# Above left and below right come first: the front rises through the other two.
_ANCHORS = ((1.03, 1), (-0.03, 0), (-0.03, 1), (1.03, 0), (1.03, 1.4), (-0.03, -0.4))
_ACROSS = "Fill rate (% of all demand delivered on time)"


@dataclass(frozen=True, eq=False)
class Mark:
    """A plan on the chart."""

    name: str
    lots: np.ndarray
    score: Score
    own_index: int | None = None
    """Its place among the study's plans, if it is one of them."""
    misses: bool = False
    """Whether a product falls short of its least fill rate."""

    @property
    def position(self) -> tuple[float, float]:
        return 100 * self.score.fill_rate.value, self.score.ranked_cost.value


class FrontChart(Chart):
    hovered = Signal(object)
    picked = Signal(object)

    def __init__(self) -> None:
        super().__init__("Trade-offs", _ACROSS, "")
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setAccessibleDescription("Left and Right go from plan to plan, and Enter opens one.")
        self._target = pg.InfiniteLine(pen=pen(theme.FADED, dashed=True))
        self.addItem(self._target)
        self.rivals: Mapping[str, Sequence[Mark]] = {}
        self._line = self.add_curve(theme.RELEASES)
        self._dots = self._add_scatter(size=9, brush=theme.METAMODEL, pen=pen(theme.CARD))
        self._rivals = {name: self._add_rival(name) for name in NAMES}
        self._diamonds = self._add_scatter(
            size=15, symbol="d", brush=theme.OWN_PLAN, pen=pen(theme.TEXT)
        )
        self.star = self._add_scatter(size=22, symbol="star", brush=theme.DONE, pen=pen(theme.TEXT))
        self.doubted = self._add_scatter(size=5, brush=theme.CARD, pen=None)
        self.short = self._add_scatter(size=9, symbol="t", brush=theme.FAULT, pen=pen(theme.CARD))
        self._ring = self._add_scatter(size=20, brush=None, pen=pen(theme.TEXT, 2))
        self._labels: list[pg.TextItem] = []
        self.front: Sequence[Mark] = ()
        self.best: Mark | None = None
        self.own: Sequence[Mark] = ()
        self._under_mouse: Mark | None = None

    @property
    def marks(self) -> list[Mark]:
        """Of two in one place, the earlier is the one to pick."""
        rivals = (mark for curve in self.rivals.values() for mark in curve)
        return [*self.own, *([self.best] if self.best else []), *self.front, *rivals]

    def show_rivals(self, rivals: Mapping[str, Sequence[Mark]]) -> None:
        """The curves of the plans to beat, by name. The scale follows at `show_marks`."""
        self.rivals = rivals
        for name, parts in self._rivals.items():
            for part in parts:
                part.setData(*_positions(rivals.get(name, ())))

    def name_cost(self, span: str, cvar_level: float | None = None) -> None:
        name = f"Cost {span}" if cvar_level is None else tail_mean(cvar_level)
        self.name_axes(_ACROSS, f"{name} ({CURRENCY})")

    def show_marks(
        self,
        front: Sequence[Mark],
        own: Sequence[Mark],
        least_fill: float,
        best: Mark | None = None,
    ) -> None:
        """The scale covers fill rates from `least_fill` percent, or all if none is that high."""
        self.front, self.own, self.best = front, own, best
        self._line.setData(*_positions(front))
        simulated = bool(front) and is_simulated(front[0].score)
        self._dots.setData(
            *_positions(front), brush=theme.SIMULATION if simulated else theme.METAMODEL
        )
        self._diamonds.setData(*_positions(own))
        self.star.setData(*_positions([best] if best else []))
        marks = self.marks
        self.doubted.setData(*_positions([mark for mark in marks if mark.score.cautions]))
        # The far end of a poor plan's curve would flatten the front.
        fills, costs = _positions([*own, *filter(None, [best]), *front] if front else marks)
        if len(fills):
            inside = fills >= (least_fill if fills.max() >= least_fill else 0)
            least_room = max(0.02 * costs[inside].max(), 1)
            self.set_limits(_padded(fills[inside], 0.5), _padded(costs[inside], least_room))
        else:
            self.set_limits((least_fill, 102), (0, 1))
        self.getAxis("left").setTicks(None if len(fills) else [])
        self._label_own()

    def show_target(self, percent: float | None) -> None:
        self._target.setVisible(percent is not None)
        self._target.setValue(percent or 0)

    def ring(self, mark: Mark | None) -> None:
        self._ring.setData(*_positions([mark] if mark else []))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._nearest(event.position()))

    def leaveEvent(self, event: QEvent) -> None:
        self._point_at(None)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self._point_at(None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        left, right = self.view.viewRange()[0]
        marks = [mark for mark in self.marks if left <= mark.position[0] <= right]
        marks.sort(key=lambda mark: mark.position)
        at = marks.index(self._under_mouse) if self._under_mouse in marks else None
        if marks and event.key() in (Qt.Key.Key_Left, Qt.Key.Key_Right):
            step = 1 if event.key() == Qt.Key.Key_Right else -1
            self._point_at(marks[min(step, 0) if at is None else (at + step) % len(marks)])
        elif at is not None and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.picked.emit(marks[at])
        else:
            event.ignore()

    def _point_at(self, mark: Mark | None) -> None:
        if mark is not self._under_mouse:
            self._under_mouse = mark
            shape = Qt.CursorShape.PointingHandCursor if mark else Qt.CursorShape.ArrowCursor
            self.viewport().setCursor(shape)
            self.hovered.emit(mark)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        event.accept()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (
            mark := self._nearest(event.position())
        ):
            self.picked.emit(mark)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if "own" in vars(self):  # pyqtgraph resizes once from its constructor
            self._label_own()

    def _add_rival(self, name: str) -> tuple[pg.PlotCurveItem, pg.ScatterPlotItem]:
        colour, _, shape = rival_look(name)
        line = self.add_curve(colour, 1)
        return line, self._add_scatter(size=9, symbol=shape, brush=colour, pen=None)

    def _add_scatter(self, **look: object) -> pg.ScatterPlotItem:
        scatter = pg.ScatterPlotItem(antialias=True, **look)
        self.addItem(scatter)
        return scatter

    def _label_own(self) -> None:
        """Each clear of the lines, where it hides fewest marks. Any other is left to the hover."""
        fills, costs = _positions([mark for mark in self.marks if mark.misses])
        self.short.setData(fills, costs - _BELOW_PIXELS * self.view.viewPixelSize()[1])
        while len(self._labels) < len(self.own):
            self._labels.append(pg.TextItem(color=theme.MUTED))
            self.addItem(self._labels[-1])
        for label in self._labels[len(self.own) :]:
            label.hide()
        taken: list[QRectF] = []
        frame = self.view.sceneBoundingRect()
        spots = self._spots(self.marks)
        lines = [_stroke(self._spots(curve)) for curve in (self.front, *self.rivals.values())]
        for label, mark, spot in zip(self._labels, self.own, spots, strict=False):
            label.setText(marked(mark.name[:_LONGEST_LABEL], mark.score))
            size = label.textItem.boundingRect()
            boxes = {
                (across, down): size.translated(
                    spot - QPointF(size.width() * across, size.height() * down)
                ).adjusted(2, 2, -2, -2)
                for across, down in _ANCHORS
            }
            hidden = {
                anchor: sum(map(box.contains, spots))
                for anchor, box in boxes.items()
                if frame.contains(box)
                and not any(map(box.intersects, taken))
                and not any(line.intersects(box) for line in lines)
            }
            label.setVisible(fits := min(hidden.values(), default=np.inf) <= _MOST_HIDDEN)
            if fits:
                label.setAnchor(anchor := min(hidden, key=hidden.__getitem__))
                label.setPos(*mark.position)
                taken.append(boxes[anchor])

    def _spots(self, marks: Sequence[Mark]) -> list[QPointF]:
        return [self.view.mapViewToScene(QPointF(*mark.position)) for mark in marks]

    def _nearest(self, pixel: QPointF) -> Mark | None:
        marks = self.marks
        if not marks:
            return None
        at, (across, up) = self.value_at(pixel), self.view.viewPixelSize()
        fills, costs = _positions(marks)
        distances = np.hypot((fills - at.x()) / across, (costs - at.y()) / up)
        return marks[distances.argmin()] if distances.min() <= _REACH_PIXELS else None


def _positions(marks: Sequence[Mark]) -> np.ndarray:
    return np.array([mark.position for mark in marks]).reshape(-1, 2).T


def _stroke(spots: Sequence[QPointF]) -> QPainterPath:
    """The area that a line through them covers, with some room on either side."""
    line, stroker = QPainterPath(), QPainterPathStroker()
    line.addPolygon(QPolygonF(spots))
    stroker.setWidth(2 * _CLEAR_PIXELS)
    return stroker.createStroke(line)


def _padded(values: np.ndarray, least: float) -> tuple[float, float]:
    room = max(0.07 * np.ptp(values), least)
    return values.min() - room, values.max() + room
