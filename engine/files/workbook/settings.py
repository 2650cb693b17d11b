"""Reads the sheet of settings, which has a row for each where other sheets have a column."""

from typing import Any

from engine.errors import InputError
from engine.files.workbook.cells import in_own_unit, text_values
from engine.files.workbook.columns import Cell, Column
from engine.files.workbook.draft import Draft, fixed
from engine.files.workbook.forms import field_of
from engine.files.workbook.names import bare, unquoted
from engine.files.workbook.page import Page, present
from engine.files.workbook.records import put
from engine.files.workbook.sheets import SETTINGS
from engine.tables.form import Kind, Question


def merge_settings(page: Page, draft: Draft) -> None:
    known = {bare(name): column for column in SETTINGS.columns for name in field_of(column).names}
    rows = zip(page.names("setting"), page.table.texts("value"), strict=True)
    for index, (label, text) in enumerate(rows):
        column = known.get(bare(label)) or known.get(bare(label.partition("(")[0]))
        place = page.place(index, "value")
        if column is None:
            draft.note("Settings that are not known, and not used", f'"{label}"')
        elif column.path in draft.origins:
            draft.fault(page.place(index, "setting"), f'"{label}" is set in an earlier row too')
        elif text:
            draft.origins[column.path] = fixed(place)
            try:
                put(draft.tables, column.path, _value(text, label, column, page, draft))
            except Question:
                raise
            except InputError as error:
                draft.fault(place, error.faults[0].cause)
    draft.check()


def _value(text: str, label: str, column: Column, page: Page, draft: Draft) -> Any:
    if column.cell is Cell.NAME:
        return unquoted(text)
    if column.cell not in (Cell.NUMBER, Cell.DAYS, Cell.HOURS):
        return text_values(page, column, [text])[0]
    try:
        numbers = present([float(text)])  # no setting is large enough to have thousands
    except ValueError:
        numbers = present(page.decided([text], Kind.NUMBER, label).numbers("value").tolist())
    number = next(iter(in_own_unit(numbers, column, label, draft)), None)
    if (
        number is None
        or not 0 <= number < 1e9
        or (not number and column.key.endswith("period_days"))
    ):
        raise InputError(f'"{text}" is not a possible value of {column.header}')
    return number
