"""The bars of a plan under the mouse."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QEvent, QPointF, QRect, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QRubberBand

from planner_gui import theme
from planner_gui.plan_edits import Level, Move, Shift, snapped
from planner_gui.plots.chart import pen
from planner_gui.plots.period_choice import ChoiceChart, Modifier, lots_text
from planner_gui.timeline import Timeline
from planner_gui.views import Bars

_DRAG_PIXELS, _SIDEWAYS_PIXELS, _SNAP_PIXELS = 3, 10, 4
_NO_SNAPPING = Modifier.ControlModifier | Modifier.AltModifier
_SELECTING = Modifier.ControlModifier | Modifier.ShiftModifier


@dataclass
class _Press:
    period: int
    at: QPointF
    modifiers: Modifier
    lots: np.ndarray
    selected: tuple[int, ...]
    follow: Callable[["_Press", QMouseEvent], None] | None = None
    """None until the first few pixels have shown which gesture it is."""
    shown: tuple[Shift | Move, Level] | None = None


class DragChart(ChoiceChart):
    """Up or down changes bars. Sideways, a drag from a bar moves lots, and any other selects."""

    dragged = Signal(object)
    """With the `Shift` or `Move` that a drop would make."""
    dropped = Signal(object)
    cancelled = Signal()
    refused = Signal(int)
    """This period is frozen or locked."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self._press: _Press | None = None
        self._band = QRubberBand(QRubberBand.Shape.Rectangle, self)
        self._band.hide()
        self.snap_line = pg.PlotCurveItem()
        self.snap_line.hide()
        self.addItem(self.snap_line)

    def show_bars(self, bars: Bars, timeline: Timeline) -> None:
        self._let_go()  # an undo in mid-drag ends the drag
        self._shown = bars
        self.snap_line.setPen(pen(theme.DONE, 2))
        super().show_bars(bars, timeline)

    def preview(self, lots: np.ndarray) -> None:
        self.lots = lots
        self._draw_bars()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        at = event.position()
        if event.button() != Qt.MouseButton.LeftButton:
            self._cancel()
        elif (period := self.period_at(at)) is None:
            self.choose(())
        else:
            self._press = _Press(period, at, event.modifiers(), self.lots.copy(), self.selected)

    mouseDoubleClickEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (press := self._press) is None:
            if (period := self.period_at(event.position())) != self._hovered:
                self._hover(period)
            return
        if press.follow is None:
            self._begin(press, event.position() - press.at)
        if press.follow:
            press.follow(press, event)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.LeftButton and (press := self._let_go()):
            if press.shown:
                self.dropped.emit(press.shown[0])
            elif press.follow is None:
                self._pick(press.period, press.modifiers)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self._press is None:
            super().keyPressEvent(event)
        elif event.key() == Qt.Key.Key_Escape:
            self._cancel()

    def focusOutEvent(self, event: QFocusEvent) -> None:
        """A dialog that a shortcut opens in mid-drag takes the button's release."""
        super().focusOutEvent(event)
        self._cancel()

    def leaveEvent(self, event: QEvent) -> None:
        if self._press is None:
            self._hover(None)

    def _let_go(self) -> _Press | None:
        press, self._press = self._press, None
        self._band.hide()
        self.snap_line.hide()
        return press

    def _cancel(self) -> None:
        if press := self._let_go():
            self.choose(press.selected)
            self.cancelled.emit()

    def _begin(self, press: _Press, way: QPointF) -> None:
        """A click that barely moves must not change the plan."""
        period, across, up = press.period, abs(way.x()), abs(way.y())
        if up >= _DRAG_PIXELS and 2 * up >= across:
            if not self.is_free(period):
                self._let_go()
                self.refused.emit(period)
                return
            press.follow = self._lift
            self.choose(self.selected if period in self.selected else [period], period)
        elif across >= _SIDEWAYS_PIXELS:
            top = self.pixel_of(period + 1, self.lots[period]).y() - _SNAP_PIXELS
            on_bar = press.at.y() >= top and self.lots[period] > 0 and self.is_free(period)
            if on_bar and not press.modifiers & _SELECTING:
                press.follow = self._carry
                self.choose([period], period)
            else:
                press.follow = self._sweep

    def _lift(self, press: _Press, event: QMouseEvent) -> None:
        periods = tuple(filter(self.is_free, self.selected))
        level = self._level(press, event, periods)
        shift = Shift(periods, level.lots - press.lots[press.period], to_whole_lots=True)
        if self._show(press, shift, level):
            others = f", with {len(periods) - 1} more" if periods[1:] else ""
            self._point_out(press.period, (f" = {level.name}" if level.name else "") + others)

    def _carry(self, press: _Press, event: QMouseEvent) -> None:
        """What lies above the pointer is cut off the bar, and goes to the period under it."""
        source, target = press.period, self._nearest(event.position())
        level = self._level(press, event, (source, target))
        lots = max(press.lots[source] - level.lots, 0.0)
        if level.lots and not level.name:
            lots = round(lots)
        move = Move((source,), lots if target != source and self.is_free(target) else 0, target)
        if self._show(press, move, level):
            left = f", left at {level.name}" if level.name else ""
            origin = f" ({lots_text(move.lots)} from {self._timeline.in_words(source)}{left})"
            self._point_out(target, origin if move.lots else "")

    def _sweep(self, press: _Press, event: QMouseEvent) -> None:
        self._band.setGeometry(QRect.span(press.at.toPoint(), event.position().toPoint()))
        self._band.show()
        first, last = sorted((press.period, self._nearest(event.position())))
        kept = press.selected if press.modifiers & _SELECTING else ()
        if (periods := {*kept, *range(first, last + 1)}) != {*self.selected}:
            self.choose(periods, press.period)

    def _show(self, press: _Press, change: Shift | Move, level: Level) -> bool:
        """Returns whether it is new."""
        before, press.shown = press.shown, (change, level)
        if before is None or before[0] != change:
            self.dragged.emit(change)
        self.snap_line.setVisible(bool(level.name))
        if level.name:
            self.snap_line.setData([press.period - 0.5, press.period + 2.5], [level.lots] * 2)
        return before != press.shown

    def _level(self, press: _Press, event: QMouseEvent, moving: tuple[int, ...]) -> Level:
        lots, period, bars = self.value_at(event.position()).y(), press.period, self._shown
        if event.modifiers() & _NO_SNAPPING:
            return snapped(lots, (), 0)
        assert bars.demand is not None
        # In whole lots: the fewest that cover demand, and the most that fit.
        levels = [Level(math.ceil(bars.demand[period] - 1e-6), "demand")]
        if math.isfinite(bars.capacity[period]):
            levels.append(Level(math.floor(bars.capacity[period] + 1e-6), "capacity"))
        levels += [
            Level(round(press.lots[beside]), self._timeline.in_words(beside))
            for beside in (period - 1, period + 1)
            if 0 <= beside < len(press.lots) and beside not in moving
        ]
        return snapped(lots, levels, _SNAP_PIXELS * self._top / self.view.height())

    def _nearest(self, pixel: QPointF) -> int:
        return min(max(math.floor(self.value_at(pixel).x() - 0.5), 0), len(self.lots) - 1)

    def _hover(self, period: int | None) -> None:
        self._hovered, shape = period, Qt.CursorShape
        self._draw_bars()
        if period is None:
            self.readout.hide()
            self.viewport().unsetCursor()
        else:
            free = self.is_free(period)
            self.viewport().setCursor(shape.SizeVerCursor if free else shape.ForbiddenCursor)
            self._point_out(period)
