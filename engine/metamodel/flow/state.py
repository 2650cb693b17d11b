"""The flow kernel's scratch space, for one group of lanes."""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.des.releases import Schedule
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.wear import WEAR_ROWS

# The rows of a node's state. Time and work are in machine-minutes.
OFFERED = 0  # the time that it has in this tick
ROOM = 1  # what is left of that
STOPPED = 2  # work that came in this tick and found no room
DEBT = 3  # time owed for work that overran, for maintenance, or for a costly outage
LEVEL = 4  # its recent load
WAIT = 5  # the fitted wait at that level, in ticks, before it is held to 0 or more
LEAVING = 6  # the share of the lingering lots that move on in this tick
PRESENT = 7  # lingering lots, before any move on
LEFT = 8  # those that moved on
SETTLED = 9  # its pressure, which is the level to the fourth power, averaged over a long time
_NODE_ROWS = 10

# At time 0: the lots released, those still in the fab, and a random number that breaks ties.
OPENING_RELEASED, OPENING_WIP, OPENING_BLUR = range(3)

_CACHE_LINE = 64


class Fluid(NamedTuple):
    """Where the lots are. The last axis of each array is the lanes."""

    nodes: np.ndarray
    stage_work: np.ndarray  # in each stage of each node's queue
    stage_moving: np.ndarray  # the share of each that moves on in this tick
    queued: np.ndarray  # lots in each stage of each cell
    lingering: np.ndarray  # lots in each cell's fitted wait
    slots: np.ndarray  # lots on their way between cells
    wear: np.ndarray


class State(NamedTuple):
    fluid: Fluid
    cursors: np.ndarray  # by cell: its oldest slot
    entering: np.ndarray  # by (tick, product)
    finished: np.ndarray  # by (tick edge, product): all so far
    first_wip: np.ndarray  # by product: lots released by time 0
    opening: np.ndarray  # by (OPENING_* row, product, replication)
    keys: np.ndarray  # random bits: a row for each product, then for the stations, and the drift
    key_bits: np.ndarray  # the same memory, as integers
    release_times: np.ndarray


def new_state(network: Network, clock: Clock, schedule: Schedule, width: int) -> State:
    nodes, cells, products = network.nodes, network.cells, len(network.routes)
    keys = _rows(products + 2)
    fluid = Fluid(
        nodes=_rows(len(nodes), _NODE_ROWS),
        stage_work=_rows(nodes["stages"].sum()),
        stage_moving=_rows(nodes["stages"].sum()),
        queued=_rows(nodes["stages"][cells["node"]].sum()),
        lingering=_rows(len(cells)),
        slots=_rows(cells["lag"].sum()),
        wear=_rows(len(network.wear), WEAR_ROWS),
    )
    return State(
        fluid=fluid,
        cursors=np.zeros(len(cells), np.uint32),
        entering=_rows(clock.ticks, products),
        finished=_rows(clock.ticks + 1, products),
        first_wip=_rows(products),
        opening=np.zeros((3, products, width), np.float32),
        keys=keys,
        key_bits=keys.view(np.uint32),
        release_times=np.empty(schedule.first_lot[-1]),
    )


def _rows(*shape: int) -> np.ndarray:
    """Zeros, placed so that no vector straddles two cache lines."""
    size = int(math.prod(shape)) * LANES
    raw = np.zeros(size + _CACHE_LINE // 4, np.float32)
    start = -raw.ctypes.data % _CACHE_LINE // 4
    return raw[start : start + size].reshape(*shape, LANES)
