"""A report's tables as CSV that Excel opens as it is meant."""

import csv
import io
import re

from engine.errors import InputError
from engine.export.report import Cell, Report, Table
from engine.export.tables import summary_table

_FORMULA = r"\s*[=+\-@＝＋－＠].*|[\t\r\n].*"
# A spreadsheet would turn these into something else: 007, 1E5, 3-4, 1.10 and MAR1.
_MONTH = "jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec"
_CONVERTED = rf"0\d+|\d{{12,}}|\d+e[+-]?\d+|\d+([-/.,:]\d+)+|({_MONTH})[- ]?\d+|true|false"
_NOT_LEFT_ALONE = re.compile(f"{_FORMULA}|{_CONVERTED}", re.I | re.S)


def checked_separator(separator: str | None, decimal: str) -> str:
    """With a decimal comma, the separator is a semicolon unless one is given."""
    if decimal not in (".", ","):
        raise InputError(f'the decimal mark must be "." or ",", not "{decimal}"')
    separator = (";" if decimal == "," else ",") if separator is None else separator
    if separator not in (",", ";", "\t", "|"):
        raise InputError(f'the separator must be ",", ";", "|" or a tab, not "{separator}"')
    if separator == decimal:
        raise InputError("the separator and the decimal mark cannot both be a comma")
    return separator


def csv_files(report: Report, separator: str | None, decimal: str) -> dict[str, bytes]:
    """By file name."""
    separator = checked_separator(separator, decimal)
    return {
        f"{table.name.lower().replace(' ', '-')}.csv": _content(table, separator, decimal)
        for table in (summary_table(report), *report.tables.values())
    }


def _content(table: Table, separator: str, decimal: str) -> bytes:
    def written(cell: Cell) -> str:
        if isinstance(cell, str):
            return f"'{cell}" if _NOT_LEFT_ALONE.fullmatch(cell) else cell
        if isinstance(cell, float):
            return f"{cell + 0.0:.15g}".replace(".", decimal)
        return "" if cell is None else str(cell)

    def line(cells: list[str]) -> str:
        # Where another separator is expected, one inside a name must not start a new cell.
        risky = any(re.search(r"[,;\t|]\s*[=+\-@]", cell) for cell in cells)
        text = io.StringIO()
        csv.writer(
            text, delimiter=separator, quoting=csv.QUOTE_ALL if risky else csv.QUOTE_MINIMAL
        ).writerow(cells)
        return text.getvalue()

    rows = [[column.heading for column in table.columns], *table.rows]
    # Without a byte order mark, Excel reads the system's code page.
    return "".join(line([written(cell) for cell in row]) for row in rows).encode("utf-8-sig")
