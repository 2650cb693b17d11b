"""One tick of the fluid network, for a group of lanes. docs/flow-metamodel.md explains the form."""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as at

from engine.compiled.jit import inlined
from engine.compiled.lanes import Lanes, load, maximum, minimum, spread, sqrt, store, uniform
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.parameters import KNOTS
from engine.metamodel.flow.state import (
    DEBT,
    LEAVING,
    LEFT,
    LEVEL,
    OFFERED,
    PRESENT,
    ROOM,
    SETTLED,
    STOPPED,
    WAIT,
    Fluid,
)

# Keeps emptying queues clear of 0 / 0, and of denormal numbers, which some processors crawl on.
_TRACE = 1e-12


class Pace(NamedTuple):
    """What holds for all stations in one tick."""

    catching_up: float  # a snapshot has no past, so averages start from its first ticks
    batches_wait: bool  # until releases have stopped


@inlined
def add(array: np.ndarray, index: tuple[int, ...], value: Lanes) -> None:
    store(array, index, load(array, index) + value)


@inlined
def pressure_gap(nodes: np.ndarray, index: int) -> Lanes:
    """Below 0 while a station's load is higher than it has been of late."""
    level = minimum(load(nodes, (index, LEVEL)), 1)
    squared = level * level + _TRACE
    return load(nodes, (index, SETTLED)) - squared * squared


@inlined
def work_done(nodes: np.ndarray, index: int) -> Lanes:
    return maximum(load(nodes, (index, OFFERED)) - load(nodes, (index, ROOM)), 0)


@inlined
def open_node(
    node: np.void,
    index: int,
    fluid: Fluid,
    down: Lanes,
    open_share: float,
    upkeep: float,
    pace: Pace,
) -> None:
    """Serve the work that was already waiting, and see what room that leaves."""
    nodes = fluid.nodes
    room = (node["supply"] - down * node["outage_gain"]) * open_share
    room -= upkeep + load(nodes, (index, DEBT))
    store(nodes, (index, DEBT), maximum(0 - room, 0))
    room = maximum(room, 0)
    first, end = node["first_stage"], node["first_stage"] + node["stages"]
    waiting = spread(0)
    for stage in range(first, end):
        waiting += load(fluid.stage_work, stage)
    served = minimum(waiting, room)
    # Work moves up the queue so that its stages stay equally long.
    even_share, moving = (waiting - served) * (1 / node["stages"]), spread(0)
    for stage in range(first, end):
        present = load(fluid.stage_work, stage) + moving
        moving = served if stage + 1 == end else maximum(present - even_share, 0)
        store(fluid.stage_work, stage, maximum(present - moving, 0))
        store(fluid.stage_moving, stage, minimum((moving + _TRACE) / (present + _TRACE), 1))
    store(nodes, (index, OFFERED), room)
    store(nodes, (index, ROOM), room - served)
    store(nodes, (index, STOPPED), 0)

    level, wait = minimum(load(nodes, (index, LEVEL)), 1), spread(node["first_wait"])
    for knot in range(len(KNOTS) - 1):
        wait += node["wait_bends"][knot] * maximum(level - KNOTS[knot], 0)
    unsettled = pressure_gap(nodes, index)
    wait += node["lagging"] * unsettled
    store(nodes, (index, WAIT), wait)
    wait = maximum(wait, 0)
    settling = max(node["settling"], pace.catching_up) * open_share
    store(nodes, (index, SETTLED), load(nodes, (index, SETTLED)) - settling * unsettled)
    # Lingering lots stand still with the machines that are down or closed.
    leaving = maximum(1 - down * node["share_per_minute"], 0) / (1 + wait)
    if open_share < 1:
        leaving *= (1 + wait) * min(open_share * 1e3, 1.0) / (1 + wait / max(open_share, 1e-3))
    if node["held_lots"] > 0 and pace.batches_wait:
        leaving *= maximum(1 - node["held_lots"] / (load(nodes, (index, PRESENT)) + _TRACE), 0)
    store(nodes, (index, LEAVING), leaving)
    store(nodes, (index, PRESENT), 0)
    store(nodes, (index, LEFT), 0)


@inlined
def sweep_route(
    network: Network, fluid: Fluid, cursors: np.ndarray, product: int, flow: Lanes, probed: bool
) -> Lanes:
    """Carry the lots that enter along a product's route. Returns those that finish."""
    route, nodes = network.routes[product], fluid.nodes
    flow += _TRACE
    for index in range(at(route.first_cell), at(route.end_cell)):
        cell = network.cells[index]
        node = network.nodes[cell.node]
        room = load(nodes, (cell.node, ROOM))
        skipping = flow * cell.skipped
        flow -= skipping
        straight = minimum(flow, room * cell.lots_per_work)
        stopped = flow - straight
        store(nodes, (cell.node, ROOM), maximum(room - straight * cell.work, 0))
        add(nodes, (cell.node, STOPPED), stopped * cell.work)

        present = load(fluid.queued, cell.first_stage)
        moving = present * load(fluid.stage_moving, node.first_stage)
        store(fluid.queued, cell.first_stage, present - moving + stopped)
        for stage in range(at(1), at(node.stages)):
            present = load(fluid.queued, cell.first_stage + stage) + moving
            moving = present * load(fluid.stage_moving, node.first_stage + stage)
            store(fluid.queued, cell.first_stage + stage, present - moving)

        present = load(fluid.lingering, index) + moving + straight
        flow = present * load(nodes, (cell.node, LEAVING))
        store(fluid.lingering, index, present - flow)
        if probed or node.held_lots > 0:
            add(nodes, (cell.node, PRESENT), present)
            add(nodes, (cell.node, LEFT), flow)

        flow += skipping
        if cell.lag:
            cursor = cursors[index]
            cursors[index] = cursor + at(1) if cursor + at(1) < cell.lag else at(0)
            arriving = load(fluid.slots, cell.first_slot + cursor)
            store(fluid.slots, cell.first_slot + cursor, flow)
            flow = arriving
    return flow


@inlined
def close_node(
    node: np.void, index: int, fluid: Fluid, keys: Lanes, draw: int, open_share: float, pace: Pace
) -> None:
    """Queue the work that found no room, and draw how much the work that was done overran."""
    nodes = fluid.nodes
    back = node["first_stage"]
    store(fluid.stage_work, back, load(fluid.stage_work, back) + load(nodes, (index, STOPPED)))
    done = work_done(nodes, index)
    level = load(nodes, (index, LEVEL))
    forgetting = max(node["forgetting"], pace.catching_up)
    level += forgetting * (done * node["level_per_work"] - level * open_share) + _TRACE
    store(nodes, (index, LEVEL), level)
    # A uniform number has variance 1/12. Its shape is lost in the sum over many ticks.
    overrun = sqrt(done * (12 * node["work_noise"])) * (uniform(keys, draw) - 0.5)
    store(nodes, (index, DEBT), load(nodes, (index, DEBT)) + overrun)
