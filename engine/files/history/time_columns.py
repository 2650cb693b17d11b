"""Finds the columns that say when a row is: a date, a period's label, or a year and a week."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.errors import InputError
from engine.files.history.cells import HEADER_ADVICE, Cells, is_serial_day, looks_like_date
from engine.files.history.form import is_usual, words
from engine.files.history.labels import parse_label
from engine.files.history.stamps import Stamps, stamps_of_labels, stamps_of_moments

_MOST_PIVOT_ROWS = 20_000
_COUNTERS = {"", "t", "n", "i", "no", "nr", "id", "index", "unnamed 0", "step", "obs", "row"}


class TimeColumns(NamedTuple):
    key: str
    dates: bool = False
    year: str | None = None
    day: str | None = None
    """Of the month, where `key` holds the month."""

    @property
    def keys(self) -> list[str]:
        return [key for key in (self.year, self.key, self.day) if key]


def find_time(cells: Cells) -> TimeColumns | None:
    year = "year" if cells.is_sure("year") else None
    fields = [key for key in ("date", "period") if key in cells.table and cells.sample(key)]
    for key in sorted(fields, key=lambda key: not cells.is_chosen(key)):
        sure = cells.is_sure(key)
        if cells.holds_dates(key) or (sure and cells.mostly(key, is_serial_day)):
            return TimeColumns(key, dates=True)
        if cells.mostly(key, parse_label if sure else _is_plain_label) or (
            year and _counts(cells, key)
        ):
            if month := _month_of_weeks(cells, key):
                return TimeColumns(month, year=year)
            days = (each for each in cells.keys if words(cells.header(each)) in ("day", "tag"))
            monthly = year and _is_month(cells, key)
            return TimeColumns(key, year=year, day=next(days, None) if monthly else None)
        if sure and key == "date":
            return TimeColumns(key, dates=True)  # the table's reader knows more, or names the fault
    if not (cells.may_be("date") and cells.may_be("period")):
        return None
    free = [key for key in cells.keys if key != "product" or not cells.is_sure(key)]
    if key := next(filter(cells.holds_dates, free), ""):
        return TimeColumns(key, dates=True)
    if key := next((key for key in free[:3] if cells.mostly(key, _is_plain_label)), ""):
        return TimeColumns(key, year=year)
    if year:
        return TimeColumns(year)
    return TimeColumns(free[0]) if len(free) > 1 and _is_counter(cells, free[0]) else None


def is_second_header(cells: Cells) -> bool:
    """Whether the first row names periods, as months do under a header of years."""
    if not 1 < len(cells.table) <= _MOST_PIVOT_ROWS:
        return False
    labels = [key for key in cells.keys if _is_plain_label(cells.texts(key)[0])]
    above_figures = [key for key in labels if not _is_plain_label(cells.texts(key)[1])]
    return len(above_figures) > max(len(cells.keys) / 2, 2)


def is_about_time(cells: Cells, key: str) -> bool:
    """Such as a month beside the date."""
    usual = any(is_usual(cells.header(key), field) for field in ("date", "period", "year"))
    return usual or cells.holds_dates(key)


def read_years(cells: Cells, key: str) -> np.ndarray:
    """A year may stand only beside its first period, as in a pivot table."""
    codes, texts = pd.factorize(cells.texts(key))
    numbers = np.array([label.number if (label := parse_label(text)) else np.nan for text in texts])
    years = np.where(numbers < 100, numbers + 2000, numbers)[codes]
    return pd.Series(years).ffill().to_numpy()


def read_stamps(cells: Cells, time: TimeColumns, groups: np.ndarray | None = None) -> Stamps:
    table, header = cells.table, cells.header(time.key)
    if time.dates:
        if looks_like_date(header):
            raise InputError(
                f'the header "{header}" is a date like those below it; {HEADER_ADVICE}'
            )
        ending = not {"ending", "end", "ended"}.isdisjoint(words(header).split())
        return stamps_of_moments(table.moments(time.key), ending)
    years = read_years(cells, time.year) if time.year else None
    stamps = stamps_of_labels(cells.texts(time.key), header, years, groups)
    if stamps is None:
        return stamps_of_moments(table.moments(time.key))
    if time.day and cells.holds_numbers(time.day):
        return Stamps(stamps.values + table.numbers(time.day) - 1, dated=True)
    return stamps


def _month_of_weeks(cells: Cells, key: str) -> str | None:
    """The column of months, if weeks are counted within each month."""
    months = [each for each in cells.keys if each != key and _is_month(cells, each)]
    few = months and cells.mostly(key, lambda text: text in set("123456"), 0.99)
    return months[0] if few else None


def _is_month(cells: Cells, key: str) -> bool:
    return words(cells.header(key)) in ("month", "monat")


def _is_plain_label(text: str) -> bool:
    """One that could be neither a quantity nor a product's name such as P1."""
    label = parse_label(text)
    return bool(label and (label.unit or (label.year and not {"-", "/"}.isdisjoint(text))))


def _counts(cells: Cells, key: str) -> bool:
    return cells.mostly(key, lambda text: text.isdecimal() and len(text) <= 2, 0.99)


def _is_counter(cells: Cells, key: str) -> bool:
    """Whether a column numbers the rows. Under a product's name, only 1, 2, 3... over many does."""
    if not cells.mostly(key, lambda text: text.isdecimal() and text == str(int(text)), 0.99):
        return False
    numbers = np.sort(cells.table.numbers(key))
    named = key not in cells.unnamed and words(cells.header(key)) not in _COUNTERS
    return bool(len(numbers) > (5 if named else 1) and numbers[0] <= 1) and bool(
        (np.diff(numbers) == 1).all()
    )
