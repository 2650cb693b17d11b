"""Finds the hours and days in which lots wait but nobody works.

Folded over a day or a week, departures leave a gap where the station is closed. A gap counts if
lots sat in it, and at the station's usual pace far more would have left than chance explains.
Long operations and breakdowns stop departures too, but not at the same hour again and again.
"""

import math

import numpy as np

from engine.shopfloor.scans.hours import DAY, WEEK, closed_mask, open_minutes, spells_of
from engine.shopfloor.scans.log import Visits, run_starts
from engine.shopfloor.scans.occupancy import busy_until
from engine.shopfloor.scans.times import Spells

# Shorter pauses cannot be told from slow operations, and count as part of them.
_SHORTEST_MINUTES = 180
# Missing departures, beyond the logarithm of the number of gaps: a false alarm in e^8 logs.
_EVIDENCE = 8
_REPEATS = 3
_GRIDS = (60, 30, 15, 5)
_QUIET_SHARE, _QUIET_HOURS = 0.15, 6


def closed_hours(
    start: np.ndarray, end: np.ndarray, reported: bool, known: Spells | None = None
) -> Spells:
    """A whole shop's spells; or, with those `known`, these and any more that one station shows."""
    mask = closed_mask(known or ())
    for period in (DAY, WEEK):
        if np.ptp(end) > 1.2 * period:
            # All of a shop seldom stops by chance, so a short log may show it only once.
            repeats = min(_REPEATS, int(np.ptp(end) // period)) if known is None else _REPEATS
            for first, last in _gaps(start, end, period, spells_of(mask), repeats):
                minutes = np.arange(first, last) % period
                starting = np.mean((start - first - 1) % period < last - first - 2)
                if not reported or starting < 0.002:
                    mask.reshape(-1, period)[:, minutes] = True
    return (known or ()) if mask.all() else spells_of(mask)


def ready_times(visits: Visits) -> np.ndarray:
    """When each could have been started: lots that leave together waited for the last of them."""
    order = np.lexsort((visits.end, visits.station))
    first = np.flatnonzero(run_starts(visits.station[order], visits.end[order]))
    ready = np.empty(len(order))
    latest = np.maximum.reduceat(visits.start[order], first)
    ready[order] = np.repeat(latest, np.diff(first, append=len(order)))
    return ready


def holidays(start: np.ndarray, end: np.ndarray, closed: Spells) -> tuple[int, ...]:
    """Whole working days on which lots were there and none left, in a shop where many do."""
    days = np.arange(end.min() // DAY + 1, end.max() // DAY + 1)
    if len(days) < 3:
        return ()
    left = np.histogram(end, days * DAY + 1e-6)[0]
    began, ended, edges = (open_minutes(times, closed) for times in (start, end, days * DAY))
    occupied = np.diff(busy_until(began, ended, edges, 1))
    if not occupied[left > 0].sum():
        return ()
    # The days on either side must be lively too, or this is only a lull with a long job in it.
    active = np.flatnonzero(left)
    paces = left[active] / occupied[active].clip(1)
    following = np.searchsorted(active, np.arange(len(left)))
    nearby = np.minimum(paces[(following - 1).clip(0)], paces[following.clip(max=len(active) - 1)])
    missing = occupied * np.minimum(left.sum() / occupied[active].sum(), 2 * nearby)
    return tuple(days[:-1][(left == 0) & (missing > 3 * _EVIDENCE)].astype(int).tolist())


def quiet_hours(start: np.ndarray, end: np.ndarray) -> Spells:
    """Long spells of the week with hardly any reported work: closed, but for some overtime."""
    weeks = np.arange(start.min() // WEEK * WEEK, (end.max() // WEEK + 1) * WEEK + 1, 60)
    if np.ptp(end) < 3 * WEEK or len(end) < 500:
        return ()
    work = np.diff(busy_until(start, end, weeks, len(end))).reshape(-1, WEEK // 60).sum(axis=0)
    quiet = work < _QUIET_SHARE * np.quantile(work, 0.75)
    turn = int(quiet.argmin())
    spells = [(a + turn, b + turn) for a, b in spells_of(np.roll(quiet, -turn))]
    return spells_of(
        closed_mask(tuple((60 * a, 60 * b) for a, b in spells if b - a >= _QUIET_HOURS))
    )


def _gaps(
    start: np.ndarray, end: np.ndarray, period: int, closed: Spells, repeats: int
) -> list[tuple[int, int]]:
    folded = np.sort(end % period)
    after = np.append(folded[1:], folded[0] + period)
    began, left = open_minutes(start, closed), open_minutes(end, closed)
    paces = np.diff(busy_until(began, left, np.unique(left), 1))
    if len(paces) < 10 or not paces.any():
        return []
    # A station that works like clockwork leaves gaps too, but none much longer than an operation.
    shortest = max(_SHORTEST_MINUTES, 2 * np.median(paces))
    cycles = np.arange(end.min() // period, end.max() // period + 1) * period
    wide = np.flatnonzero(after - folded >= shortest)
    edges = open_minutes(np.stack([folded[wide], after[wide]])[:, :, None] + cycles, closed)
    occupied = np.diff(busy_until(began, left, edges.clip(left.min()), 1), axis=0)[0]
    found: list[list[int]] = []
    for at, lengths in zip(wide.tolist(), occupied, strict=True):
        waits = lengths[lengths >= shortest]
        if len(waits) >= repeats and _surprise(waits, paces) > math.log(len(paces)) + _EVIDENCE:
            # A stray scan or two does not open the station.
            if found and at - found[-1][1] <= 1 + len(end) // 2000:
                found[-1][1] = at
            else:
                found.append([at, at])
    spacing = float(np.mean(np.sort(after - folded)[: int(0.98 * len(end))]))
    return [(_round(folded[a], 1, spacing), _round(after[b], -1, spacing)) for a, b in found]


def _surprise(waits: np.ndarray, paces: np.ndarray) -> float:
    """Minus the logarithm of the chance of these waits, given all pauses between departures.

    Departures are taken as random, unless long pauses are commoner than that at other hours.
    """
    pace = max(paces.sum() - waits.sum(), 1e-9) / len(paces)
    long = np.sort(paces[paces >= waits.min() - 1e-6])
    # The longest are set aside as the waits themselves.
    others = long[: max(len(long) - len(waits), 0)].sum()
    most = -math.log(others / (pace * len(paces))) if others else math.inf
    return float(np.minimum(waits / pace, most).sum())


def _round(minute: float, direction: int, spacing: float) -> int:
    """Into the gap, to the roundest time that the spacing of the scans allows."""
    for grid in _GRIDS:
        rounded = direction * math.ceil(direction * minute / grid - 1e-6) * grid
        if abs(rounded - minute) <= 6 * spacing + 1:
            break
    return rounded
