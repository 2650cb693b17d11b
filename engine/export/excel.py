"""A report as an Excel workbook. Text is only ever written as text, never as a formula."""

import datetime as dt
import io
from functools import cache
from typing import Any

import xlsxwriter

from engine.errors import InputError
from engine.export.excel_charts import native_chart
from engine.export.report import RED, Cell, Report, Table, Unit, interval
from engine.files.workbook.writing import HEADER_STYLE, ExactNumber, write_text

_FORMATS = {
    Unit.TEXT: "@",
    Unit.DATE: "yyyy-mm-dd",
    Unit.COUNT: "#,##0",
    Unit.LOTS: "#,##0.00",
    Unit.MONEY: "#,##0.00",
    Unit.SHARE: "0.0%",
}
_UNITS = {Unit.MONEY: " ($)", Unit.LOTS: "", Unit.SHARE: ""}
_NARROWEST, _WIDEST = 12, 60
_SUMMARY_WIDTHS = (38, 16, 18, 18)
_LINE_POINTS, _CHART_PIXELS = 15, 330
_FIRST_EXCEL_DATE = dt.date(1900, 3, 1)


def workbook_bytes(report: Report) -> bytes:
    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        style = cache(lambda **keys: book.add_format(keys))
        summary = book.add_worksheet("Summary")
        _summarise(summary, report, style)
        for table in report.tables.values():
            _fill(book.add_worksheet(table.name), table, style)
        for at, chart in enumerate(report.charts.values()):
            place = {"y_offset": at * _CHART_PIXELS + 8, "description": chart.title}
            place["object_position"] = 3  # rows of wrapped text must not stretch it
            summary.insert_chart(0, len(_SUMMARY_WIDTHS) + 1, native_chart(book, chart), place)
    return content.getvalue()


def _summarise(page: Any, report: Report, style: Any) -> None:
    def paragraph(row: int, text: str, size: int = 11, **look: object) -> None:
        wrapped = style(text_wrap=True, valign="top", font_size=size, **look)
        page.merge_range(row, 0, row, len(_SUMMARY_WIDTHS) - 1, "", wrapped)
        page.write_string(row, 0, text, wrapped)
        # Excel does not fit a row to merged cells.
        lines = 1 + len(text) * size // (11 * sum(_SUMMARY_WIDTHS))
        page.set_row(row, _LINE_POINTS * lines * size / 11 + 3)

    page.hide_gridlines(2)
    page.fit_to_pages(1, 1)
    for at, width in enumerate((*_SUMMARY_WIDTHS, 3)):
        page.set_column(at, at, width)
    paragraph(0, report.title, 14, bold=True)
    for row, caution in enumerate(report.cautions, start=1):
        paragraph(row, f"Caution: {caution}", font_color=RED, bold=True)
    row = len(report.cautions) + 2
    page.write_string(row, 0, "Figure", style(**HEADER_STYLE))
    headings = ("Value", "95% interval from", "95% interval to")
    page.write_row(row, 1, headings, style(**HEADER_STYLE, align="right"))
    for figure in (*report.figures, *report.risk):
        row += 1
        page.write_string(row, 0, figure.name + _UNITS[figure.unit])
        for at, value in enumerate(interval(figure.value), start=1):
            _write(page, row, at, value, style(num_format=_FORMATS[figure.unit]))
    for below, remark in enumerate(report.remarks, start=row + 2):
        paragraph(below, remark)


def _fill(page: Any, table: Table, style: Any) -> None:
    page.freeze_panes(1, table.keys)
    page.set_row(0, 2 * _LINE_POINTS + 2)
    page.repeat_rows(0)
    page.repeat_columns(0, table.keys - 1)
    page.set_landscape()
    for at, (heading, unit) in enumerate(table.columns):
        cells = [row[at] for row in table.rows]
        if unit is Unit.LOTS and not any(isinstance(x, float) and x % 1 for x in cells):
            unit = Unit.COUNT
        look = style(num_format=_FORMATS[unit], indent=int(unit is Unit.TEXT))
        width = max(_NARROWEST, len(heading) // 2 + 6, *(_width(cell) + 3 for cell in cells))
        page.set_column(at, at, min(width, _WIDEST))
        side = {"align": "left", "indent": 1} if unit is Unit.TEXT else {"align": "right"}
        failed = page.write_string(0, at, heading, style(**HEADER_STYLE, **side))
        if failed or any(_write(page, row, at, x, look) for row, x in enumerate(cells, start=1)):
            raise InputError(f'"{table.name}" has more than a spreadsheet can hold; export CSV')
    last = len(table.rows), len(table.columns) - 1
    if table.name in ("Release list", "Purchases"):
        page.autofilter(0, 0, *last)
    if table.name == "Loads" and table.rows:
        overloaded = {"type": "cell", "criteria": ">", "value": 1}
        overloaded["format"] = style(font_color=RED, bold=True)
        for first, end in ((2, 2), (4, last[1])):
            page.conditional_format(1, first, last[0], end, overloaded)


def _write(page: Any, row: int, at: int, cell: Cell, look: Any) -> int:
    """0 if the cell fitted."""
    if cell is None:
        return 0
    if isinstance(cell, dt.date) and cell >= _FIRST_EXCEL_DATE:
        return page.write_datetime(row, at, cell, look)
    if isinstance(cell, str | dt.date):
        return write_text(page, row, at, str(cell), look)
    return page.write_number(row, at, ExactNumber(cell), look)


def _width(cell: Cell) -> int:
    return len(f"{cell:,.2f}" if isinstance(cell, float) else str(cell))
