"""Replications that run abreast, each on a track, share their arrays.

What each has of its own, such as a machine or a queue, stands at
`its number in the fab * TRACKS + the track`.
"""

import numpy as np
from numpy.typing import DTypeLike

from engine.compiled.jit import inlined

TRACKS = 32
_CACHE_LINE = 64


def for_all_tracks(count: int, dtype: DTypeLike) -> np.ndarray:
    """Room for `count` on each. It starts on a cache line, so that no vector straddles two."""
    size = count * TRACKS * np.dtype(dtype).itemsize
    block = np.zeros(size + _CACHE_LINE, np.uint8)
    return block[-block.ctypes.data % _CACHE_LINE :][:size].view(dtype)


@inlined
def on_track(number: int, track: int) -> int:
    return number * TRACKS + track


@inlined
def track_of(index: int) -> int:
    return index & (TRACKS - 1)


@inlined
def whole_vectors(count: int) -> int:
    """A loop of this length leaves nothing over for scalar instructions."""
    return (count + 7) & ~7
