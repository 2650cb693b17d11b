"""Writes a study as a workbook that a planner can edit and import again."""

import datetime as dt
import io
from typing import Any

from engine.disk import FilePath, write_bytes
from engine.errors import InputError
from engine.files.workbook import sheets
from engine.files.workbook.columns import Cell, Column
from engine.files.workbook.layout import Grid, grids
from engine.study import Study

_ADVICE = (
    "Edit these sheets, then import the workbook in Fabplan to get the fab back.",
    "An empty cell means the default. Rows and columns may be added, and columns moved.",
    'A time is in the unit of its header. A cell may name its own, as in "1.5 h".',
    "A name in double quotes is kept exactly, spaces and all.",
)
_NAMES_ON = {"station": sheets.STATIONS, "product": sheets.PRODUCTS, "component": sheets.COMPONENTS}
_TEXT = (Cell.NAME, Cell.CLOCK, Cell.WEEKDAYS)
HEADER_STYLE = {"bold": True, "text_wrap": True, "valign": "top", "bg_color": "#DDE6F0"}
_SPARE_ROWS = 500
_NARROWEST, _WIDEST = 11, 40


class ExactNumber(float):
    """XlsxWriter formats 16 digits, and some numbers need 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return repr(float(self)).upper()


def write_text(page: Any, row: int, at: int, text: str, *style: Any) -> int:
    """0 if it fitted. XlsxWriter would take a text inside <r> and </r> for markup of its own."""
    if text.startswith("<r>") and text.endswith("</r>"):
        return page.write_rich_string(row, at, text[:1], text[1:2], text[2:], *style)
    return page.write_string(row, at, text, *style)


def write_workbook(study: Study, path: FilePath, *, everything: bool = False) -> list[str]:
    """Write an xlsx file, and give the names of its sheets.

    `everything` adds the sheets and columns of features that the fab does not use.
    """
    import xlsxwriter  # only an export pays for loading it

    content, every = io.BytesIO(), grids(study, everything)
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        styles = {
            "title": book.add_format({"bold": True, "font_size": 14}),
            "header": book.add_format(HEADER_STYLE),
            "header of figures": book.add_format(HEADER_STYLE | {"align": "right"}),
            "text": book.add_format({"num_format": "@"}),
            "date": book.add_format({"num_format": "yyyy-mm-dd"}),
        }
        _read_me(book.add_worksheet(sheets.READ_ME), study, every, styles)
        for grid in every:
            page = book.add_worksheet(grid.sheet.name)
            if not _fill(page, grid, styles):
                raise InputError(f"{grid.sheet.name} has more than a spreadsheet can hold", path)
            _offer_choices(page, grid, [each.sheet for each in every])
    write_bytes(content.getvalue(), path)
    return [sheets.READ_ME, *(grid.sheet.name for grid in every)]


def _read_me(page: Any, study: Study, every: list[Grid], styles: dict[str, Any]) -> None:
    page.hide_gridlines(2)
    page.set_column(0, 0, 24)
    page.set_column(1, 1, 76)
    write_text(page, 0, 0, study.name, styles["title"])
    for row, line in enumerate(_ADVICE, start=2):
        page.write_string(row, 0, line)
    top = len(_ADVICE) + 3
    page.write_row(top, 0, ("Sheet", "What it holds"), styles["header"])
    for row, grid in enumerate(every, start=top + 1):
        page.write_url(row, 0, f"internal:'{grid.sheet.name}'!A1", string=grid.sheet.name)
        page.write_string(row, 1, grid.sheet.about)


def _fill(page: Any, grid: Grid, styles: dict[str, Any]) -> bool:
    """Whether every cell fitted."""
    page.freeze_panes(1, 2 if grid.sheet is sheets.PLANS else 1)
    page.set_row(0, 48 if any(len(column.header) > 24 for column in grid.columns) else 32)
    failed = False
    for at, column in enumerate(grid.columns):
        cells = [row[at] if at < len(row) else None for row in grid.rows]
        longest = max((len(cell) for cell in cells if isinstance(cell, str)), default=0)
        width = max(_NARROWEST, longest + 2, len(column.header) // 2 + 4)
        # What is typed later in a column of names stays text too.
        is_text = column.cell in _TEXT and not column.derived and grid.sheet is not sheets.SETTINGS
        page.set_column(at, at, min(width, _WIDEST), styles["text"] if is_text else None)
        has_figures = not longest and any(cell is not None for cell in cells)
        page.write_string(
            0, at, column.header, styles["header of figures" if has_figures else "header"]
        )
        for row, cell in enumerate(cells, start=1):
            if isinstance(cell, str):
                failed |= bool(write_text(page, row, at, cell))
            elif isinstance(cell, dt.date):
                failed |= bool(page.write_datetime(row, at, cell, styles["date"]))
            elif cell is not None:
                number = ExactNumber(cell) if isinstance(cell, float) else cell
                failed |= bool(page.write_number(row, at, number))
    return not failed


def _offer_choices(page: Any, grid: Grid, present: list[Any]) -> None:
    def offer(column: Column, first: int, last: int, at: int) -> None:
        source: Any = ["yes", "no"] if column.cell is Cell.FLAG else list(column.choices)
        if _NAMES_ON.get(column.refers) in present:
            source = f"='{_NAMES_ON[column.refers].name}'!$A$2:$A$10000"
        if source:
            strict = column.cell in (Cell.WORD, Cell.FLAG)
            rule = {"validate": "list", "source": source, "show_error": strict}
            page.data_validation(first, at, last, at, rule)

    if grid.sheet is sheets.SETTINGS:
        by_header = {column.header: column for column in sheets.SETTINGS.columns}
        for row, (header, _) in enumerate(grid.rows, start=1):
            offer(by_header[header], row, row, 1)
    for at, column in enumerate(grid.columns):
        offer(column, 1, len(grid.rows) + _SPARE_ROWS, at)
