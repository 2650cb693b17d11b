"""The further state that a replication needs under the rules of a full-size fab."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.des.floor import LOT, MACHINE, Floor, new_floor
from engine.des.layout import Layout
from engine.des.releases import Schedule

# The plain fields come last, or numba would take these records for subtypes of the plain ones.
FULL_LOT = np.dtype(
    [
        ("ahead", "i4"),
        ("machine", "i4"),  # the one that it must wait for, or NONE
        ("priority", "i4"),
        ("laps", "i4"),  # how often it was sent back
        ("due", "f8"),
        ("key", "u8"),
        ("hot", "i2"),
        ("queued", "i2"),
        ("delayed", "i4"),  # whether it is at a pure delay, rather than on its way to its step
        *LOT.descr,
    ]
)
# While a machine is halted, the times of its jobs count from the moment when it resumes.
FULL_MACHINE = np.dtype(
    [
        ("free_at", "f8"),  # when a cascading job lets the next one in
        ("second_done_at", "f8"),
        ("upkeep_at", "f8"),
        ("wafers", "f8"),
        ("upkeep_wafers", "f8"),
        ("run_ends_at", "f8"),
        ("second_lot", "i4"),
        ("setup", "i4"),
        ("run_left", "i4"),
        ("upkeeps", "i4"),  # begun so far
        ("bound", "i4"),  # lots that wait for this machine alone
        ("gauge", "i4"),  # the one that counts it now, or NONE
        ("stalled", "i4"),
        ("in_upkeep", "?"),
        ("closed", "?"),
        ("halted", "?"),
        ("offered", "?"),  # whether it is among its station's idle machines
        *MACHINE.descr,
    ]
)
# Part of a station's queue. `open` counts its lots that any machine may take.
LANE = np.dtype([("head", "i4"), ("tail", "i4"), ("open", "i8")])
# The lots that wait for a kind of batch. From `freed_at` on, fewer than its least may start.
POOL = np.dtype([("lots", "i8"), ("freed_at", "f8")])
TRIP = np.dtype([("time", "f8"), ("order", "i4"), ("lot", "i4")])

# The counts in `Shop.counts`.
TRIPS, TRIPS_BEGUN, CLOSURES_DONE = range(3)
# After the machines and the products, the agenda has these sources, then each station's alarm.
ARRIVAL, CLOSURE, STRAGGLERS, FIRST_ALARM = range(4)


class Shop(NamedTuple):
    lanes: np.ndarray
    pools: np.ndarray  # by kind of batch
    closed: np.ndarray  # by station: a number of machines
    bonds: np.ndarray  # by (lot, bond), flat: a machine, or NONE
    dues: np.ndarray  # when each machine's each maintenance is next due
    trips: np.ndarray  # a heap of the lots that are on their way or at a pure delay
    counts: np.ndarray
    hindmost: np.ndarray  # by product: a lot
    fed: np.ndarray  # by kind of batch: whether a product that still releases joins it


@inlined
def counted_before(one: int, other: int) -> bool:
    """Of two readings of a 32-bit counter, which may have wrapped round between them."""
    return (one - other) & 0x80000000 != 0


def needs_shop(layout: Layout, schedule: Schedule) -> bool:
    """Without one, the kernel is compiled with every rule that a plain fab lacks left out."""
    stragglers = (layout.stations["least"] > 1).any() and np.isfinite(schedule.stops_at).any()
    return bool(not layout.plain or stragglers or len(schedule.placed) or len(schedule.closures))


def new_shop(layout: Layout, schedule: Schedule) -> tuple[Floor, Shop]:
    rules, lots = layout.rules, schedule.first_lot[-1] + len(schedule.placed)
    stations = len(layout.stations)
    floor = new_floor(layout, schedule, FULL_LOT, FULL_MACHINE, FIRST_ALARM + stations)
    return floor, Shop(
        lanes=np.empty(rules.stations["lanes"].sum(), LANE),
        pools=np.empty(len(rules.kinds), POOL),
        closed=np.empty(stations, np.int64),
        bonds=np.empty(lots * rules.bonds, np.int32),
        dues=np.empty(rules.stations["upkeeps"] @ layout.stations["machines"]),
        trips=np.empty(lots + 1, TRIP),
        counts=np.empty(3, np.int64),
        hindmost=np.empty(len(layout.first_step), np.int64),
        fed=np.empty(len(rules.kinds), np.bool_),
    )
