"""Short periods summed into longer ones."""

import datetime as dt
import math
from typing import NamedTuple

import numpy as np

from engine.demand.period import Period
from engine.errors import InputError
from engine.plurals import counted


class Regrouping(NamedTuple):
    edges: np.ndarray
    """Where each long period starts, in short ones. They go on past the history's end."""
    periods: int
    start: dt.date | None
    notes: tuple[str, ...]

    def sums(self, values: np.ndarray) -> np.ndarray:
        """A short period that straddles an edge is shared by its days."""
        running = np.concatenate([[0], np.cumsum(values)])
        return np.diff(np.interp(self.edges, np.arange(len(running)), running)).round(9)


def regroup(
    short: Period,
    start: dt.date | None,
    periods: int,
    long: Period,
    *,
    ahead: int = 0,
    week_start: int | None = None,
    keep_partial: bool = False,
) -> Regrouping:
    """For `periods` short ones from `start`, and `ahead` more that hold only forecasts."""
    if (long.count < short.count) if long.unit == short.unit else (long.days < short.days):
        raise InputError(f"a history in {short.name}s cannot be split into {long.name}s")
    ratio = long.days / short.days
    steps = np.arange(math.ceil((periods + ahead) / ratio) + 10)
    if start is None:
        days, edges = None, (periods - ratio * (math.ceil(periods / ratio) - steps)).round(9)
    else:
        days = long.starts(_first_day(short, start, periods, long, week_start), steps)
        edges = short.positions(start, days)

    if keep_partial:
        first, last = np.flatnonzero(edges <= 0)[-1], np.flatnonzero(edges >= periods)[0]
    else:
        first, last = np.flatnonzero(edges >= 0)[0], np.flatnonzero(edges <= periods)[-1]
    if last <= first:
        raise InputError(f"the history's {counted(periods, short.name)} fill no whole {long.name}")

    notes = [f"Summed {counted(periods, short.name)} into {counted(last - first, long.name)}."]
    if (edges[first : last + 1] % 1).any():
        notes.append(
            f"A {short.name} that lies in two {long.name}s is shared between them by days."
        )
    for end, rest in (("first", edges[first]), ("last", periods - edges[last])):
        if rest > 0:
            amount = counted(round(rest, 2), short.name)
            notes.append(f"Left out the {end} {amount}: too little for a whole {long.name}.")
        elif rest < 0:
            notes.append(f"The {end} {long.name} is partial, and was kept.")
    new_start = None if days is None else days[first].item()
    return Regrouping(edges[first:], int(last - first), new_start, tuple(notes))


def _first_day(
    short: Period, start: dt.date, periods: int, long: Period, week_start: int | None
) -> dt.date:
    if long.unit == "month":
        return long.start_around(start)
    if week_start is not None and long.count % 7 == 0 and (short.unit, short.count) == ("day", 1):
        return long.start_around(start, week_start)
    end = short.starts(start, np.array([periods]))[0].item()
    return start - dt.timedelta(-(end - start).days % long.count)
