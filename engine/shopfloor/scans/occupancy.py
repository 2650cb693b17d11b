"""What follows from a station's arrivals and departures, if no machine idles while a lot waits."""

from typing import NamedTuple

import numpy as np

from engine.shopfloor.scans.log import run_starts

TINY = 1e-6
# A few lots out of turn do not make another queue discipline.
_OUT_OF_TURN = 0.002


class Jobs(NamedTuple):
    """What a station's machines worked on, lots or batches, by arrival and on its working clock."""

    arrival: np.ndarray
    departure: np.ndarray
    product: np.ndarray
    """Of a batch, that of its first lot."""


def present(start: np.ndarray, end: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each time at which the number of lots changes, and the number from then on."""
    times = np.concatenate([end, start])
    order = np.argsort(times, kind="stable")
    return times[order], np.cumsum(np.where(order < len(end), -1, 1))


def busy_until(start: np.ndarray, end: np.ndarray, edges: np.ndarray, machines: int) -> np.ndarray:
    """The integral of min(lots present, machines) up to each edge."""
    times, lots = present(start, end)
    busy = np.diff(times) * lots[:-1].clip(0, machines)
    return np.interp(edges, times, np.pad(busy.cumsum(), (1, 0)))


def starts(jobs: Jobs, machines: int) -> np.ndarray:
    """When work starts for the k-th time, whatever the order of the queue.

    That takes k arrivals and k - machines departures. First in, first out, it is the k-th job's.
    """
    freed = np.concatenate([np.full(machines, -np.inf), np.sort(jobs.departure)])
    return np.maximum(jobs.arrival, freed[: len(jobs.arrival)])


def unrivalled(jobs: Jobs, start: np.ndarray) -> np.ndarray:
    """The jobs that never shared the queue, and whose start is thus known in any order of service.

    That does not depend on a job's own time, so they are a fair sample.
    """
    before = np.append(-np.inf, start[:-1]) <= jobs.arrival
    after = start <= np.append(jobs.arrival[1:], np.inf)
    # Of jobs that arrive together, nobody can say which had to wait.
    first = np.flatnonzero(run_starts(jobs.arrival))
    sizes = np.diff(first, append=len(start))
    return np.repeat(np.logical_and.reduceat(before & after, first), sizes)


def in_turn(jobs: Jobs, machines: int) -> bool:
    """Whether the scans agree with first in, first out: a job overtakes only those in work."""
    gone = np.searchsorted(np.sort(jobs.departure), jobs.departure, "right")
    early = (np.arange(1, len(gone) + 1) - gone >= machines).sum()
    return bool(early <= _OUT_OF_TURN * (~unrivalled(jobs, starts(jobs, machines))).sum())


def order_is_known(jobs: Jobs, machines: int) -> bool:
    """Not so where different products often arrive at one moment, and start at different ones."""
    start = starts(jobs, machines)
    tied = (np.diff(jobs.arrival) == 0) & (np.diff(jobs.product) != 0) & (np.diff(start) > 0)
    return in_turn(jobs, machines) and bool(tied.mean() < 0.05 if len(tied) else True)


def one_by_one(jobs: Jobs) -> np.ndarray:
    """Each job's start on a single machine, in any order of service."""
    order = np.argsort(jobs.departure, kind="stable")
    freed = np.empty(len(order))
    freed[order] = np.append(-np.inf, jobs.departure[order][:-1])
    return np.maximum(jobs.arrival, freed)


def batches(start: np.ndarray, end: np.ndarray, reported: bool, tick: float) -> np.ndarray:
    """Numbers the jobs: lots that leave together are one, if chance cannot explain it."""
    order = np.lexsort((start, end))
    gaps = np.diff(end[order])
    if reported:
        gaps = np.maximum(gaps, np.abs(np.diff(start[order])))
    together, nearly = (gaps <= TINY).sum(), ((gaps > TINY) & (gaps <= 1.5 * tick)).sum()
    if together < max(0.15 * len(end), 3 * nearly, 3):
        return np.arange(len(end))
    job = np.empty(len(end), int)
    job[order] = np.append(0, np.cumsum(gaps > TINY))
    return job


def resolution(times: np.ndarray) -> float:
    """The minutes to which a log's times are rounded."""
    sample = times[:: len(times) // 5000 + 1]
    for tick in (1440, 60, 15, 5, 1, 0.1, 1 / 60, 0.01):
        if np.abs(sample / tick - np.round(sample / tick)).max() * tick < 1e-5:
            return tick
    return 0.0
