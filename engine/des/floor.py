"""The changing state of one replication, and what is measured on it."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import new_agenda
from engine.des.layout import Layout
from engine.des.releases import Schedule

FINISHED, SCRAPPED = -1, -2
REGULAR, HOT = range(2)

LOT = np.dtype(
    [
        ("arrived", "f8"),  # at its step, or at the fab's exit
        ("minutes", "f8"),  # the process time that it brings to this step
        ("next_minutes", "f8"),  # and to the next
        ("turn", "i4"),  # counts the arrivals at its station
        ("step", "i4"),  # FINISHED or SCRAPPED once it has left
        ("behind", "i8"),  # lots in a queue or a batch form a chain
    ]
)
QUEUE = np.dtype([("head", "i8"), ("tail", "i8"), ("length", "i8")])
MACHINE = np.dtype(
    [
        ("done_at", "f8"),  # infinity unless it is at work
        ("switch_at", "f8"),  # the next failure, or the end of the repair
        ("minutes_left", "f8"),  # of an interrupted job
        ("failure_key", "u8"),
        ("switches", "i8"),  # odd while it is down
        ("first_lot", "i8"),
        ("last_lot", "i8"),
        ("lots", "i8"),
    ]
)
DESK = np.dtype(
    [
        ("idle", "i8"),  # machines that are up and free
        ("ready", "i8"),  # queues that can fill a least batch; with a shop, lots that wait
        ("called", "i8"),
        ("arrivals", "i8"),
    ]
)
FEED = np.dtype(
    [("first_lot", "i8"), ("oldest_lot", "i8"), ("next_lot", "i8"), ("process_key", "u8")]
)
# The integral of a level up to time t is offset + level * t.
GAUGE = np.dtype([("level", "f8"), ("offset", "f8")])

# Lots in the queue, and lots held on machines that are halted. Then machines, by what they do.
# Setups are part of being busy, and count in full when they start.
QUEUED, STALLED, BUSY, SETUP, DOWN, UPKEEP, CLOSED = range(7)
GAUGES = 7


class Floor(NamedTuple):
    lots: np.ndarray  # room for each product's releases, then the snapshot's lots
    released_at: np.ndarray  # by lot, without the snapshot's
    queues: np.ndarray
    machines: np.ndarray
    desks: np.ndarray  # by station
    idle: np.ndarray  # by machine: each station's stack of machines that are up and free
    called: np.ndarray  # the stations that can start something now
    feeds: np.ndarray  # by product
    gauges: np.ndarray  # GAUGES for each station
    agenda: np.ndarray  # machines, then products, then any other sources


class Tally(NamedTuple):
    """What a slice of replications measured from time 0 on."""

    wip: np.ndarray  # by (time step, product, replication)
    output: np.ndarray
    finished: np.ndarray  # by (replication, product)
    scrapped: np.ndarray
    timed: np.ndarray  # by (replication, product, REGULAR or HOT): finished lots of known age
    cycle_minutes: np.ndarray  # summed over those
    cycle_squares: np.ndarray
    first_wip: np.ndarray  # by (replication, product): at time 0
    window_edges: np.ndarray  # minutes, from 0 to the end of the run
    gauge_minutes: np.ndarray  # by (replication, window edge, station, gauge): integrals so far
    # By (replication, released lot, 2): when it finished, warm-up included, and its cycle time.
    # NaN for a lot that did not finish. It has room for no lots unless the schedule is logged.
    exits: np.ndarray


def new_floor(
    layout: Layout,
    schedule: Schedule,
    lot: np.dtype = LOT,
    machine: np.dtype = MACHINE,
    other_sources: int = 0,
) -> Floor:
    stations, machines = len(layout.stations), len(layout.machine_station)
    products = len(layout.first_step)
    return Floor(
        lots=np.empty(schedule.first_lot[-1] + len(schedule.placed), lot),
        released_at=np.empty(schedule.first_lot[-1]),
        queues=np.empty(layout.stations["queues"].sum(), QUEUE),
        machines=np.empty(machines, machine),
        desks=np.empty(stations, DESK),
        idle=np.empty(machines, np.int64),
        called=np.empty(stations + 1, np.int64),
        feeds=np.empty(products, FEED),
        gauges=np.empty(stations * GAUGES, GAUGE),
        agenda=new_agenda(machines + products + other_sources),
    )


@inlined
def source_of(floor: Floor, other: int) -> int:
    return len(floor.machines) + len(floor.feeds) + other


@inlined
def shift(gauges: np.ndarray, station: int, gauge: int, change: int, now: float) -> None:
    reading = gauges[station * GAUGES + gauge]
    reading.level += change
    reading.offset -= change * now
