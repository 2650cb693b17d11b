"""Which period of the horizon a label such as 3, "Week 14", "Jan" or a date stands for."""

import datetime as dt
import math
import re
from itertools import pairwise

from engine.errors import Fault, InputError
from engine.files.workbook.cells import moments, unit_days
from engine.files.workbook.draft import Draft
from engine.files.workbook.names import is_total
from engine.files.workbook.page import Page
from engine.limits import MOST_NAME_LETTERS, MOST_PERIODS
from engine.plurals import counted
from engine.tables.form import Question
from engine.tables.months import MONTH_PATTERN, month_named

_MONTH_NAME = f"({MONTH_PATTERN})"
_WEEK = r"(?:work ?week|week|wk|ww|cw|kw|w)"
_NUMBERED = re.compile(
    rf"(?:({_WEEK})|(month|m)|(day|d)|period|per|p|t)?[ .#_-]*(\d{{1,4}})(?:\.0)?(?: ?\(.*\))?",
    re.I,
)
_YEAR_WEEK = re.compile(rf"(\d{{4}})\W*{_WEEK}\W*(\d\d?)|{_WEEK}\W*(\d\d?)\W+(\d{{4}})", re.I)
_MONTH = re.compile(rf"{_MONTH_NAME}\.?(?:\W*(\d{{4}})|[-'](\d\d))?|(\d{{4}})[-/](\d\d?)", re.I)
_DATE = re.compile(rf"\d[-./ ]+\d\d?[-./ ]+\d|\b{_MONTH_NAME}\b.*\d|^\d{{8}}$", re.I)
_BEFORE_DATE = re.compile(r"^(week (of|starting|commencing|beginning)|w/c)\s*", re.I)
_SERIAL = re.compile(r"([3-7]\d{4})(?:\.0)?")  # a spreadsheet's date that has lost its format
_JOINED = re.compile(r"(20\d\d)([0-5]\d)")  # 202705: a year, and its week or month
_NO_YEAR = re.compile(rf"\d\d?[-. ]+{_MONTH_NAME}|{_MONTH_NAME}\.? \d\d?", re.I)
_SERIAL_ZERO = dt.date(1899, 12, 30)
_LABEL = "Period"
_MONTH_DAYS = 30.0
_UNEVEN_MONTHS = 0.1


def is_period(label: str) -> bool:
    if len(label) > MOST_NAME_LETTERS:
        return False
    whole = (_NUMBERED, _YEAR_WEEK, _MONTH, _SERIAL, _JOINED, _NO_YEAR)
    found = any(each.fullmatch(label) for each in whole) or _DATE.search(label)
    return bool(found) and not is_total(label)


def in_year(label: str, year: str, heading: str) -> str:
    """A week or a month, with its year from another column."""
    if (month := _MONTH.fullmatch(label)) and not any(month.groups()[1:]):
        return f"{label} {year}"
    if found := _NUMBERED.fullmatch(label):
        if found[1] or unit_days(heading) == 7:
            return f"{year}-W{found[4]}"
        if found[2] or unit_days(heading) == _MONTH_DAYS:
            return f"{year}-{found[4]}"
    return label


def positions(labels: list[str], heading: str, page: Page, draft: Draft) -> dict[str, int]:
    """Each label's period, from 0. One before the horizon is negative."""
    try:
        return _positions(list(dict.fromkeys(labels)), heading, page, draft)
    except Question:
        raise
    except InputError as error:
        place = f'column "{heading}"' if heading else "the header"
        causes = (fault.cause.removeprefix(f"{_LABEL}: ") for fault in error.faults)
        raise InputError(Fault(place, cause) for cause in causes) from None


def _positions(labels: list[str], heading: str, page: Page, draft: Draft) -> dict[str, int]:
    numbered = [match for label in labels if (match := _NUMBERED.fullmatch(label))]
    months = [match for label in labels if (match := _MONTH.fullmatch(label))]
    if len(numbered) == len(labels):
        units = (
            d for f in numbered for d, word in zip((7, 30, 1), f.groups(), strict=False) if word
        )
        days = next(units, None) or unit_days(heading)
        _agree_on_length(days, draft)
        found = _by_number([int(each[4]) for each in numbered], days, page, draft)
    elif len(months) == len(labels) and not all(f[2] or f[3] or f[4] for f in months):
        _agree_on_length(_MONTH_DAYS, draft)
        draft.note(page.about(f'"{labels[0]}" is taken as period 1'))
        found = list(range(len(labels)))
    else:
        found = _by_date(_dates(_with_years(labels, heading, page, draft), page), page, draft)
    if max(found) >= 2 * MOST_PERIODS:
        raise InputError(f'"{labels[found.index(max(found))]}" lies too far past the first period')
    return dict(zip(labels, found, strict=True))


