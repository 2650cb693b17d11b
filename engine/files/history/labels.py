"""Periods by their labels: 2026-W01, Jan-26, 2026-01, Q1 2026, Week 7, or just a number."""

import datetime as dt
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from engine.demand.period import DAY, MONTH, WEEK, Period
from engine.files.history.form import words
from engine.tables.months import month_named

QUARTER, YEAR = Period.of("quarter"), Period.of("year")
_UNITS = {
    WEEK: "w|wk|ww|cw|kw|week|weeks|woche|semaine|semana|yearweek",
    MONTH: "m|month|months|monat|mois|mes|yearmonth",
    QUARTER: "q|qtr|quarter|quartal",
    YEAR: "y|yr|year|jahr",
    DAY: "d|day|days|tag",
    None: "p|t|per|period|periode",
}
_UNIT_BY_WORD = {word: unit for unit, names in _UNITS.items() for word in names.split("|")}
_MONTH_AND_NUMBER = re.compile(r"(\d\d?)\W*[^\W\d]{3,}\W*|[^\W\d]{3,}\W*(\d\d?)")
_YEARS = range(1900, 2200)


class Label(NamedTuple):
    unit: Period | None
    year: int | None
    number: int


def unit_named(header: str) -> Period | None:
    """The period that a header such as "ISO week" speaks of."""
    named = {_UNIT_BY_WORD.get(word) for word in words(header).split() if len(word) > 1}
    return next((unit for unit in _UNITS if unit in named), None)


def parse_label(text: str) -> Label | None:
    if re.fullmatch(r"\d+[.,]0", text):  # a whole number that went through a float
        text = text[:-2]
    parts = re.findall(r"[0-9]+|[^\W\d_]+", text.casefold())
    digits = [part for part in parts if part.isdecimal()]
    letters = [part for part in parts if not part.isdecimal() and part not in ("fy", "cy")]
    if len(letters) > 1 or len(digits) > 2 or any(len(part) > 6 for part in digits):
        return None
    if letters and (month := month_named(letters[0])):
        year = _year(digits[0]) if len(digits) == 1 else None
        return None if digits and not year else Label(MONTH, year, month)
    if not digits or (letters and letters[0] not in _UNIT_BY_WORD):
        return None
    unit = _UNIT_BY_WORD[letters[0]] if letters else None
    if len(digits) == 1:
        number = int(digits[0])
        if number // 100 in _YEARS and 1 <= number % 100 <= 53:
            return Label(unit, *divmod(number, 100))
        return Label(unit, None, number)
    # The year has four digits, or else it is the one that the letter does not lead.
    if len(digits[1]) == 4 or (len(digits[0]) != 4 and parts[:1] == letters):
        digits.reverse()
    year = _year(digits[0]) if letters or len(digits[0]) == 4 else None
    return Label(unit, year, int(digits[1])) if year and len(digits[1]) <= 2 else None


def common_unit(labels: Sequence[Label], header: str = "") -> Period | None:
    """What the labels say, or else their header, or else the size of the numbers in a year."""
    if unit := next((each.unit for each in labels if each.unit), unit_named(header)):
        return unit
    if all(each.year for each in labels):
        most = max(each.number for each in labels)
        return WEEK if most > 13 else MONTH if most <= 12 else None
    return YEAR if all(each.number in _YEARS for each in labels) else None


def are_days(texts: Iterable[str], months: Sequence[Label]) -> bool:
    """Whether what reads as months and years, like Jan-12, is days that have no year."""
    found = [found for text in texts if (found := _MONTH_AND_NUMBER.fullmatch(text))]
    numbers = [each[1] or each[2] for each in found]
    counted = [12 * each.year + each.number for each in months if each.year]
    if not (numbers and counted) or max(map(int, numbers)) > 31:
        return False
    return min(map(len, numbers)) == 1 or max(counted) - min(counted) > 6 * len(counted)


def first_day(unit: Period, year: int, number: int) -> dt.date | None:
    """None if the year has no such period. Weeks are ISO's; a 53rd may be next year's first."""
    if year not in _YEARS or not 1 <= number <= (53 if unit == WEEK else round(366 / unit.days)):
        return None
    start = dt.date.fromisocalendar(year, 1, 1) if unit == WEEK else dt.date(year, 1, 1)
    return unit.starts(start, np.array([number - 1]))[0].item()


def iso_years(years: np.ndarray, weeks: np.ndarray) -> np.ndarray:
    """Puts right the calendar's year beside an ISO week, which rows in order of time give away.

    30 December 2024 is in week 1 of 2025, but a spreadsheet's YEAR gives 2024.
    """
    changes = np.concatenate([[True], (np.diff(years) != 0) | (np.diff(weeks) != 0)])
    year, week = years[changes], weeks[changes]
    mended = year.copy()
    for order in (slice(None), slice(None, None, -1)):
        y, w, new = year[order], week[order], mended[order]
        turn = (y[2:] == y[:-2] + 1) & (w[:-2] >= 51) & (w[2:] <= 2)
        new[1:-1][turn & (w[1:-1] == 1) & (y[1:-1] == y[:-2])] += 1
        new[1:-1][turn & (w[1:-1] >= 52) & (y[1:-1] == y[2:])] -= 1
    return mended[np.cumsum(changes) - 1]


def unwrapped(numbers: np.ndarray, groups: np.ndarray) -> np.ndarray:
    """Weeks or months that have no year, counted on past its end: 51, 52, 1 gives 51, 52, 53.

    Each group, which is a product, has its own run of rows.
    """
    used = np.unique(numbers)
    most = int(used[-1])
    if most not in (4, 12, 13, 52, 53) or used[0] != 1:
        return numbers
    if np.diff(used).max() > max(most // 4, 2):  # under a year, so the rows' order is no matter
        return np.where(numbers <= used[np.diff(used).argmax()], numbers + most, numbers)
    order = np.argsort(groups, kind="stable")
    counted = numbers.copy()
    for rows in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        run = numbers[rows]
        steps = np.diff(run)
        way = 1 if (steps == 1).sum() >= (steps == -1).sum() else -1
        turns = way * steps < -most / 2
        if (way * steps[~turns] >= 0).all():
            lengths = np.maximum(np.maximum(run[:-1], run[1:]), 52 if most > 13 else most)
            shifts = way * np.concatenate([[0], np.cumsum(turns * lengths)])
            counted[rows] = run + shifts - shifts.min()
    return counted


def _year(digits: str) -> int | None:
    if len(digits) == 2:
        return int(digits) + (2000 if int(digits) < 70 else 1900)
    return int(digits) if int(digits) in _YEARS else None
