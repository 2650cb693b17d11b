"""The changing state of one replication under the full rules."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import new_agenda
from engine.des.floor import GAUGE, GAUGES
from engine.des.layout import Layout
from engine.des.releases import Schedule
from engine.errors import InputError
from engine.limits import MOST_BONDS_PER_RUN

# A 32-bit field holds an index or a count that engine/limits.py bounds. What grows as a run goes on
# has 64 bits.
LOT = np.dtype(
    [
        ("arrived", "f8"),  # at its step, or at the fab's exit
        ("minutes", "f8"),  # the process time that it brings to this step
        ("due", "f8"),
        ("key", "u8"),  # of its random numbers
        ("turn", "i8"),  # counts the arrivals at its station
        ("laps", "i8"),  # how often it was sent back
        ("step", "i4"),  # FINISHED or SCRAPPED once it has left
        ("machine", "i4"),  # the one that it must wait for, or NONE
        ("priority", "i4"),
        ("left", "i4"),  # its children in a heap, or NONE
        ("right", "i4"),
        ("behind", "i4"),  # the lots of a batch form a chain
        ("hot", "?"),
        ("queued", "?"),
        ("delayed", "?"),  # whether it is at a pure delay, rather than on its way to its step
    ],
    align=True,
)
# While a machine is halted, the times of its jobs count from the moment when it resumes.
MACHINE = np.dtype(
    [
        ("done_at", "f8"),  # infinity unless it is at work or in maintenance
        ("switch_at", "f8"),  # the next failure, or the end of the repair
        ("free_at", "f8"),  # when a cascading job lets the next one in
        ("second_done_at", "f8"),
        ("upkeep_at", "f8"),
        ("wafers", "f8"),
        ("upkeep_wafers", "f8"),
        ("run_ends_at", "f8"),
        ("failure_key", "u8"),
        ("switches", "i8"),  # odd while it is down
        ("upkeeps", "i8"),  # begun so far
        ("first_lot", "i4"),
        ("lots", "i4"),
        ("second_lot", "i4"),
        ("setup", "i4"),
        ("run_left", "i4"),
        ("bound", "i4"),  # lots that wait for this machine alone
        ("gauge", "i4"),  # the one that counts it now, or NONE
        ("stalled", "i4"),
        ("in_upkeep", "?"),
        ("closed", "?"),
        ("halted", "?"),
        ("offered", "?"),  # whether it is among its station's idle machines
    ],
    align=True,
)
DESK = np.dtype(
    [
        ("idle", "i8"),  # machines that are up and free
        ("ready", "i8"),  # lots that wait
        ("called", "i8"),
        ("arrivals", "i8"),
    ]
)
FEED = np.dtype(
    [("first_lot", "i8"), ("oldest_lot", "i8"), ("next_lot", "i8"), ("process_key", "u8")]
)
# `last` is a lot in it that others are likely to rank behind, or NONE.
HEAP = np.dtype([("top", "i4"), ("last", "i4")])
# The lots that wait for a kind of batch. From `freed_at` on, fewer than its least may start.
POOL = np.dtype([("lots", "i8"), ("freed_at", "f8")])
TRIP = np.dtype([("time", "f8"), ("order", "i8"), ("lot", "i8")])

# The counts in `Shop.counts`.
TRIPS, TRIPS_BEGUN, CLOSURES_DONE = range(3)
# After the machines and the products, the agenda has these sources, then each station's alarm.
ARRIVAL, CLOSURE, STRAGGLERS, FIRST_ALARM = range(4)


class Shop(NamedTuple):
    lots: np.ndarray  # room for each product's releases, then the snapshot's lots
    released_at: np.ndarray  # by lot, without the snapshot's
    machines: np.ndarray
    desks: np.ndarray  # by station
    idle: np.ndarray  # by machine: each station's stack of machines that are up and free
    called: np.ndarray  # the stations that may be able to start something, each at most once
    feeds: np.ndarray  # by product
    gauges: np.ndarray  # GAUGES for each station
    agenda: np.ndarray
    heaps: np.ndarray  # by lane, and then those of dedicated lots
    pools: np.ndarray  # by kind of batch
    closed: np.ndarray  # by station: a number of machines
    bonds: np.ndarray  # by (lot, bond), flat: a machine, or NONE
    dues: np.ndarray  # when each machine's each maintenance is next due
    trips: np.ndarray  # a heap of the lots that are on their way or at a pure delay
    counts: np.ndarray
    hindmost: np.ndarray  # by product: a lot
    fed: np.ndarray  # by kind of batch: whether a product that still releases joins it


def new_shop(layout: Layout, schedule: Schedule) -> Shop:
    rules, lots = layout.rules, schedule.first_lot[-1] + len(schedule.placed)
    stations, machines = len(layout.stations), len(layout.machine_station)
    products = len(layout.first_step)
    if (bonds := (schedule.lots.sum() + len(schedule.placed)) * rules.bonds) > MOST_BONDS_PER_RUN:
        raise InputError(
            f"one run's lots times their dedicated steps would come to {bonds:,.0f};"
            f" the limit is {MOST_BONDS_PER_RUN:,}"
        )
    return Shop(
        lots=np.empty(lots, LOT),
        released_at=np.empty(schedule.first_lot[-1]),
        machines=np.empty(machines, MACHINE),
        desks=np.empty(stations, DESK),
        idle=np.empty(machines, np.int64),
        called=np.empty(stations + 1, np.int64),
        feeds=np.empty(products, FEED),
        gauges=np.empty(stations * GAUGES, GAUGE),
        agenda=new_agenda(machines + products + FIRST_ALARM + stations),
        heaps=np.empty(rules.heaps, HEAP),
        pools=np.empty(len(rules.kinds), POOL),
        closed=np.empty(stations, np.int64),
        bonds=np.empty(lots * rules.bonds, np.int32),
        dues=np.empty(rules.stations["upkeeps"] @ layout.stations["machines"]),
        trips=np.empty(lots + 1, TRIP),
        counts=np.empty(3, np.int64),
        hindmost=np.empty(products, np.int64),
        fed=np.empty(len(rules.kinds), np.bool_),
    )


@inlined
def source_of(shop: Shop, other: int) -> int:
    return len(shop.machines) + len(shop.feeds) + other
