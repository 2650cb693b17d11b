"""The event lists of all tracks.

A track's sources of events are shared out among a few tournament trees, whose nodes are numbered
as in des/agenda.py. One pass of vector instructions compares the roots on all tracks. In a small
fab every source is a root, and to book an event is a single store.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled.bits import pick
from engine.compiled.jit import inlined
from engine.des.plain.tracks import TRACKS, for_all_tracks, on_track, track_of, whole_vectors

_ROOTS = 16


class Agendas(NamedTuple):
    """By node and track. Node 0 holds each track's first event, as of the last `find_firsts`."""

    times: np.ndarray
    sources: np.ndarray


def new_agendas(sources: int) -> Agendas:
    leaves = max(1 << (sources - 1).bit_length(), _ROOTS)
    agendas = Agendas(for_all_tracks(2 * leaves, float), for_all_tracks(2 * leaves, np.int64))
    agendas.sources[leaves * TRACKS :] = np.arange(leaves * TRACKS)
    return agendas


@inlined
def clear(agendas: Agendas) -> None:
    for node in range(len(agendas.times)):
        agendas.times[node] = np.inf


@inlined
def book(agendas: Agendas, source: int, time: float) -> None:
    """Set the time of a source's next event; infinity for none."""
    times, sources = agendas
    node = (len(times) >> 1) + source
    times[node] = time
    while node >= 2 * _ROOTS * TRACKS:
        left, right = node & ~TRACKS, node | TRACKS
        winner = pick(times[right] < times[left], right, left)
        node = (left + track_of(node)) >> 1
        times[node], sources[node] = times[winner], sources[winner]


@inlined
def find_firsts(agendas: Agendas, tracks: int) -> None:
    """Of equal times, the source with the lower number comes first."""
    times, sources = agendas
    for track in range(whole_vectors(tracks)):
        time, source = times[on_track(_ROOTS, track)], sources[on_track(_ROOTS, track)]
        for root in range(_ROOTS + 1, 2 * _ROOTS):
            node = on_track(root, track)
            earlier = times[node] < time
            time, source = pick(earlier, times[node], time), pick(earlier, sources[node], source)
        times[track], sources[track] = time, source


@inlined
def find_first_times(agendas: Agendas, tracks: int) -> None:
    """As `find_firsts`, but quicker, since it leaves the sources stale."""
    times = agendas.times
    for track in range(whole_vectors(tracks)):
        time = times[on_track(_ROOTS, track)]
        for root in range(_ROOTS + 1, 2 * _ROOTS):
            rival = times[on_track(root, track)]
            time = pick(rival < time, rival, time)
        times[track] = time
