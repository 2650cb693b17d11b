"""A plan as whole lots to start on each working day."""

import datetime as dt
from typing import NamedTuple

import numpy as np

from engine.study import Study
from engine.study.closures import Closure, closures
from engine.study.horizon import MINUTES_PER_DAY, Horizon

_ROUNDING = 1e-6


class Release(NamedTuple):
    """All but `lots` count from 0."""

    day: int
    period: int
    product: int
    lots: int


class ReleaseList(NamedTuple):
    releases: list[Release]
    unstaffed: list[tuple[int, int]]
    """Each (product, period) that has lots to start, but no working time."""


def release_list(study: Study, lots: np.ndarray) -> ReleaseList:
    """Spread each period's lots over the time in which the product's first station is open.

    Running totals are rounded, so a fraction of a lot carries over to the next period.
    """
    horizon = study.horizon
    edges, days, periods = _spells(horizon)
    closed = closures(study, 0, edges[-1])
    releases, unstaffed = [], []
    for product, route in enumerate(study.routes()):
        first = next((at for at, _ in route if not study.stations[at].delay), route[0][0])
        minutes = np.diff(edges)
        if closure := closed.get(first):
            shut = Closure(closure.times, closure.machines >= study.stations[first].machines)
            minutes = minutes - np.diff(shut.minutes_until(edges))
            minutes[minutes < _ROUNDING] = 0
        whole = _whole(lots[product])
        idle = np.bincount(periods, minutes) == 0
        unstaffed += [(product, period) for period in np.flatnonzero(idle & (whole > 0)).tolist()]
        minutes = np.where(idle[periods], np.diff(edges), minutes)
        started = _whole(whole[periods] * minutes / np.bincount(periods, minutes)[periods])
        releases += [
            Release(int(days[at]), int(periods[at]), product, int(started[at]))
            for at in np.flatnonzero(started)
        ]
    return ReleaseList(sorted(releases), unstaffed)


def period_dates(horizon: Horizon) -> list[dt.date] | None:
    """The day on which each period starts."""
    if horizon.start_date is None:
        return None
    days = horizon.start_hour / 24 + np.arange(horizon.periods) * horizon.period_days
    return [horizon.start_date + dt.timedelta(int(day + _ROUNDING)) for day in days]


def _spells(horizon: Horizon) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The horizon cut at every midnight and period's end: the edges, and each day and period."""
    ends = np.arange(horizon.periods + 1) * horizon.period_minutes
    past_midnight = 60 * horizon.start_hour
    midnights = np.arange(-past_midnight, ends[-1], MINUTES_PER_DAY)
    edges = np.unique(np.concatenate([ends, midnights[midnights > 0]]).round(4))
    middles = (edges[:-1] + edges[1:]) / 2
    days = (middles + past_midnight) // MINUTES_PER_DAY
    return edges, days.astype(int), (middles // horizon.period_minutes).astype(int)


def _whole(lots: np.ndarray) -> np.ndarray:
    return np.diff(np.floor(lots.cumsum() + 0.5 + _ROUNDING), prepend=0)
