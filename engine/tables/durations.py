"""Lengths of time in their usual spellings, as minutes."""

import datetime as dt
import math
import re
from collections.abc import Sequence

import numpy as np

from engine.tables.faults import quoted
from engine.tables.form import DURATION_UNITS, Question
from engine.tables.numbers import decimal_mark, is_number, number
from engine.tables.parsed import Context, Parsed
from engine.tables.units import MINUTES_IN, header_unit, unit_named

_AMOUNT = r"(?:[0-9][0-9.,' ]*?|[.,][0-9]+)"
_PART = re.compile(rf"({_AMOUNT}) *([^\W\d_]+)\.?(?:[ ,]|and |und )*")
_CLOCK = re.compile(
    r"(?:([0-9]+)(?: *(?:days?|d|tage?),? *\+?|[ .:](?=[0-9]+:[0-9]+:)))?"
    r"([0-9]+):([0-5]?[0-9])(?::([0-5]?[0-9]))?([.,][0-9]+)? *(h|hrs?|std\.?|min)?"
)
_ISO = re.compile(r"p(?:(#)w)?(?:(#)d)?(?:t(?:(#)h)?(?:(#)m)?(?:(#)s)?)?".replace("#", "[0-9.,]+"))
# Excel counts a length of time from its day zero, and may show one of over a day as a date.
_EXCEL_DATE = re.compile(r"(1899[-/]12[-/]3[01]|1900[-/]0[12][-/][0-9]{2})(?:[ t]([0-9:.]+))?")
_MOST_LETTERS = 60
_EXPECTED = "a length of time such as 1:30, 90 min or 1.5 h"


def parse_durations(texts: Sequence[str], context: Context) -> Parsed:
    """A bare number is in the column's unit. 1:30 is an hour and a half unless it says not."""
    spelt = [" ".join(text.casefold().replace("\u2212", "-").split()) for text in texts]
    bare = [is_number(text) and "%" not in text for text in spelt]
    amounts = [
        amount
        for text, is_bare in zip(spelt, bare, strict=True)
        if ":" not in text and len(text) <= _MOST_LETTERS
        for amount in ([text] if is_bare else [part[0] for part in _PART.findall(text)])
        if not text.startswith("p")
    ]
    mark, notes = decimal_mark(amounts, context)
    numbers = [text for text, is_bare in zip(spelt, bare, strict=True) if is_bare]
    unit = bare_unit(next((text for text in numbers if number(text, mark)), ""), context)
    in_minutes = _clocks_are_minutes(spelt, context, bool(numbers))
    values = [
        number(text, mark) * MINUTES_IN[unit] if is_bare else _minutes(text, mark, in_minutes)
        for text, is_bare in zip(spelt, bare, strict=True)
    ]
    formats = [unit] * bool(numbers)
    if any(":" in text for text in spelt):
        formats.append("minutes:seconds" if in_minutes else "hours:minutes")
    return Parsed(np.array(values, float), " or ".join(formats) or "durations", _EXPECTED, notes)


def bare_unit(example: str, context: Context) -> str:
    """The unit of a column's plain numbers, of which `example` is one that is not zero."""
    unit = header_unit(context.header)[1] or context.choices.duration_unit or context.unit
    if unit or not example:
        return unit_named(unit or "") or "minutes"
    options = [(each, f"{example} {each}") for each in DURATION_UNITS]
    cause = f"neither the header nor the cell says which unit of time {quoted(example)} is in"
    raise Question(cause, "duration_unit", options, context.header)


def _clocks_are_minutes(texts: Sequence[str], context: Context, has_numbers: bool) -> bool:
    header = context.header.casefold()
    if re.search(r"h\]?:m", header):
        return False
    if re.search(r"m(in)?\]?:s", header):
        return True
    short = next((text for text in texts if re.fullmatch("[0-9]+:[0-9]+", text)), None)
    if short is None:
        return False
    in_doubt = header_unit(context.header)[1] in ("minutes", "seconds")
    if context.choices.duration_unit and (in_doubt or not has_numbers):
        return context.choices.duration_unit in ("minutes", "seconds")
    if in_doubt:
        options = [("hours", "hours and minutes"), ("minutes", "minutes and seconds")]
        cause = f"{quoted(short)} may be hours and minutes, or minutes and seconds"
        raise Question(cause, "duration_unit", options, context.header)
    return False


def _minutes(text: str, mark: str, clock_in_minutes: bool) -> float:
    if len(text) > _MOST_LETTERS:
        return math.nan
    if text.startswith("-"):
        # Python writes minus an hour as "-1 day, 23:00:00", where the sign is the day's alone.
        mixed = "day" in text and ":" in text
        return math.nan if mixed else -_minutes(text[1:].strip(), mark, clock_in_minutes)
    if found := re.fullmatch(r"([0-9]{1,2})(:[0-9:]+) ?([ap])m", text):
        # A spreadsheet shows a length of time as a time of day unless it is told otherwise.
        text = f"{int(found[1]) % 12 + 12 * (found[3] == 'p')}{found[2]}"
    if found := _CLOCK.fullmatch(text):
        days, first, second, third, fraction, unit = found.groups()
        part = float("0." + fraction[1:]) if fraction else 0.0
        if third is None and (fraction or unit == "min" or (clock_in_minutes and not unit)):
            first, second, third = "0", first, second
        return int(days or 0) * 1440 + int(first) * 60 + int(second) + (int(third or 0) + part) / 60
    if found := _EXCEL_DATE.fullmatch(text):
        try:
            whole = (dt.date.fromisoformat(found[1].replace("/", "-")) - dt.date(1899, 12, 31)).days
        except ValueError:
            return math.nan
        return max(whole, 0) * 1440 + _minutes(found[2] or "0:00", mark, False)
    if (found := _ISO.fullmatch(text)) and any(found.groups()):
        sizes = zip(found.groups("0"), (10_080, 1440, 60, 1, 1 / 60), strict=True)
        return sum(number(amount.replace(",", ".")) * size for amount, size in sizes)
    return _sum_of_parts(re.sub(r"^([0-9]+ ?h ?[0-5][0-9])$", r"\1m", text), mark)


def _sum_of_parts(text: str, mark: str) -> float:
    total, at = 0.0, 0
    while found := _PART.match(text, at):
        total += number(found[1], mark) * MINUTES_IN.get(unit_named(found[2]) or "", math.nan)
        at = found.end()
    return total if text and at == len(text) else math.nan
