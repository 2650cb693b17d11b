"""A table of the chosen product's values that may differ from period to period."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.errors import InputError, KeyPath
from engine.planning.bounds import release_bounds
from engine.study import Study
from engine.study.frozen import freeze, frozen_periods
from engine.study.look_ahead import look_ahead_periods
from engine.study.remembered import per_study
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.timeline import Timeline
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.grid_sheet import GridSheet
from planner_gui.widgets.pasted_grid import Grid, Place
from planner_gui.wording import CURRENCY, entry, parse


class Line(NamedTuple):
    title: str
    unit: str
    key: KeyPath


DEMAND = Line("Demand", "lots", ("demand", "mean"))
WIP_COST = Line("WIP cost", f"{CURRENCY} per lot and day", ("wip_cost_per_day",))
STOCK_COST = Line("Stock cost", f"{CURRENCY} per lot and day", ("stock_cost_per_day",))
LEAST = Line("Release at least", "lots", ("least_release",))
MOST = Line("Release at most", "lots", ("most_release",))


@per_study
def _most_releases(study: Study) -> np.ndarray:
    """As if nothing were frozen, or typing one limit would store frozen releases as the others."""
    free = freeze(study, study.mean_demand(), 0) if frozen_periods(study) else study
    return release_bounds(free).most


class PeriodSheet(GridSheet):
    """Its first column sets every period at once. Demand goes on through any look-ahead."""

    first_period = 1

    def __init__(
        self, name: str, document: Document, lines: list[Line], *, strict: bool = False
    ) -> None:
        super().__init__(name, most_rows=len(lines))
        self._document, self._lines, self._strict = document, lines, strict
        self.fit_text("100.5")
        self._defaults: dict[Line, list[float]] = {}

    @property
    def _periods(self) -> int:
        return len(self._document.tables["product"][0]["demand"]["mean"])

    def refresh(self) -> None:
        study, product = self._document.study_but_for_plans, self._document.product_index
        if MOST in self._lines:
            most = _most_releases(study)[product].tolist()
            self._defaults = {LEAST: [0] * len(most), MOST: most}
        timeline, periods = Timeline.of(study), self._periods
        columns = [f"Every {timeline.noun}", *timeline.headings(periods)]
        if DEMAND in self._lines and not self._document.faults:
            later = range(periods, periods + look_ahead_periods(study))
            columns += [f"{timeline.label(period)} (past end)" for period in later]
        self.column_tips = ["", *timeline.tips(len(columns) - 1)]
        self.show_cells(
            [f"{line.title} ({line.unit})" for line in self._lines], columns, self._cell
        )

    def grid(self) -> Grid:
        """Under its name, any product's demand can be pasted: as a row past the table's own."""
        names, count = {}, len(self._lines)
        if DEMAND in self._lines:
            products = edits.names(self._document.tables, "product")
            names = {name: count + at for at, name in enumerate(products)}
        names |= {line.title: row for row, line in enumerate(self._lines)}
        timeline = replace(Timeline.of(self._document.study), periods=self._periods)
        return Grid(timeline, self.model().columnCount() - 1, count, names, has_like_rows=False)

    def fill(self, numbers: dict[Place, float], *, is_one_value: bool) -> int:
        document, timeline, filled = self._document, self.grid().timeline, []

        def enter() -> None:
            for (row, period), value in sorted(numbers.items()):
                other = row - len(self._lines)
                line = self._lines[row] if other < 0 else DEMAND
                cell = self._cell_of(document.product_index if other < 0 else other, line, period)
                if cell.commit:
                    cell.commit(entry(value))
                    filled.append(period)
                elif not is_one_value and entry(value) != (cell.text or cell.hint):
                    cause = (
                        "is frozen" if cell.is_frozen else "is past the end, and takes only demand"
                    )
                    raise InputError(f"{timeline.in_words(period)} {cause}")

        document.edit_together("paste", enter, strict=not document.faults)
        return len(filled)

    def _beyond(self, product: int, index: int) -> Cell:
        path = ("product", product, "demand")
        demand = edits.value_at(self._document.tables, path)
        known = demand.get("beyond", [])

        def commit(text: str) -> None:
            self._document.edit(
                "change demand past the horizon",
                lambda t: edits.set_demand_beyond(edits.value_at(t, path), index, parse(text)),
                strict=True,
            )

        text = entry(known[index]) if index < len(known) else ""
        return Cell(text, commit, hint=entry([*demand["mean"], *known][-1]))

    def _cell(self, row: int, column: int) -> Cell:
        return self._cell_of(self._document.product_index, self._lines[row], column - 1)

    def _cell_of(self, product: int, line: Line, period: int) -> Cell:
        document, column, path = self._document, period + 1, ("product", product, *line.key)
        given, defaults = edits.value_at(document.tables, path), self._defaults.get(line)
        values = given if isinstance(given, list) else [given] * self._periods
        if period >= self._periods:
            later = period - self._periods
            return self._beyond(product, later) if line is DEMAND else Cell(hint=entry(values[-1]))
        frozen = document.study.products[product].frozen_releases if defaults else ()
        if 0 <= period < len(frozen):  # which overrides both limits
            return Cell(entry(frozen[period]), is_frozen=True)

        def commit(text: str) -> None:
            typed = parse(text)
            if column == 0:
                changed = [typed] * len(values)
            else:
                changed = [*values[:period], typed, *values[column:]]
            value: object = changed[0]
            if line is DEMAND or len(set(changed)) > 1:
                blanks: list = defaults or [""] * len(changed)
                value = [b if v is None else v for v, b in zip(changed, blanks, strict=True)]
            document.edit(
                f"change {line.title.lower()}",
                lambda tables: edits.set_value(tables, path, value),
                strict=self._strict,
            )

        if column == 0:
            if len(set(values)) > 1:
                return Cell("", commit, hint="varies")
            hint = "automatic" if line is MOST else entry(defaults and defaults[0])
            return Cell(entry(values[0]), commit, fault=fault_text(document, path), hint=hint)
        hint = entry(defaults[period]) if defaults else ""
        fault = fault_text(document, (*path, period))
        return Cell(entry(values[period]), commit, fault=fault, hint=hint)
