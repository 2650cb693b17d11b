"""The flow kernel's scratch space. It serves one group of lanes after another."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.lanes import LANES
from engine.compiled.rows import Rows, new_rows, part, rows_of
from engine.des.releases import Schedule
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.network import Network


class Scratch(NamedTuple):
    rows: np.ndarray
    keys: np.ndarray  # of one stream in each lane
    release_times: np.ndarray


class Workspace(NamedTuple):
    """The scratch rows, by what they hold."""

    history: Rows  # the next two as one, which is all that a run must keep to resume
    fluid: Rows  # see state.py
    finished: Rows  # by (tick edge, product): all so far
    entering: Rows  # by (product, tick), with a last tick for what comes too late
    released: Rows  # by (product, step edge), likewise. Edge 0 has all up to time 0.
    keys: Rows  # random bits: a row for each product, then for the stations, and the drift


def new_scratch(network: Network, clock: Clock, schedule: Schedule) -> Scratch:
    products = len(network.routes)
    rows = network.rows + products * (2 * (clock.ticks + 1) + clock.steps + 2) + products + 2
    times = np.empty(0 if schedule.poisson else schedule.first_lot[-1])
    return Scratch(new_rows(rows), np.empty(LANES, np.uint64), times)


@inlined
def workspace(scratch: Scratch, network: Network, clock: Clock) -> Workspace:
    rows, products = rows_of(scratch.rows), len(network.routes)
    by_tick, by_step = products * (clock.ticks + 1), products * (clock.steps + 2)
    history = network.rows + by_tick
    return Workspace(
        part(rows, 0, history),
        part(rows, 0, network.rows),
        part(rows, network.rows, by_tick),
        part(rows, history, by_tick),
        part(rows, history + by_tick, by_step),
        part(rows, history + by_tick + by_step, products + 2),
    )


@inlined
def of_product(rows: Rows, product: int, length: int) -> Rows:
    return part(rows, product * length, length)
