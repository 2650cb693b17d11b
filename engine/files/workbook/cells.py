"""Turns a column's cells into the values of a study file."""

import datetime as dt
import re
from contextlib import suppress
from typing import Any

from engine.files.workbook.columns import Cell, Column
from engine.files.workbook.draft import Draft
from engine.files.workbook.names import bare
from engine.files.workbook.page import Page, present
from engine.files.workbook.sheets import NO_SHIFTS
from engine.study.fields import WEEKDAYS, weekday
from engine.tables.form import Kind

_FLAGS = dict.fromkeys(("yes", "y", "true", "x", "1"), True)
_FLAGS |= dict.fromkeys(("no", "n", "false", "0"), False)
_SYNONYMS = {
    **dict.fromkeys(("fixed", "deterministic", "const"), "constant"),
    **dict.fromkeys(("exp", "expo"), "exponential"),
    **{"logn": "lognormal", "lots": "lot", "batch": "lot", "wafers": "wafer"},
    **{"fcfs": "fifo", "cr": "critical_ratio", "random": "poisson"},
}
_UNIT_DAYS = {
    r"min(ute)?s?": 1 / 1440,
    r"h|hrs?|hours?|hourly": 1 / 24,
    r"d|days?|daily": 1.0,
    r"wks?|weeks?|weekly": 7.0,
    r"months?|monthly": 30.0,
    r"yr|years?|yearly|annual": 365.0,
}
_PLAIN_NUMBER = re.compile(r"[-+]?\d+([.,]\d+)?(e[-+]?\d+)?", re.I)


def unit_days(header: str) -> float | None:
    """The length of the unit of time that a header names."""
    words = header.replace("_", " ")
    found = (days for unit, days in _UNIT_DAYS.items() if re.search(rf"\b({unit})\b", words, re.I))
    return next(found, None)


def column_values(page: Page, column: Column, draft: Draft) -> list[Any]:
    """One for each row, and None where it is empty. The study's own checks refuse the rest."""
    table, key = page.table, column.key
    if column.cell is Cell.NAME:
        return [name or None for name in page.names(key)]
    if column.cell is Cell.MINUTES:
        return present(table.minutes(key).tolist())
    if column.cell in (Cell.SHARE, Cell.LARGE_SHARE):
        return _shares(page, column, draft)
    if column.cell in (Cell.NUMBER, Cell.DAYS, Cell.HOURS, Cell.DAILY):
        numbers = page.numbers(key)
        return in_own_unit(numbers, column, table.header(key), draft)
    return text_values(page, column, list(table.texts(key)))


def text_values(page: Page, column: Column, texts: list[str]) -> list[Any]:
    if column.cell is Cell.WHEN:
        return moments(page, texts, column.header)
    return [_from_text(text, column) if text else None for text in texts]


def in_own_unit(numbers: list[Any], column: Column, header: str, draft: Draft) -> list[Any]:
    own = {Cell.DAYS: 1.0, Cell.DAILY: 1.0, Cell.HOURS: 1 / 24}.get(column.cell)
    given = unit_days(header)
    if own is None or given is None or given == own:
        return numbers
    factor = own / given if column.cell is Cell.DAILY else given / own
    draft.note(f'"{header}" was multiplied by {factor:.4g} to give "{column.header}"')
    return [None if number is None else number * factor for number in numbers]


def moments(page: Page, texts: list[str], label: str) -> list[Any]:
    """Day numbers, dates, and dates with a time. The reader decides what is not ISO 8601."""
    values: list[Any] = [_plain_moment(text) if text else None for text in texts]
    rest = [index for index, text in enumerate(texts) if text and values[index] is None]
    if rest:
        table = page.decided((texts[index] for index in rest), Kind.MOMENT, label)
        read = dict(zip(table.texts("n"), table.moments("value").tolist(), strict=True))
        for position, index in enumerate(rest):
            moment = read.get(str(position))
            timed = ":" in texts[index]
            values[index] = texts[index] if not moment else moment if timed else moment.date()
    return values


def _plain_moment(text: str) -> float | dt.date | None:
    if _PLAIN_NUMBER.fullmatch(text) and not re.fullmatch(r"\d{8}", text):
        return float(text.replace(",", "."))
    with suppress(ValueError):
        return dt.datetime.fromisoformat(text) if ":" in text else dt.date.fromisoformat(text)
    return None


def _shares(page: Page, column: Column, draft: Draft) -> list[float | None]:
    header = page.table.header(column.key)
    numbers = page.numbers(column.key)
    if any("%" in text for text in page.table.texts(column.key)):
        return numbers
    largest = max((number for number in numbers if number is not None), default=0)
    marked = bool(re.search(r"%|percent|pct", header, re.I))
    # Under "Yield %", 0.95 is a cell that the spreadsheet shows as 95%.
    percent = largest > 1 or (marked and column.cell is Cell.SHARE)
    if largest and (percent or marked):
        reading = f"{largest:g}%" if percent else f"{100 * largest:g}%"
        draft.note(page.about(f'Under "{header}", {largest:g} was read as {reading}'))
    return [number and number / 100 for number in numbers] if percent else numbers


def _from_text(text: str, column: Column) -> Any:
    match column.cell:
        case Cell.FLAG:
            return _FLAGS.get(bare(text), text)
        case Cell.WORD:
            return _word(text, column.choices)
        case Cell.WORDS:
            return [_word(word, column.choices) for word in re.split(r"\s*[,;>]\s*", text)]
        case Cell.WEEKDAYS:
            return NO_SHIFTS if bare(text) == bare(NO_SHIFTS) else _weekdays(text)
        case Cell.CLOCK:
            return _clock(text)
    return float(text) if re.fullmatch(r"\d+(\.0*)?", text) else text.lower()


def _word(text: str, choices: tuple[str, ...]) -> str:
    word = bare(text).removeprefix("per")
    known = {bare(choice): choice for choice in choices}
    return known.get(word) or (_SYNONYMS[word] if _SYNONYMS.get(word) in choices else text)


def _weekdays(text: str) -> list[str]:
    days = []
    for part in re.split(r"[\s,;/]+", re.sub(r"\s*(-|–|\bto\b)\s*", "-", text.strip(" ,;"))):
        try:
            first, last = (WEEKDAYS.index(weekday(end)) for end in part.split("-"))
            days += [WEEKDAYS[(first + n) % 7] for n in range((last - first) % 7 + 1)]
        except ValueError:
            days.append(part)
    return days


def _clock(text: str) -> str:
    found = re.fullmatch(r"(\d{1,2})(?:[:.h](\d\d))?(?::00)? ?(?:([ap])\.?m\.?)?", text.lower())
    if not found:
        return text
    hour = int(found[1]) % 12 + 12 * (found[3] == "p") if found[3] else int(found[1])
    return f"{hour:02}:{found[2] or '00'}"
