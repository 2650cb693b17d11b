"""When each row, or each column, of a history is."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from engine.demand.period import DAY, MONTH, WEEK, Period
from engine.errors import InputError
from engine.files.history.cells import is_serial_day, looks_like_date
from engine.files.history.labels import (
    YEAR,
    Label,
    are_days,
    common_unit,
    first_day,
    iso_years,
    parse_label,
    unwrapped,
)
from engine.tables.form import Choices, Field, Form, Kind, Pasted, Question
from engine.tables.reader import read_table

_EPOCH = dt.date(1970, 1, 1)
_HEADERS = Form("headers", (Field("date", "Date", Kind.MOMENT, ("date",), required=True),))


@dataclass(frozen=True)
class Stamps:
    values: np.ndarray
    """Days since 1970 if dated, and otherwise period numbers. NaN where there is none."""
    dated: bool = False
    period: Period | None = None
    """Where labels name it. Dates alone leave it open."""
    ending: bool = False
    """The dates are those on which periods end."""
    notes: tuple[str, ...] = ()

    def at(self, index: np.ndarray) -> "Stamps":
        return replace(self, values=self.values[index])


def stamps_of_moments(moments: np.ndarray, ending: bool = False) -> Stamps:
    days = moments.astype("datetime64[D]")
    return Stamps(np.where(np.isnat(days), np.nan, days.astype(float)), True, ending=ending)


def stamps_of_labels(
    texts: np.ndarray,
    header: str = "",
    years: np.ndarray | None = None,
    groups: np.ndarray | None = None,
) -> Stamps | None:
    """None unless most texts are labels. `years` and `groups` (products) go with the texts."""
    codes, distinct = pd.factorize(texts)
    labels = _of_one_kind([parse_label(text) for text in distinct])
    known = [label for label in labels if label]
    if 2 * len(known) <= np.count_nonzero(distinct != "") or not known:
        return None
    unit = common_unit(known, header)
    if unit == MONTH and are_days(distinct, known):
        return None
    number = np.array([label.number if label else -1 for label in labels])[codes]
    year = np.array([(label and label.year) or 0 for label in labels])[codes]
    if unit == YEAR and not year.any() and number.max() >= 1900:
        year, number = number, np.sign(number)
    elif unit in (WEEK, MONTH) and not year.any() and all(map(_is_year_and_number, known)):
        year, number = 2000 + number // 100, np.where(number < 0, -1, number % 100)
    elif years is not None and not year.any():
        year = np.nan_to_num(years).astype(int)
        unit = unit or common_unit([label._replace(year=1) for label in known])

    values = np.full(len(texts), np.nan)
    if not year.any():
        has = number >= 0
        groups = np.zeros(len(texts), int) if groups is None else groups
        values[has] = unwrapped(number[has], groups[has])
        return Stamps(values, period=unit)
    has = (number >= 0) & (year > 0)
    year, number = year[has], number[has]
    if unit is None:  # such as 13 periods a year
        values[has] = (year - year.min()) * number.max() + number
        return Stamps(values)
    values[has], notes = _days(unit, iso_years(year, number) if unit == WEEK else year, number)
    return Stamps(values, True, None if unit == DAY else unit, notes=notes)


def stamps_of_headers(headers: list[str], choices: Choices) -> Stamps | None:
    """None unless most headers are dates or labels."""
    dates = np.array([looks_like_date(header) or is_serial_day(header) for header in headers])
    if 2 * dates.sum() <= len(headers):
        return stamps_of_labels(np.array(headers, object))
    # As a column, they are judged together, like any other dates.
    text = "\n".join(["date", *np.array(headers)[dates]])
    as_column = Choices(header_row=1, delimiter="\t", date_order=choices.date_order)
    moments = np.full(len(headers), "NaT", "datetime64[ms]")
    try:
        column = read_table(Pasted(text), _HEADERS, as_column)
    except Question as asked:
        raise Question(f"in the header, {asked.cause}", asked.choice, asked.options) from None
    except InputError as error:
        raise InputError(f"in the header, {error.faults[0].cause}") from None
    moments[np.flatnonzero(dates)[column.rows - 2]] = column.moments("date")
    return stamps_of_moments(moments)


def _of_one_kind(labels: list[Label | None]) -> list[Label | None]:
    """Among months, "Q1" and "2026" are subtotals."""
    kinds = Counter((label.unit, bool(label.year)) for label in labels if label)
    usual = max(kinds, key=kinds.__getitem__, default=None)

    def fits(label: Label) -> bool:
        kind = (label.unit, bool(label.year))
        return kind == usual or (kind == (None, True) and bool(usual and usual[1]))

    return [each if each and fits(each) else None for each in labels]


def _is_year_and_number(label: Label) -> bool:
    """As work week 2601 is."""
    return 1500 < label.number < 7000 and 1 <= label.number % 100 <= 53


def _days(unit: Period, year: np.ndarray, number: np.ndarray) -> tuple[np.ndarray, tuple[str, ...]]:
    codes, pairs = pd.factorize(year * 1000 + np.minimum(number, 999))
    days, notes = [], ["Weeks were taken as ISO weeks, from Monday."] if unit == WEEK else []
    for in_year, at in (divmod(pair, 1000) for pair in pairs.tolist()):
        day = first_day(unit, in_year, at)
        days.append((day - _EPOCH).days if day else np.nan)
        if day and unit == WEEK and day.isocalendar().year > in_year:
            notes.append(f"{in_year} has no week 53, so that was added to week 1 of {in_year + 1}.")
    return np.array(days, float)[codes], tuple(notes)
