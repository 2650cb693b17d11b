"""Infers how many machines a station has."""

from typing import NamedTuple

import numpy as np
from scipy.special import gammaln

from engine.shopfloor.scans.log import run_starts
from engine.shopfloor.scans.occupancy import (
    TINY,
    Jobs,
    in_turn,
    one_by_one,
    present,
    starts,
    unrivalled,
)

_MOST_JOBS = 30_000
_CANDIDATES = 12


class Count(NamedTuple):
    machines: int
    sure: bool


def at_once(start: np.ndarray, end: np.ndarray, share: float) -> int:
    """The number of reported jobs that is not exceeded for this share of the busy time."""
    times, jobs = present(start, end)
    time_with = np.bincount(jobs[:-1].clip(0), np.diff(times), minlength=2)[1:].cumsum()
    return int(np.searchsorted(time_with, share * time_with[-1] - TINY)) + 1


def fewest_machines(jobs: Jobs) -> int:
    """A job that left before any other did was started on arrival, beside all that it found."""
    leaving, first_out = np.sort(jobs.departure), _first_out(jobs)
    alone = np.searchsorted(leaving, first_out, "right") - np.searchsorted(leaving, first_out) == 1
    at_once = (jobs.departure == first_out) & (jobs.departure > jobs.arrival) & alone
    found = np.sort(_found(jobs)[at_once])
    if not len(found):
        return 1
    # A few wrong scans must not add machines.
    counts = np.bincount(found)
    solid = np.flatnonzero(counts >= min(max(2, 0.002 * len(found)), counts.max()))
    return int(solid[-1]) + 1


def infer_machines(jobs: Jobs, tick: float) -> Count:
    """From where lots begin to wait, and from which count makes their times likeliest."""
    jobs = Jobs(*(column[:_MOST_JOBS] for column in jobs))
    least, most = fewest_machines(jobs), int(_found(jobs).max()) + 1
    waiting = _where_waits_begin(jobs, least, most)
    fifo = _fewest_in_turn(jobs, least, most)
    nearby = range(fifo, min(fifo + _CANDIDATES, max(most, fifo)) + 1)
    counts = sorted({*nearby, *range(max(fifo, (waiting or 0) - _CANDIDATES), (waiting or -3) + 3)})
    fits = [_likelihood(jobs, starts(jobs, count), tick) for count in counts]
    best = counts[int(np.argmax(fits))]
    # So many queued lots would not all have kept their turn by chance.
    queued = ~unrivalled(jobs, starts(jobs, best))
    orderly = queued.sum() >= 30 and queued.mean() >= 0.15
    if waiting is not None and waiting < fifo and not orderly:
        # At a station that is hardly ever idle, waits begin before the test can see them.
        found = _found(jobs)
        sure = bool((found == waiting - 1).sum() >= 50 and np.mean(found < waiting) >= 0.05)
        return Count(waiting if sure or np.mean(found < waiting) >= 0.2 else least, sure)
    if waiting is None and fifo > least and not orderly:
        start = one_by_one(jobs)
        queue = np.searchsorted(jobs.arrival, np.sort(start), "right") - np.arange(len(start))
        if _likelihood(jobs, start, tick) - np.log(queue.clip(1)).sum() > max(fits):
            return Count(least, False)
    clear = len(fits) > 1 and max(fits) - sorted(fits)[-2] > 5
    return Count(best, clear and best < most)


def _first_out(jobs: Jobs) -> np.ndarray:
    """The first departure from each job's arrival on."""
    leaving = np.sort(jobs.departure)
    return leaving[np.searchsorted(leaving, jobs.arrival).clip(max=len(leaving) - 1)]


def _found(jobs: Jobs) -> np.ndarray:
    """The others that each job found at the station."""
    gone = np.searchsorted(np.sort(jobs.departure), jobs.arrival, "right")
    return (np.arange(len(gone)) - gone).clip(0)


def _where_waits_begin(jobs: Jobs, least: int, most: int) -> int | None:
    """The fewest others that make a job stay longer, by Mann and Whitney's test."""
    found, stay = _found(jobs), jobs.departure - jobs.arrival
    ahead = jobs.departure - _first_out(jobs)
    size = int(jobs.product.max()) + 1
    for count in range(least, min(most, least + 200)):
        free, next_up = found < count, found == count
        if free.sum() < 10 + count or next_up.sum() < 5:
            continue
        lots = np.bincount(jobs.product[free], minlength=size)
        means = np.bincount(jobs.product[free], stay[free], size) / lots.clip(1)
        usual = np.where(means > 0, means, stay[free].mean() + TINY)[jobs.product]
        unqueued = np.sort(np.round(stay / usual, 4)[free])
        chance = 2.5 * np.sqrt((1 / free.sum() + 1 / next_up.sum()) / 12)
        # Long jobs also keep company without waiting. One that did wait has all its work ahead
        # of it when the next machine comes free.
        waited = _longer((stay / usual)[next_up], unqueued) > max(0.05, chance)
        if waited and _longer((ahead / usual)[next_up], unqueued) > -max(0.1, chance):
            return count
    return None


def _longer(sample: np.ndarray, ordered: np.ndarray) -> float:
    """The chance that one of the sample exceeds one of the others, less a half."""
    ranks = sum(np.searchsorted(ordered, np.round(sample, 4), side) for side in ("left", "right"))
    return float(np.mean(ranks) / (2 * len(ordered)) - 0.5)


def _fewest_in_turn(jobs: Jobs, low: int, high: int) -> int:
    while low < high:
        middle = (low + high) // 2
        low, high = (low, middle) if in_turn(jobs, middle) else (middle + 1, high)
    return low


def _likelihood(jobs: Jobs, start: np.ndarray, tick: float) -> float:
    """Of the implied times, as gamma variables with a mean for each product and one shape."""
    minutes = jobs.departure - start
    minutes = np.maximum(minutes, max(tick / 2, 1e-4 * minutes.mean(), TINY))
    means = (np.bincount(jobs.product, minutes) / np.bincount(jobs.product).clip(1))[jobs.product]
    spread = max(float(np.log(means / minutes).mean()), 1e-8)
    shape = (3 - spread + np.sqrt((spread - 3) ** 2 + 24 * spread)) / (12 * spread)  # Minka's
    each = shape * (np.log(shape) - 1 - spread) - gammaln(shape)
    # Jobs that come and start together could have left in any order, but are listed in just one.
    together = np.diff(np.flatnonzero(run_starts(jobs.arrival, start)), append=len(start))
    return float(len(minutes) * each - np.log(minutes).sum() + gammaln(together + 1).sum())
