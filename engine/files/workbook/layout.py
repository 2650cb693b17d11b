"""Lays a study out as sheets of cells. Whatever no column takes goes to the sheet of other keys."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from engine.errors import KeyPath
from engine.files.workbook import sheets
from engine.files.workbook.columns import OWNER, Cell, Column, Sheet, owner, value_at
from engine.files.workbook.names import quoted
from engine.files.workbook.other_keys import rows_for
from engine.files.workbook.routes import steps_of
from engine.study import Study

_ALWAYS = (sheets.SETTINGS, sheets.STATIONS, sheets.PRODUCTS, sheets.ROUTES, sheets.DEMAND)
_NAMED = ("station", "product", "calendar", "component", "plan", "scenario")


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    columns: list[Column]
    rows: list[list[Any]]


def grids(study: Study, everything: bool = False) -> list[Grid]:
    """`everything` keeps the sheets and columns of features that the fab does not use."""
    return _Layout(study, everything).grids()


class _Layout:
    def __init__(self, study: Study, everything: bool) -> None:
        self.tables, self.everything = study.to_dict(), everything
        self.periods = study.horizon.periods
        self.taken: set[KeyPath] = set()
        for product in self.tables["product"]:
            product["route"] = steps_of(product)
        for station in self.tables["station"]:
            if station["batch"] == [1, 1]:
                del station["batch"]

    def grids(self) -> list[Grid]:
        every = [self._grid(sheet) for sheet in sheets.SHEETS]
        return [grid for grid in every if grid.rows or grid.sheet in _ALWAYS or self.everything]

    def _grid(self, sheet: Sheet) -> Grid:
        match sheet:
            case sheets.SETTINGS:
                return self._settings()
            case sheets.DEMAND:
                return self._by_period(sheet, [owner("product")], list(self._demand()))
            case sheets.PLANS:
                plan = Column(("plan",), "Plan", Cell.NAME)
                return self._by_period(sheet, [plan, owner("product")], list(self._plans()))
            case sheets.PRODUCT_PERIODS | sheets.COMPONENT_PERIODS:
                kind = sheet.place[0]
                labels = tuple(sheets.FIGURES[kind].values())
                figure = Column(("figure",), "Figure", Cell.WORD, choices=labels)
                return self._by_period(sheet, [owner(kind), figure], list(self._figures(kind)))
            case sheets.OTHER_KEYS:
                rows = [list(row) for row in self._left()]
                return Grid(sheet, list(sheet.columns), rows)
        return self._listed(sheet)

    def _take(self, *path: str | int) -> Any:
        self.taken.add(path)
        return value_at(self.tables, path)

    def _settings(self) -> Grid:
        rows = [
            [column.header, _cell(value, column)]
            for column in sheets.SETTINGS.columns
            if (value := self._take(*column.path)) is not None or column.usual or self.everything
        ]
        headers = [Column((word.lower(),), word, Cell.NAME) for word in ("Setting", "Value")]
        return Grid(sheets.SETTINGS, headers, rows)

    def _listed(self, sheet: Sheet) -> Grid:
        columns = [column for column in sheet.columns if column.usual or not column.derived]
        rows = [
            [given[c.path] if c.path in given else self._own(path, c) for c in columns]
            for path, given in self._items(sheet)
        ]
        kept = [
            at
            for at, column in enumerate(columns)
            if column.usual or self.everything or any(row[at] is not None for row in rows)
        ]
        return Grid(sheet, [columns[at] for at in kept], [[row[at] for at in kept] for row in rows])

    def _own(self, path: KeyPath | None, column: Column) -> Any:
        if path is None:
            return None
        value = value_at(self.tables, (*path, *column.path))
        if isinstance(value, list) and column.key in sheets.FIGURES.get(str(path[0]), ()):
            return None
        if value is not None:
            self.taken.add((*path, *column.path))
        return _cell(value, column)

    def _items(self, sheet: Sheet) -> Iterator[tuple[KeyPath | None, dict[KeyPath, Any]]]:
        """For each row: its record's path, and the cells that are not keys of that record."""
        if not sheet.owner:
            for at in range(len(value_at(self.tables, sheet.place) or ())):
                yield (*sheet.place, at), {}
            return
        kind, key = sheet.place
        for at, record in enumerate(self.tables.get(kind, ())):
            whose: dict[KeyPath, Any] = {OWNER: quoted(self._take(kind, at, "name"))}
            if sheet is sheets.BILL:
                for name, units in (self._take(kind, at, key) or {}).items():
                    yield None, whose | {("component",): quoted(name), ("units",): units}
            elif sheet is sheets.HOLIDAYS:
                for day in self._take(kind, at, key) or ():
                    yield None, whose | {("day",): _cell(day, sheet.column("day"))}
            elif sheet is sheets.SHIFTS and not record.get(key):
                yield None, whose | {("days",): sheets.NO_SHIFTS}
            elif sheet is sheets.WHAT_IF and not record.get(key):
                yield None, whose
            else:
                for index in range(len(record.get(key, ()))):
                    self.taken.add((kind, at, key, index, ""))  # even if all its keys are defaults
                    yield (kind, at, key, index), whose | {("number",): index + 1}

    def _by_period(self, sheet: Sheet, first: list[Column], rows: list[list[Any]]) -> Grid:
        periods = max([self.periods, *(len(row) - len(first) for row in rows)])
        across = [Column((n,), f"Period {n + 1}", Cell.NUMBER) for n in range(periods)]
        return Grid(sheet, [*first, *across], rows)

    def _demand(self) -> Iterator[list[Any]]:
        for at, product in enumerate(self.tables["product"]):
            mean, beyond = (self._take("product", at, "demand", key) for key in ("mean", "beyond"))
            yield [quoted(product["name"]), *mean, *(beyond or ())]

    def _plans(self) -> Iterator[list[Any]]:
        self.taken.add(("plan", ""))
        for at in range(len(self.tables["plan"])):
            for product, lots in self._take("plan", at, "releases").items():
                yield [quoted(self._take("plan", at, "name")), quoted(product), *lots]

    def _figures(self, kind: str) -> Iterator[list[Any]]:
        for at, record in enumerate(self.tables.get(kind, ())):
            for key, label in sheets.FIGURES[kind].items():
                if isinstance(record.get(key), list):
                    yield [quoted(record["name"]), label, *self._take(kind, at, key)]

    def _left(self) -> Iterator[tuple[str, str]]:
        entered = {taken[:length] for taken in self.taken for length in range(len(taken))}

        def within(value: Any, path: KeyPath, spelt: KeyPath) -> Iterator[tuple[str, str]]:
            if path in self.taken:
                return
            if path not in entered:
                yield from rows_for(spelt, value)
                return
            by_name = len(path) == 1 and path[0] in _NAMED
            for key, item in value.items() if isinstance(value, dict) else enumerate(value):
                yield from within(item, (*path, key), (*spelt, item["name"] if by_name else key))

        return within(self.tables, (), ())


def _cell(value: Any, column: Column) -> Any:
    value = column.default if value is None else value
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return ", ".join(value)
    # As text, since a spreadsheet cannot tell midnight from a whole day, and miscounts 1900.
    if isinstance(value, dt.datetime) or (isinstance(value, dt.date) and value.year == 1900):
        return str(value)
    return quoted(value) if isinstance(value, str) and column.cell is Cell.NAME else value
