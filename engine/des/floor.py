"""The changing state of one replication, and what is measured on it."""

from typing import NamedTuple

import numpy as np

from engine.des.agenda import new_agenda
from engine.des.layout import Layout
from engine.des.releases import Schedule

LOT = np.dtype(
    [
        ("arrived", "f8"),  # at its step, or at the fab's exit
        ("minutes", "f8"),  # the process time that it brings to this step
        ("next_minutes", "f8"),  # and to the next
        ("step", "i8"),  # NONE once it has left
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
        ("ready", "i8"),  # queues that can fill a least batch
        ("called", "i8"),
    ]
)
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
    called: np.ndarray  # the stations that can start something now
    feeds: np.ndarray  # by product
    gauges: np.ndarray  # GAUGES for each station
    agenda: np.ndarray  # machines, then products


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
        gauges=np.empty(stations * GAUGES, GAUGE),
        agenda=new_agenda(machines + products),
    )
