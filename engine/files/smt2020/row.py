"""A row of an AutoSched table, and the study tables that are made from one."""

import datetime as dt
import math
from collections.abc import Mapping
from functools import lru_cache
from typing import Any, TypeVar

from engine.errors import Fault, InputError
from engine.study.fields import number, shown, suggestion, whole
from engine.tables.form import Choices
from engine.tables.moments import moments_in
from engine.tables.numbers import certain_number
from engine.tables.numbers import number as read_number
from engine.tables.units import MINUTES_IN, unit_named

T = TypeVar("T")

_MOST = 1e15


class Row:
    """Remembers which cells were read, so that all others can be reported."""

    def __init__(self, file: str, line: int, cells: dict[str, str], decimal: str = ".") -> None:
        self.file, self.line, self.cells, self.decimal = file, line, cells, decimal
        self.unread = {column for column, text in cells.items() if text}
        self.used = False

    def place(self, column: str = "") -> str:
        return f"{self.file}, row {self.line}" + (f", {column}" if column else "")

    def fault(self, column: str, cause: str) -> InputError:
        return InputError([Fault(self.place(column), cause)])

    def peek(self, column: str) -> str:
        return self.cells.get(column.upper(), "")

    def skip(self, *columns: str) -> None:
        """For cells that say nothing new, or that have a note of their own. By default, all."""
        self.unread.difference_update([name.upper() for name in columns] or self.cells)
        self.used = True

    def text(self, column: str) -> str:
        self.skip(column)
        return self.peek(column)

    def word(self, column: str) -> str:
        return self.text(column).casefold()

    def required(self, column: str) -> str:
        if text := self.text(column):
            return text
        missing = column.upper() not in self.cells
        raise self.fault(
            column, "is needed, but there is no such column" if missing else "is empty"
        )

    def lookup(self, column: str, known: Mapping[str, T], what: str) -> T:
        name = self.required(column)
        if name not in known:
            raise self.fault(column, f"{shown(name)} is not {what}{suggestion(name, known)}")
        return known[name]

    def number(self, column: str, default: float | None = None, most: float = _MOST) -> float:
        if default is not None and not self.text(column):
            return default
        text = self.required(column)
        try:
            value = self._parsed(text)
            return number(0, most)(int(value) if value.is_integer() else value)
        except ValueError as error:
            raise self.fault(column, str(error)) from None

    def count(self, column: str, default: int | None = None, least: int = 1) -> int:
        if default is not None and not self.text(column):
            return default
        text = self.required(column)
        try:
            value = self._parsed(text)
            return whole(least, int(_MOST))(int(value) if value.is_integer() else value)
        except ValueError as error:
            raise self.fault(column, str(error)) from None

    def minutes(self, column: str, unit_column: str, default: float | None = None) -> float:
        amount = self.number(column, default)
        if not amount:
            self.skip(unit_column)
            return 0.0
        unit = self.required(unit_column)
        if (known := unit_named(unit)) is None:
            cause = f"{shown(unit)} is not a unit of time; use sec, min, hr, day or week"
            raise self.fault(unit_column, cause)
        return tidy(amount * MINUTES_IN[known])

    def moment(self, column: str) -> dt.datetime | None:
        if not (text := self.text(column)):
            return None
        if (moment := _moment(text)) is None:
            cause = f"must be a date with the month first, as 01/31/18 06:00:00, not {shown(text)}"
            raise self.fault(column, cause)
        return moment

    def _parsed(self, text: str) -> float:
        """AutoSched writes no thousands marks, so 1,234 is in doubt unless the file settles it."""
        in_doubt = "%" in text or (self.decimal == "." and "," in text)
        value = certain_number(text) if in_doubt else read_number(text, self.decimal)
        if math.isnan(value):
            hint = "; write it like 1234.5" if text[0].isdigit() and "," in text else ""
            raise ValueError(f"must be a number, not {shown(text)}{hint}")
        return value


class Traced(dict[str, Any]):
    """A table of the study that knows its row, and the column behind each of its keys."""

    def __init__(self, row: Row, columns: Mapping[str, str], /, **keys: Any) -> None:
        super().__init__({key: value for key, value in keys.items() if value is not None})
        self.row, self.columns = row, columns


def tidy(value: float) -> float:
    """Without the noise that a change of unit leaves in the last digits."""
    return float(f"{value:.10g}")


@lru_cache(maxsize=1024)
def _moment(text: str) -> dt.datetime | None:
    """AutoSched has the month first. With dots, as a spreadsheet may save it, the day is."""
    order = "dmy" if "." in text[:3] else "mdy"
    moment: dt.datetime | None = moments_in([text], Choices(date_order=order))[0].item()
    return moment
