"""The event list: a tournament tree with one leaf for each source of events.

Every source has exactly one pending time, so the tree never grows, and an update is a fixed walk
to the root with no branch to mispredict. Node 1 is the root; node n has children 2n and 2n + 1;
the second half are the leaves. Of equal times, the source with the lower number comes first.
"""

import numpy as np

from engine.compiled.bits import bits_float, float_bits, pick
from engine.compiled.jit import inlined

# A rank is a time as an integer of the same order, which is quicker to compare.
NODE = np.dtype([("rank", "i8"), ("source", "i8")])
_MAGNITUDE = (1 << 63) - 1
_NEVER = int(np.float64(np.inf).view(np.int64))


def new_agenda(sources: int) -> np.ndarray:
    leaves = 1 << max(sources - 1, 1).bit_length()
    return np.zeros(2 * leaves, NODE)


@inlined
def clear(agenda: np.ndarray) -> None:
    for node in range(len(agenda)):
        agenda[node].rank = _NEVER


@inlined
def next_time(agenda: np.ndarray) -> float:
    return bits_float(_flip_negative(agenda[1].rank))


@inlined
def book(agenda: np.ndarray, source: int, time: float) -> None:
    """Set the time of a source's next event; infinity for none."""
    node, rank = (len(agenda) >> 1) + source, _flip_negative(float_bits(time))
    while node > 1:
        agenda[node].rank, agenda[node].source = rank, source
        rival = agenda[node ^ 1]
        beaten = rival.rank - (node & 1) < rank
        rank, source = pick(beaten, rival.rank, rank), pick(beaten, rival.source, source)
        node >>= 1
    agenda[1].rank, agenda[1].source = rank, source


@inlined
def _flip_negative(bits: int) -> int:
    """The bits of negative floats run in reverse order. This is its own inverse."""
    return bits ^ (bits >> 63 & _MAGNITUDE)
