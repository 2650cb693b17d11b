"""Bars of which some are selected and some locked, with a readout above one of them."""

import math
from collections.abc import Iterable

import pyqtgraph as pg
from PySide6.QtCore import QPoint, QPointF, Qt, Signal
from PySide6.QtGui import QBrush, QContextMenuEvent, QFocusEvent, QKeyEvent, QKeySequence

from planner_gui import theme
from planner_gui.plots.padlock import padlock
from planner_gui.plots.periods import PeriodChart
from planner_gui.timeline import Timeline
from planner_gui.views import Bars
from planner_gui.wording import number

Key = Qt.Key
Modifier = Qt.KeyboardModifier

LARGE_STEP = 10
_STEPS: dict[int, int] = {Key.Key_Up: 1, Key.Key_Down: -1}


def lots_text(lots: float) -> str:
    decimals = next((d for d in (0, 1) if abs(round(lots, d) - lots) < 1e-9), 2)
    return f"{number(lots, decimals)} {'lot' if lots == 1 else 'lots'}"


class ChoiceChart(PeriodChart):
    selection_changed = Signal()
    """By the mouse or the keys, on this chart."""
    stepped = Signal(int)
    """A key asks for so many more lots in the selected periods."""
    menu_wanted = Signal(QPoint)

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.selected: tuple[int, ...] = ()
        self.locked: tuple[int, ...] = ()
        self.current = self._anchor = 0
        self._hovered: int | None = None
        self._shade = pg.BarGraphItem(x=[1], height=[0], width=1, pen=pg.mkPen(None))
        self._shade.setZValue(-1)
        self.padlocks = pg.ScatterPlotItem(symbol=padlock(), size=13, pen=pg.mkPen(None))
        self.readout = pg.TextItem()
        self.readout.setZValue(2)
        for item in (self._shade, self.padlocks, self.readout):
            self.addItem(item)
            item.hide()

    def show_bars(self, bars: Bars, timeline: Timeline) -> None:
        self._hovered, last = None, bars.planned - 1
        self.selected = tuple(period for period in self.selected if period <= last)
        self.current, self._anchor = min(self.current, last), min(self._anchor, last)
        self.readout.hide()
        self.readout.setColor(theme.TEXT)
        self.readout.fill = pg.mkBrush(theme.tint(theme.CARD, 0.85))
        super().show_bars(bars, timeline)
        self.padlocks.setVisible(bool(self.locked))
        if self.locked:
            across, up = [at + 1 for at in self.locked], [0.94 * self._top] * len(self.locked)
            self.padlocks.setData(across, up, brush=pg.mkBrush(theme.TEXT))
        self._draw_selection()

    def is_free(self, period: int) -> bool:
        return period >= self.frozen and period not in self.locked

    def select(self, periods: Iterable[int], current: int | None = None) -> None:
        self.selected = tuple(sorted(set(periods)))
        if current is not None:
            self.current = self._anchor = current
        self._draw_selection()
        self._draw_bars()

    def choose(self, periods: Iterable[int], current: int | None = None) -> None:
        """Select, and say so."""
        self.select(periods, current)
        self.selection_changed.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, last = event.key(), len(self.lots) - 1
        shift, step = bool(event.modifiers() & Modifier.ShiftModifier), int(bool(self.selected))
        places: dict[int, int] = {Key.Key_Home: 0, Key.Key_End: last}
        places |= {Key.Key_Left: self.current - step, Key.Key_Right: self.current + step}
        if event.matches(QKeySequence.StandardKey.SelectAll):
            self.choose(range(last + 1))
        elif key == Key.Key_Escape and self.selected:
            self.choose(())
        elif key in places:
            self._pick(min(max(places[key], 0), last), event.modifiers() & Modifier.ShiftModifier)
            self._point_out(self.current)
        elif key in _STEPS:
            self.choose(self.selected or [self.current])
            self.stepped.emit(_STEPS[key] * (LARGE_STEP if shift else 1))
            self._point_out(self.current)
        else:
            event.ignore()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if event.reason() in (Qt.FocusReason.TabFocusReason, Qt.FocusReason.BacktabFocusReason):
            self.choose(self.selected or [self.current])
            self._point_out(self.current)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        by_mouse = event.reason() == QContextMenuEvent.Reason.Mouse
        period = self.period_at(QPointF(event.pos())) if by_mouse else None
        if period is not None and period not in self.selected:
            self.choose([period], period)
        self.menu_wanted.emit(event.globalPos())

    def period_at(self, pixel: QPointF) -> int | None:
        period = math.floor(self.value_at(pixel).x() - 0.5)
        return period if 0 <= period < len(self.lots) else None

    def _pick(self, period: int, modifiers: Modifier) -> None:
        """As in any list: Shift extends the selection, and Ctrl adds to it or takes from it."""
        if modifiers & Modifier.ShiftModifier and self.selected:
            self.current = period
            self.choose(range(min(self._anchor, period), max(self._anchor, period) + 1))
        elif modifiers & Modifier.ControlModifier:
            self.choose({*self.selected} ^ {period}, period)
        else:
            self.choose([period], period)

    @property
    def _top(self) -> float:
        return self.view.viewRange()[1][1]

    def _draw_selection(self) -> None:
        self._shade.setVisible(bool(self.selected))
        if self.selected:
            across = [period + 1 for period in self.selected]
            self._shade.setOpts(x=across, height=self._top, brush=theme.tint(theme.ACCENT, 0.13))

    def _brushes(self) -> list[QBrush]:
        brushes, accent = super()._brushes(), pg.mkBrush(theme.ACCENT)
        for period in (*self.selected, self._hovered):
            if period is not None and period >= self.frozen:
                brushes[period] = accent
        for period in self.locked:
            brushes[period] = pg.mkBrush(theme.FROZEN)
        return brushes

    def _point_out(self, period: int, remark: str = "") -> None:
        if not self.is_free(period):
            remark = ", frozen" if period < self.frozen else ", locked"
        text = lots_text(self.lots[period]) + remark
        in_full = f"{self._timeline.in_words(period, capital=True)}: {text}"
        self.setAccessibleDescription(in_full)
        lacks_labels = self._timeline.start or len(self.lots) > self.most_numbers
        self.readout.setText(in_full if lacks_labels else text)
        # Near either end, it leans inwards so as to stay whole.
        width = self.readout.textItem.boundingRect().width()
        before = self.view.mapFromView(QPointF(period + 1, 0)).x()
        lean = max(min(0.5, before / width), 1 - (self.view.width() - before) / width)
        self.readout.setAnchor((lean, 1.1))
        highest = self._top * (1 - 1.2 * self.readout.boundingRect().height() / self.view.height())
        self.readout.setPos(period + 1, min(self.lots[period], highest))
        self.readout.show()