def _agree_on_length(days: float | None, draft: Draft) -> None:
    horizon = draft.tables["horizon"]
    if days and "period_days" not in horizon:
        horizon["period_days"] = days
        draft.note(f"A period is taken to last {counted(days, 'day')}, from the periods' labels")
    elif days and not math.isclose(days, horizon["period_days"], rel_tol=_UNEVEN_MONTHS):
        raise InputError(
            f"its periods last {counted(days, 'day')}, but the study's last"
            f" {horizon['period_days']:g}; change the period's length first"
        )


def _by_number(numbers: list[int], days: float | None, page: Page, draft: Draft) -> list[int]:
    if days == 7 and any(a >= 52 and b == 1 for a, b in pairwise(numbers)) and numbers[0] > 1:
        year = max(numbers)
        numbers = [n + year if n < numbers[0] else n for n in numbers]
    first, horizon = min(numbers), draft.tables["horizon"]
    start = horizon.get("start_date")
    if first == 1 or (days != 7 and 1 < first <= horizon.get("periods", 0)):
        origin = 1
    elif (
        days == 7
        and first
        and isinstance(start, dt.date)
        and max(numbers) > horizon.get("periods", 0)
    ):
        week = start.isocalendar().week
        origin = week - 52 if week - first > 26 else week
        draft.note(page.about(f"Weeks are the calendar's: week {week} is period 1"))
    else:
        origin = 1 if first and max(numbers) <= horizon.get("periods", 0) else first
        draft.note(page.about(f"Number {first} is taken as period {first - origin + 1}"))
    return [number - origin for number in numbers]


def _with_years(labels: list[str], heading: str, page: Page, draft: Draft) -> list[str]:
    """Spells out the labels that leave something to the study: 202705, and 4-Jan."""
    horizon = draft.tables["horizon"]
    if all(map(_JOINED.fullmatch, labels)):
        weekly = (unit_days(heading) or horizon.get("period_days", 7)) < 28
        draft.note(
            page.about(f"{labels[0]} is taken as a year and a {'week' if weekly else 'month'}")
        )
        return [f"{label[:4]}-{'W' * weekly}{label[4:]}" for label in labels]
    if not all(map(_NO_YEAR.fullmatch, labels)):
        return labels
    if not isinstance(start := horizon.get("start_date"), dt.date):
        raise InputError(f'"{labels[0]}" has no year; add one, or give the study a start date')
    dates: list[tuple[int, int, int]] = []
    for label in labels:
        month = month_named(re.sub(r"[\W\d]", "", label)) or 1
        # The first lies near the start, and each other one near the one before.
        year, before = dates[-1][:2] if dates else (start.year, start.month)
        dates.append((year + round((before - month) / 12), month, int(re.sub(r"\D", "", label))))
    draft.note(page.about(f'"{labels[0]}" is taken to be in {dates[0][0]}'))
    return [f"{year}-{month:02}-{day:02}" for year, month, day in dates]


def _dates(labels: list[str], page: Page) -> list[dt.date]:
    spelt = [_spelt_out(_BEFORE_DATE.sub("", label)) for label in labels]
    dates = moments(page, spelt, _LABEL)
    for label, date in zip(labels, dates, strict=True):
        if not isinstance(date, dt.date):
            raise InputError(f'the period "{label}" is no date, though others are')
    return [date.date() if isinstance(date, dt.datetime) else date for date in dates]


def _spelt_out(label: str) -> str:
    if serial := _SERIAL.fullmatch(label):
        return str(_SERIAL_ZERO + dt.timedelta(int(serial[1])))
    if week := _YEAR_WEEK.fullmatch(label):
        return f"{week[1] or week[4]}-W{int(week[2] or week[3]):02}-1"
    if (month := _MONTH.fullmatch(label)) and (month[2] or month[3] or month[4]):
        number = int(month[5]) if month[5] else month_named(month[1])
        return f"{month[2] or month[4] or '20' + month[3]}-{number:02}-01"
    return label


def _by_date(dates: list[dt.date], page: Page, draft: Draft) -> list[int]:
    horizon, first = draft.tables["horizon"], min(dates)
    gap = min(((b - a).days for a, b in pairwise(sorted(set(dates)))), default=0)
    monthly = 28 <= gap <= 31 and len({date.day for date in dates if date.day < 28}) <= 1
    monthly &= len({(date.year, date.month) for date in dates}) == len(set(dates))
    days = _MONTH_DAYS if monthly else gap
    # Dates that lie closer than a period are added up, and some periods may have none.
    if monthly or "period_days" not in horizon:
        _agree_on_length(days or 7, draft)
    elif gap > horizon["period_days"]:
        draft.note(page.about(f"Dates lie {gap} days apart: each counts in one period only"))
    start = horizon.get("start_date")
    if not isinstance(start, dt.date):
        start = first
        if "periods" not in horizon:
            horizon["start_date"] = first
        draft.note(page.about(f"Period 1 is taken to start on {first}"))
    if monthly:
        return [12 * (date.year - start.year) + date.month - start.month for date in dates]
    return [math.floor((date - start).days / horizon["period_days"] + 1e-9) for date in dates]
