"""Dates and times in their usual spellings. The format is decided for a whole column."""

import re
from collections.abc import Sequence

import numpy as np

from engine.errors import Fault, InputError
from engine.tables.date_layouts import layout_of
from engine.tables.date_order import ORDER_NAMES, date_order, possible_orders
from engine.tables.date_parts import DAY, NO_MOMENT, Dates, Moments, by_layout, shape_of
from engine.tables.faults import quoted
from engine.tables.form import NO_CHOICES, Choices
from engine.tables.numbers import is_number, number
from engine.tables.parsed import Context, Parsed

TIME_OF_DAY = re.compile(
    r"[0-9]{1,2}:[0-9]{2}(:[0-9]{2}([.,][0-9]+)?)?\s*([ap]\.?m\.?|uhr)?\s*(z|[-+][0-9:]+)?",
    re.IGNORECASE,
)

_CUT_SHORT = re.compile(r"[0-5][0-9]:[0-5][0-9][.,][0-9]")
_WEEKS = re.compile(r"week|woche|semaine|\b(wk|kw|cw|ww)\b", re.IGNORECASE)
_EXCEL_1970 = 25_569
_LEAST_DATE_AND_HOUR = 1990_01_01_00
_LEAST_TO_SUSPECT = 4
# What a number may count: its name, its range (about 1950 to 2100), its zero, and ms in a step.
_COUNTS = (
    ("Excel's day numbers", 18_000, 73_000, _EXCEL_1970, DAY),
    ("seconds since 1970, in UTC", 3e8, 4.2e9, 0, 1000),
    ("milliseconds since 1970, in UTC", 3e11, 4.2e12, 0, 1),
    ("microseconds since 1970, in UTC", 3e14, 4.2e15, 0, 1e-3),
    ("nanoseconds since 1970, in UTC", 3e17, 4.2e18, 0, 1e-6),
)
_EXPECTED = "a date such as 2027-01-04 or 2027-01-04 06:00"


def parse_moments(texts: Sequence[str], context: Context) -> Parsed:
    groups, others = by_layout(texts)
    if not groups:
        _refuse_bare_times([text for text in texts[:1000] if text], context.header)
    order, formats, notes, expected = "dmy", [], list[str](), _EXPECTED
    if undecided := [each for each in groups if each.is_open]:
        order, notes = date_order(undecided, texts, context)
        _refuse_half_converted(groups, order, context)
        formats.append(f"dates with the {ORDER_NAMES[order]}")
        expected = f"a date with the {ORDER_NAMES[order]}, as in the rest of its column"
    weeks = bool(_WEEKS.search(context.header))
    values = np.full(len(texts), NO_MOMENT)
    groups = _without_yearless(groups)
    for each in groups:
        values[each.places] = each.days(order, weeks=weeks) + each.clock()
        if not each.is_open:
            formats.append(_format(each, weeks))
    notes += _put_on_one_clock(values, groups, context)
    formats += _read_counts(values, texts, others)
    return Parsed(values, " or ".join(dict.fromkeys(formats)) or "dates", expected, notes)


def moments_in(texts: Sequence[str], choices: Choices = NO_CHOICES, name: str = "") -> Moments:
    """For dates outside a column, as in a wide table's headers. NaT where a text is no date."""
    return parse_moments(list(texts), Context(name, choices)).values


def is_date(text: str) -> bool:
    """By its shape alone. A number never is."""
    return layout_of(shape_of(text)) is not None and not is_number(text)


def shown_order(texts: Sequence[str]) -> str | None:
    """The order of day and month, if these cells leave only one."""
    groups = [each for each in by_layout(texts)[0] if each.is_open]
    orders = list(possible_orders(groups)) if groups else []
    return orders[0] if len(orders) == 1 else None


