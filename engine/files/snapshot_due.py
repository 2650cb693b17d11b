"""The column of a snapshot's table that says when each lot is due."""

import datetime as dt
import re
from collections.abc import Callable
from contextlib import suppress

from engine.errors import Fault, InputError
from engine.files.delimited import Table, parse_moment, parse_number
from engine.study import Horizon
from engine.study.fields import number
from engine.study.horizon import MOST_DAYS

_EITHER_ORDER = re.compile(r"([0-9]{1,2})[/-]([0-9]{1,2})[/-][0-9]+")
_LOOKS_LIKE_A_DATE = re.compile(r"[0-9]+([/.-])\w+\1[0-9]")
_in_range = number(-MOST_DAYS, MOST_DAYS)


def due_days_reader(table: Table, column: int | None, horizon: Horizon) -> Callable[[str], float]:
    """Turns a cell, of days or a date, into days from the start of the horizon."""

    def days(text: str) -> float:
        return _in_range(parse_number(text, decimal_comma=table.delimiter == ";"))

    if column is None:
        return days
    name, texts = table.header[column], [cells[column] for _, cells in table.rows if cells[column]]
    if not texts or not ("date" in name.casefold() or any(map(_LOOKS_LIKE_A_DATE.match, texts))):
        return days
    # AutoSched's WIP.txt has its months first, and its lots start at the snapshot's moment.
    autosched = "CURSTEP" in map(str.upper, table.header)
    start = _start(horizon) or (_latest_start(table) if autosched else None)
    if start is None:
        cause = "holds dates, so the study's horizon needs a start_date; or give due days instead"
        raise InputError([Fault(f"column {name}", cause)])
    day_first = _day_first(texts, name, False if autosched else None)

    def days_until(text: str) -> float:
        due = parse_moment(text, day_first=day_first)
        return _in_range(round((due - start) / dt.timedelta(days=1), 5))

    return days_until


def _start(horizon: Horizon) -> dt.datetime | None:
    if horizon.start_date is None:
        return None
    midnight = dt.datetime.combine(horizon.start_date, dt.time())
    return midnight + dt.timedelta(hours=horizon.start_hour)


def _latest_start(table: Table) -> dt.datetime | None:
    starts = []
    with suppress(ValueError):
        column = [name.upper() for name in table.header].index("START")
        texts = {cells[column] for _, cells in table.rows if cells[column]}
        starts = [parse_moment(text, day_first=False) for text in texts]
    return max(starts, default=None)


def _day_first(texts: list[str], name: str, usual: bool | None) -> bool:
    """A day above 12 anywhere in the column settles it for all."""
    dates = [found for text in texts if (found := _EITHER_ORDER.match(text))]
    days_first, months_first = (any(int(each[at]) > 12 for each in dates) for at in (1, 2))
    if days_first != months_first:
        return days_first
    doubtful = next((each[0] for each in dates if int(each[1]) != int(each[2])), None)
    if doubtful and usual is None:
        cause = f'the dates leave open whether "{doubtful}" has its day or its month first'
        raise InputError([Fault(f"column {name}", f"{cause}; write them like 2027-01-04")])
    return bool(usual)
