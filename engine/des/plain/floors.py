"""The changing state of a plain fab, on all tracks.

Records are small, so that those in use stay in the processor's nearest cache. A field that names
another record holds its index, track included.
"""

from typing import NamedTuple

import numpy as np

from engine.des.floor import GAUGE, GAUGES
from engine.des.layout import Layout
from engine.des.plain.tracks import TRACKS, for_all_tracks
from engine.des.releases import Schedule

LOT = np.dtype(
    [
        ("arrived", "f8"),  # at its step, or at the fab's exit
        ("key", "u8"),  # of its process times
        ("turn", "i8"),  # lower for the lots that queued before it
        ("step", "i4"),  # FINISHED once it has left
        ("behind", "i4"),  # lots in a queue or a batch form a chain
    ]
)
QUEUE = np.dtype([("head", "i4"), ("tail", "i4"), ("length", "i4"), ("least", "i4")])
MACHINE = np.dtype(
    [
        ("done_at", "f8"),  # infinity unless it is at work
        ("switch_at", "f8"),  # the next failure, or the end of the repair
        ("first_lot", "i4"),
        ("lots", "i4"),
        ("desk", "i4"),
        ("below", "i4"),  # a station's idle machines form a stack
    ]
)
WEAR = np.dtype(
    [
        ("minutes_left", "f8"),  # of an interrupted job
        ("failure_key", "u8"),
        ("switches", "i8"),  # odd while it is down
        ("station", "i8"),  # its number in the fab
    ]
)
DESK = np.dtype(
    [
        ("idle", "i4"),  # the last machine to have come free, or NONE
        ("ready", "i4"),  # queues that can fill a least batch
        ("first_queue", "i4"),
        ("queues", "i4"),
        ("most", "i4"),
        ("mended", "i4"),  # whether a repair has put it among the called
    ]
)
FEED = np.dtype([("first_lot", "i8"), ("next_lot", "i8"), ("process_key", "u8")])

# Every track needs its own machines and queues, used or not. A fab with more takes the full rules.
MOST_MACHINES_AND_QUEUES = 20_000
# Where one replication has many lots, fewer tracks are used.
_MOST_LOTS_ABREAST = 4_000_000


class Floors(NamedTuple):
    lots: np.ndarray  # track after track: room for each product's releases
    released_at: np.ndarray  # by lot
    queues: np.ndarray  # the last is the fab's exit, which no machine serves
    machines: np.ndarray
    wear: np.ndarray  # by machine
    desks: np.ndarray  # by station, and one for the exit
    feeds: np.ndarray  # by product
    gauges: np.ndarray  # GAUGES for each desk, or none at all
    clocks: np.ndarray  # by track
    called: np.ndarray  # desks that may be able to start something
    loaded: np.ndarray  # the machines whose jobs have just started
    job_steps: np.ndarray  # of those jobs
    job_bits: np.ndarray  # their first lots' keys, and then their random numbers


def new_floors(layout: Layout, schedule: Schedule, replications: int, gauged: bool) -> Floors:
    machines, room = len(layout.machine_station), schedule.first_lot[-1]
    desks, queues = len(layout.stations) + 1, layout.stations["queues"].sum() + 1
    tracks = max(min(replications, TRACKS, _MOST_LOTS_ABREAST // room), 1)
    return Floors(
        lots=np.empty(tracks * room, LOT),
        released_at=np.empty(tracks * room),
        queues=for_all_tracks(queues, QUEUE),
        machines=for_all_tracks(machines, MACHINE),
        wear=for_all_tracks(machines, WEAR),
        desks=for_all_tracks(desks, DESK),
        feeds=for_all_tracks(len(layout.first_step), FEED),
        gauges=for_all_tracks(desks * GAUGES if gauged else 0, GAUGE),
        clocks=for_all_tracks(1, float),
        # Nothing starts within an instant. So a machine can finish only once in it, a queue become
        # ready only once, and `mended` lets a desk's repairs count only once.
        called=for_all_tracks(machines + queues + desks, np.int64),
        loaded=for_all_tracks(machines, np.int64),
        job_steps=for_all_tracks(machines, np.int64),
        job_bits=for_all_tracks(machines, np.uint64),
    )