def _refuse_bare_times(texts: Sequence[str], header: str) -> None:
    if cut := next(filter(_CUT_SHORT.fullmatch, texts), None):
        cause = (
            f"holds only minutes and seconds, such as {quoted(cut)}: the date and the hour are "
            "lost, as happens when Excel saves the column in its mm:ss.0 format. They cannot be "
            "recovered from this file; export it again with full dates and times"
        )
    elif header and texts and all(map(TIME_OF_DAY.fullmatch, texts)):
        cause = f"holds times of day such as {quoted(texts[0])}, and no column gives their dates"
    else:
        return
    raise InputError([Fault(f'column "{header}"' if header else "", cause)])


def _refuse_half_converted(groups: Sequence[Dates], order: str, context: Context) -> None:
    """A spreadsheet that expects the other order converts the dates it can, and swaps those."""
    left = [each.part("first" if order == "dmy" else "middle") for each in groups if each.is_open]
    converted = [each.part("day") for each in groups if each.width("day")]
    if (
        context.delimiter is not None
        or min(sum(map(len, left)), sum(map(len, converted))) < _LEAST_TO_SUSPECT
    ):
        return
    if np.concatenate(left).min() > 12 >= np.concatenate(converted).max():
        cause = (
            "holds true dates only up to the 12th of a month, and text after it, so the "
            "spreadsheet has probably swapped their days and months; use the file it was made from"
        )
        raise InputError([Fault(f'column "{context.header}"', cause)])


def _without_yearless(groups: list[Dates]) -> list[Dates]:
    """Jan-26 is a month, but in a run of Jan-05, Jan-12, Jan-19 the numbers are days."""
    short = [each for each in groups if each.width("year") == 2 and not each.width("day")]
    short = [each for each in short if each.layout.month]
    years = {int(year) for each in short for year in np.unique(each.year())}
    if len(years) <= len({each.layout.month for each in short}) and (
        not years or max(years) - min(years) < len(years)
    ):
        return groups
    return [each for each in groups if not any(each is other for other in short)]


def _format(dates: Dates, weeks: bool) -> str:
    if dates.width("day"):
        return "dates and times" if dates.width("hour") else "dates"
    if dates.width("week") or (weeks and dates.width("month")):
        return "ISO weeks"
    return "quarters" if dates.width("quarter") else "months"


def _put_on_one_clock(values: Moments, groups: Sequence[Dates], context: Context) -> list[str]:
    """Not UTC, so that shifts and nights stay where the factory has them."""
    zoned = [(each, offsets) for each in groups if (offsets := each.offsets()) is not None]
    if not zoned:
        return []
    if context.clock is None:
        context.clock = min(int(offsets.min()) for _, offsets in zoned)
    for each, offsets in zoned:
        values[each.places] -= (offsets - context.clock).astype("timedelta64[m]")
    hours, minutes = divmod(abs(context.clock), 60)
    clock = f"UTC{'-' if context.clock < 0 else '+'}{hours:02}:{minutes:02}"
    notes = [f"Times with an offset are given in {clock}."]
    if len(zoned) < len(groups):
        notes.append(f'Times with no offset in column "{context.header}" were taken as {clock}.')
    return notes


def _read_counts(values: Moments, texts: Sequence[str], places: list[int]) -> list[str]:
    """Numbers that count days or seconds. A column counts only one thing."""
    counts = np.array([number(texts[at].replace(",", ".")) for at in places], float)
    fits = [(counts >= least) & (counts <= most) for _, least, most, _, _ in _COUNTS]
    best = int(np.argmax([each.sum() for each in fits]))
    if not fits[best].any():
        return []
    name, _, _, zero, step = _COUNTS[best]
    if step == 1000 and counts[fits[best]].min() > _LEAST_DATE_AND_HOUR:
        hours = moments_in([texts[at] + "00" for at in places])
        if not np.isnat(hours[fits[best]]).any():
            values[places] = np.where(fits[best], hours, NO_MOMENT)
            return ["dates and hours"]
    since = np.rint((counts[fits[best]] - zero) * step).astype(np.int64)
    if zero:
        # A day number saved with five decimals is within half a second of the second it meant.
        rounded = np.array([len(texts[at]) < 15 for at in places])[fits[best]]
        since = np.where(rounded, (since + 500) // 1000 * 1000, since)
    values[np.array(places)[fits[best]]] = since.astype("datetime64[ms]")
    return [name]
