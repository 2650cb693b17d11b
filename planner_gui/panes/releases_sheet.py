"""The plan's lots as a table, by product and period."""

from collections.abc import Callable, Sequence

import numpy as np
from PySide6.QtCore import QItemSelection, QItemSelectionModel
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QTransform

from engine.errors import InputError
from engine.study.frozen import frozen_lots
from planner_gui import theme
from planner_gui.document import Document
from planner_gui.plots.padlock import padlock
from planner_gui.tasks.figures import LiveFigures
from planner_gui.timeline import Timeline
from planner_gui.views import TOTAL, shared_out
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.clipboard import holds_own_block, pasted_block
from planner_gui.widgets.grid_sheet import GridSheet
from planner_gui.widgets.pasted_grid import Grid, Place, placed
from planner_gui.wording import demand_name, entry, parse, sentence, view_name

_Flag = QItemSelectionModel.SelectionFlag
_WIDEST_HEADING, _HEADING_MARGINS = 150, 30
_PADLOCK_PIXELS = 10


def why_fixed(document: Document, view: int, period: int) -> str:
    """Empty if these lots may be changed."""
    study = document.study_but_for_plans
    frozen = ~np.isnan(frozen_lots(study)[:, period])
    if frozen.any() if view == TOTAL else frozen[view]:
        return f"{Timeline.of(study).in_words(period)} is frozen"
    return f"{Timeline.of(study).in_words(period)} is locked" if period in document.locked else ""


class ReleasesSheet(GridSheet):
    def __init__(self, document: Document, live: LiveFigures, wants_totals: Callable[[], bool]):
        """`wants_totals` says whether one pasted series is meant for all products together."""
        super().__init__("Releases", most_rows=4, row_height=22)
        self._document, self._live, self._wants_totals = document, live, wants_totals
        self._locked: tuple[int, ...] = ()
        self._padlock = QTransform.fromScale(_PADLOCK_PIXELS, _PADLOCK_PIXELS).map(padlock())
        self.has_even_columns = True  # or weeks would differ in their decimals
        self.verticalHeader().setMaximumWidth(_WIDEST_HEADING)

    def show_lots(self, lots: np.ndarray, demand: np.ndarray, view: int) -> None:
        study, (count, periods) = self._document.study_but_for_plans, lots.shape
        timeline, frozen, demand = Timeline.of(study), frozen_lots(study), demand.round(1)
        self._locked = self._document.locked

        def cell(row: int, period: int) -> Cell:
            if row == count:
                return Cell(hint=entry(demand[period]))
            if not np.isnan(kept := frozen[row, period]):
                fault = "" if kept == lots[row, period] else f"Frozen at {entry(kept)}"
                return Cell(entry(lots[row, period]), fault=fault, is_frozen=True)
            now = self._live.lots if self._live.dragging else None
            return Cell(
                entry((lots if now is None else now)[row, period]),
                lambda text: self._type(row, period, text),
            )

        needed = demand_name(study, view)
        rows = ["Releases (lots)", f"{needed} (lots)"]
        if count > 1:
            last = f"{needed}, {'all' if view == TOTAL else view_name(study, view)}"
            # The card's title says whose it is too, where there is no room for that here.
            fits = self.fontMetrics().horizontalAdvance(last) <= _WIDEST_HEADING - _HEADING_MARGINS
            rows = [*(product.name for product in study.products), last if fits else needed]
        titles, self.column_tips = timeline.headings(periods), timeline.tips(periods)
        # A cell drops further decimals by itself.
        longest = max(map(entry, [*np.unique(lots.round(1)), *demand, 100]), key=len)
        self.fit_text(longest + ("0" if self._locked else ""))
        self.show_cells(rows, titles, cell)

    def select(self, view: int, periods: Sequence[int], current: int) -> None:
        model, selection = self.model(), QItemSelection()
        first, last = (0, model.rowCount() - 2) if view == TOTAL else (view, view)
        for period in periods:
            selection.select(model.index(first, period), model.index(last, period))
        self.selectionModel().select(selection, _Flag.ClearAndSelect)
        if periods:
            self.selectionModel().setCurrentIndex(model.index(first, current), _Flag.NoUpdate)

    def grid(self) -> Grid:
        study = self._document.study_but_for_plans
        names = {product.name: row for row, product in enumerate(study.products)}
        if len(names) == 1:
            names["Releases"] = 0
        return Grid(Timeline.of(study), study.horizon.periods, len(study.products), names)

    def paste(self) -> None:
        if self._wants_totals():
            grid, selection = self.grid(), sorted({(0, period) for _, period in self.places()})
            # Products stay known by name, as rows that this grid of one row lacks.
            totals = Grid(grid.timeline, grid.periods, 1, dict.fromkeys(grid.names, 1))
            try:
                rows = {
                    at[0] for at in placed(pasted_block(), totals, selection, holds_own_block())
                }
            except InputError:
                rows = set()
            if rows == {0}:
                self.paste_into(totals, selection, self._fill_totals)
                return
        super().paste()

    def fill(self, numbers: dict[Place, float], *, is_one_value: bool) -> int:
        """One value passes over what is frozen or locked. A block must agree with it."""
        document, lots, passed = self._document, self._document.lots, []
        assert lots is not None
        for (view, period), value in numbers.items():
            now = lots[:, period].sum() if view == TOTAL else lots[view, period]
            if cause := why_fixed(document, view, period):
                if not is_one_value and entry(float(value)) != entry(now):
                    raise InputError(f"{cause} at {round(now, 6)}".removesuffix(".0"))
                passed.append(cause)
            elif view == TOTAL:
                lots[:, period] = shared_out(document.study, lots[:, period], value)
            else:
                lots[view, period] = value
        if is_one_value and len(passed) == len(numbers):
            raise InputError(passed[0])
        document.set_releases(lots, "paste")
        return len(numbers) - len(passed)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._locked:
            return
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            for row in range(self.model().rowCount() - 1):
                for period in self._locked:
                    if (box := self.visualRect(self.model().index(row, period))).intersects(
                        event.rect()
                    ):
                        painter.fillRect(box, theme.tint(theme.FROZEN, 0.18))
                        sign = self._padlock.translated(box.left() + 6, box.center().y() + 1)
                        painter.fillPath(sign, QColor(theme.MUTED))

    def _fill_totals(self, numbers: dict[Place, float], *, is_one_value: bool) -> int:
        totals = {(TOTAL, period): value for (_, period), value in numbers.items()}
        return self.fill(totals, is_one_value=is_one_value)

    def _type(self, row: int, period: int, text: str) -> None:
        if cause := why_fixed(self._document, row, period):
            raise InputError(f"{sentence(cause)} Right-click to unlock it.")
        self._document.set_release(row, period, parse(text) or 0)
