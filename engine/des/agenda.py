"""The event list: a tournament tree with one leaf for each source of events.

Every source has exactly one pending time, so the tree never grows, and an update is a fixed walk
to the root with no branch to mispredict.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined


class Agenda(NamedTuple):
    """Node 1 is the root; node n has children 2n and 2n + 1; the second half are the leaves."""

    time: np.ndarray
    source: np.ndarray


def new_agenda(sources: int) -> Agenda:
    leaves = 1 << max(sources - 1, 1).bit_length()
    return Agenda(np.empty(2 * leaves), np.zeros(2 * leaves, np.int64))


@inlined
def clear(agenda: Agenda) -> None:
    for node in range(len(agenda.time)):
        agenda.time[node] = np.inf


@inlined
def book(agenda: Agenda, source: int, time: float) -> None:
    """Set the time of a source's next event; infinity for none."""
    one = np.uint64(1)
    node = np.uint64(len(agenda.time) // 2 + source)
    while node > one:
        agenda.time[node], agenda.source[node] = time, source
        rival_time, rival = agenda.time[node ^ one], agenda.source[node ^ one]
        source = rival if rival_time < time else source
        time = min(time, rival_time)
        node >>= one
    agenda.time[1], agenda.source[1] = time, source
