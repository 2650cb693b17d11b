"""The column of a snapshot's table that says when each lot is due."""

import math
from contextlib import suppress

import numpy as np

from engine.errors import Fault, InputError
from engine.limits import MOST_DAYS
from engine.study import Horizon
from engine.study.fields import number
from engine.tables.moments import is_date
from engine.tables.numbers import certain_number
from engine.tables.table import Table

_LEAST_DAY_NUMBER = 36_526  # Excel's for the year 2000, and a century as a count of days
_in_range = number(-MOST_DAYS, MOST_DAYS)


def due_days(table: Table, horizon: Horizon) -> list[float | None]:
    """Each lot's cell, of days or a date, as days from the start of the horizon."""
    if _holds_dates(table):
        days, digits = (table.moments("due") - _start(table, horizon)) / np.timedelta64(1, "D"), 5
    else:
        days, digits = table.minutes("due") / 1440, 9
    dues = [None if math.isnan(due) else round(due, digits) for due in days.tolist()]
    faults = []
    for index, due in enumerate(dues):
        try:
            _in_range(due or 0)
        except ValueError as error:
            faults.append(Fault(table.place(index, "due"), f"{error} days from the start"))
    if faults:
        raise InputError(faults)
    return dues


def is_autosched(table: Table) -> bool:
    """Its WIP.txt has the months first, and its lots start at the snapshot's moment."""
    return table.header("step").upper() == "CURSTEP"


def _holds_dates(table: Table) -> bool:
    texts = [text for text in set(table.texts("due")) if any(map(str.isdigit, text))]
    if texts and "date" in table.header("due").casefold():
        return True
    return any(is_date(text) or certain_number(text) >= _LEAST_DAY_NUMBER for text in texts)


def _start(table: Table, horizon: Horizon) -> np.datetime64:
    if horizon.start_date is not None:
        since_midnight = np.timedelta64(round(horizon.start_hour * 3600), "s")
        return np.datetime64(horizon.start_date) + since_midnight
    for header in table.others if is_autosched(table) else ():
        if header.upper() == "START":
            starts = table.moments(header)
            with suppress(ValueError):
                latest: np.datetime64 = starts[~np.isnat(starts)].max()
                return latest
    cause = "holds dates, so the study's horizon needs a start_date; or give due days instead"
    raise InputError([Fault(f'column "{table.header("due")}"', cause)])
