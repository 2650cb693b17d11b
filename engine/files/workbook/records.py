"""Merges the sheets that have a row for each record."""

from functools import partial
from typing import Any

from engine.errors import KeyPath
from engine.files.workbook import sheets
from engine.files.workbook.cells import column_values
from engine.files.workbook.columns import Cell, Sheet
from engine.files.workbook.draft import Draft, Origin, Record
from engine.files.workbook.page import Page
from engine.files.workbook.times import completed
from engine.files.workbook.wafers import from_wafers


def rows_of(page: Page, sheet: Sheet, draft: Draft) -> list[Record]:
    """Each row's values, nested as in a study file. Empty cells are left out."""
    rows: list[Record] = [{} for _ in range(len(page.table))]
    for column in sheet.columns:
        if column.key not in page.table or column is sheet.owner:
            continue
        for index, value in enumerate(column_values(page, column, draft)):
            if value is None:
                continue
            if column.refers and (found := draft.find(column.refers, value)) is not None:
                value = draft.records(column.refers)[found]["name"]
            if column.derived and column.cell is Cell.LARGE_SHARE and not 0 < value <= 1:
                draft.fault(page.place(index, column.key), "must be above 0, and at most 100%")
                continue
            put(rows[index], column.path, value)
    for column in sheet.columns:
        if column.key in page.table and "wafer" in page.table.header(column.key).lower():
            from_wafers(rows, column, page.table.header(column.key), draft)
    return rows


def put(record: Any, path: KeyPath, value: Any) -> None:
    for key in path[:-1]:
        record = record.setdefault(key, {})
    record[path[-1]] = value


def origin(page: Page, sheet: Sheet, index: int) -> Origin:
    def place(path: KeyPath) -> str:
        within = [c for c in sheet.columns if path and c.path[: len(path)] == path[: len(c.path)]]
        if given := [column for column in within if column.key in page.table]:
            return page.place(index, given[0].key)
        lacking = within[0].header if within else ".".join(map(str, path))
        return page.place(index) + (f", {lacking}" if lacking else "")

    return place


def merge_named(page: Page, sheet: Sheet, draft: Draft) -> None:
    """Stations, products or components: a row updates the one of its name, or adds one."""
    kind, rows = sheet.place[0], rows_of(page, sheet, draft)
    spellings = {row.get("name") for row in rows}
    first_rows: dict[int, int] = {}
    for index, row in enumerate(rows):
        if (name := row.pop("name", None)) is None:
            draft.fault(page.place(index, "name"), f"needs a {kind}'s name")
            continue
        at = draft.define(kind, name, spellings)
        if first_rows.setdefault(at, index) != index:
            cause = f'"{name}" is in row {page.table.rows[first_rows[at]]} too'
            draft.fault(page.place(index, "name"), cause)
        record = draft.records(kind)[at]
        if kind == "station" and not {"machines", "delay"} & {*record, *row}:
            draft.note("With no count of machines, a station has one", name)
        update(record, completed(row, record, partial(draft.note, subject=name)))
        draft.origins[kind, at] = origin(page, sheet, index)


def update(record: Record, row: Record) -> None:
    """None takes a key out. A distribution is replaced whole."""
    for key, value in row.items():
        if value is None:
            record.pop(key, None)
        elif isinstance(value, dict) and "dist" not in value:
            update(record.setdefault(key, {}), value)
        else:
            record[key] = value


def add_listed(page: Page, sheet: Sheet, draft: Draft) -> None:
    """Rows that are added to a list of the study, or of the station or product that they name."""
    owners = page.names_filled_down(sheet.owner.key, draft) if sheet.owner else []
    for index, row in enumerate(rows_of(page, sheet, draft)):
        path: KeyPath = sheet.place
        holder = draft.tables
        if sheet.owner:
            kind, name = sheet.place[0], owners[index]
            if kind in ("calendar", "scenario") and name:
                draft.define(kind, name, owners)
            if (at := draft.require(kind, name, page.place(index, kind))) is None:
                continue
            path, holder = (kind, at, sheet.place[1]), draft.records(kind)[at]
        elif sheet is sheets.LOTS:
            holder = draft.tables.setdefault("snapshot", {})
            _number_step(row, draft, page.place(index, "step"))
        if row.get("days") == sheets.NO_SHIFTS or (sheet is sheets.WHAT_IF and not row):
            continue
        where = f"{sheet.name} row {page.table.rows[index]}"
        row = completed(row, {}, partial(draft.note, subject=where))
        if sheet is sheets.BILL:
            bill, component = holder.setdefault(sheet.place[-1], {}), row.get("component", "")
            if component in bill:
                draft.fault(page.place(index, "component"), "is listed twice for this product")
            bill[component] = row.get("units", "")
            draft.origins[*path, component] = origin(page, sheet, index)
        else:
            items = holder.setdefault(sheet.place[-1], [])
            draft.origins[*path, len(items)] = origin(page, sheet, index)
            items.append(row.get("day", "") if sheet is sheets.HOLIDAYS else row)
        draft.origins.setdefault(path, origin(page, sheet, index))


def _number_step(lot: Record, draft: Draft, place: str) -> None:
    """A lot's step goes by the numbers of the routes' sheet, such as 10, 20, 30."""
    numbers = draft.step_numbers.get(lot.get("product", ""))
    if numbers and "step" in lot:
        if lot["step"] not in numbers:
            draft.fault(place, f'the route of "{lot["product"]}" has no step {lot["step"]:g}')
        lot["step"] = numbers.get(lot["step"], 1)
