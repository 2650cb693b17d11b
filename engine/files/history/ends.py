"""Partial periods at a history's ends."""

import numpy as np

from engine.errors import InputError
from engine.files.history.placing import Placed
from engine.files.history.settings import Account
from engine.plurals import counted

_RECENT = 12
_LOW = 0.6  # of the usual total


def without_partial(placed: Placed, partial: str | None, account: Account) -> Placed:
    grid, periods = placed.grid, placed.demand.shape[1]
    noun = grid.period.name if grid.period else "period"
    first, end = 0, periods
    for which, at, short in (("first", 0, grid.short_first), ("last", end - 1, grid.short_last)):
        named = f"the {which} {noun} ({grid.name(at)})"
        if short and partial == "keep":
            account.cautions.append(f"The dates cover only a part of {named}, which was kept.")
        elif short or (partial == "drop" and which == "last"):
            why = "the dates cover only a part of it" if short else "as asked"
            held = f"{round(np.nansum(placed.demand[:, at]), 6):,.15g}"
            account.notes.append(f"Left out {named}, with a quantity of {held}: {why}.")
            first, end = (1, end) if which == "first" else (first, end - 1)
    if end <= first:
        raise InputError(f"the history covers no whole {noun}; choose a shorter period")
    return placed._replace(
        grid=grid.moved(first),
        demand=placed.demand[:, first:end],
        forecast=placed.forecast[:, first:],
    )


def low_end(values: np.ndarray, noun: str, cycle: int = 1) -> str:
    """A caution if the last period looks partial. With `cycle`, days are compared by weekday."""
    totals = values.sum(axis=0)
    if not totals.any():
        return ""
    empty = len(totals) - 1 - int(np.flatnonzero(totals)[-1])
    last = len(totals) - max(empty, 1)
    recent = totals[last % cycle : last : cycle][-_RECENT:]
    if len(recent) < 4:
        return ""
    usual = np.median(recent)
    if not totals[last] < min(_LOW * usual, np.sort(recent)[len(recent) // _RECENT]):
        return ""
    if empty > 1:
        return f"The last {counted(empty, noun)} have no demand at all. They may not be complete."
    return (
        f"The last {noun} has only {totals[-1] / usual:.0%} of the usual demand, and may be"
        ' partial. It was kept; set partial periods to "drop" (--partial drop) to leave it out.'
    )
