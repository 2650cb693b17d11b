"""The changing state of one replication, and what is measured on it."""

from typing import NamedTuple

import numpy as np

from engine.des.agenda import Agenda, new_agenda
from engine.des.layout import Layout
from engine.des.releases import Schedule

# Lots in a queue or a batch form a chain through `behind`.
LOT = np.dtype([("arrived", "f8"), ("step", "i4"), ("behind", "i4")])
QUEUE = np.dtype([("head", "i8"), ("tail", "i8"), ("length", "i8")])
MACHINE = np.dtype(
    [
        ("done_at", "f8"),  # infinity while idle; while down, as if work resumed at the repair
        ("switch_at", "f8"),  # the next failure, or the end of the repair
        ("failure_key", "u8"),
        ("switches", "i8"),  # odd while it is down
        ("first_lot", "i8"),
        ("lots", "i8"),
    ]
)
DESK = np.dtype([("idle", "i8"), ("called", "i8")])
FEED = np.dtype([("next_lot", "i8"), ("process_key", "u8")])
# The integral of a level up to time t is offset + level * t.
GAUGE = np.dtype([("level", "f8"), ("offset", "f8")])

# Lots in the queue, machines at work, machines down, and lots held on machines that are down.
QUEUED, BUSY, DOWN, STALLED = range(4)
GAUGES = 4


class Floor(NamedTuple):
    lots: np.ndarray
    released_at: np.ndarray  # by lot
    queues: np.ndarray
    machines: np.ndarray
    desks: np.ndarray  # by station
    idle: np.ndarray  # by machine: each station's stack of machines that are up and free
    called: np.ndarray  # the stations that may be able to start something now
    feeds: np.ndarray  # by product
    gauges: np.ndarray  # by (station, gauge)
    agenda: Agenda  # machines, then products


class Tally(NamedTuple):
    """What a slice of replications measured from time 0 on."""

    wip: np.ndarray  # by (time step, product, replication)
    output: np.ndarray
    finished: np.ndarray  # by (replication, product)
    cycle_minutes: np.ndarray  # by (replication, product): summed over the finished lots
    cycle_squares: np.ndarray
    first_wip: np.ndarray  # by (replication, product): at time 0
    window_edges: np.ndarray  # minutes, from 0 to the end of the run
    gauge_minutes: np.ndarray  # by (replication, window edge, station, gauge): integrals so far


def new_floor(layout: Layout, schedule: Schedule) -> Floor:
    stations, machines = len(layout.stations), len(layout.machine_station)
    products = len(layout.first_step)
    return Floor(
        lots=np.empty(schedule.first_lot[-1], LOT),
        released_at=np.empty(schedule.first_lot[-1]),
        queues=np.empty(layout.stations["queues"].sum(), QUEUE),
        machines=np.empty(machines, MACHINE),
        desks=np.empty(stations, DESK),
        idle=np.empty(machines, np.int64),
        called=np.empty(stations + 1, np.int64),
        feeds=np.empty(products, FEED),
        gauges=np.empty((stations, GAUGES), GAUGE),
        agenda=new_agenda(machines + products),
    )
