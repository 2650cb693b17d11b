"""Runs the flow metamodel: whole lots in, fluid through the network, whole lots out."""

import numpy as np
from numpy import uint64 as at

from engine.compiled.jit import inlined, kernel
from engine.compiled.lanes import (
    LANES,
    load,
    maximum,
    minimum,
    spread,
    store,
)
from engine.compiled.streams import METAMODEL, stream
from engine.des.layout import NONE
from engine.des.releases import Schedule, draw_release_times, step_of
from engine.fab_model import Paths
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.counting import count_lots
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.parameters import KNOTS
from engine.metamodel.flow.state import LEFT, LEVEL, PRESENT, WAIT, Fluid, State
from engine.metamodel.flow.tick import add, close_node, open_node, pressure_gap, sweep_route

# What the probe sums over a window's ticks, for each node.
QUEUED = 0  # lots in its queue
HELD = 1  # lingering lots that its wait does not account for
UNSETTLED = 2  # its flow times its pressure gap
FLOW = 3  # its flow, and in the rows that follow, its flow times its level's excess over each knot
READINGS = FLOW + len(KNOTS)


@kernel
def run_flow(
    network: Network,
    clock: Clock,
    schedule: Schedule,
    outages: np.ndarray,
    seed: int,
    first_replication: int,
    state: State,
    paths: Paths,
    probe: np.ndarray,
) -> None:
    """Fill `paths`, and `probe` by (group, window, node, reading) unless it is empty."""
    fluid, nodes, products = state.fluid, network.nodes, len(network.routes)
    probed = len(probe) > 0
    for group in range(len(outages)):
        column = group * LANES
        for rows in (fluid.nodes, state.entering):
            _clear(rows)
        for flat in (fluid.stage_work, fluid.queued, fluid.lingering, fluid.slots, state.first_wip):
            _clear(flat)
        _release(clock, schedule, seed, first_replication + column, state, paths.wip, column)
        for tick in range(clock.ticks):
            for index in range(len(nodes)):
                row = nodes[index].outage_row
                down = spread(0) if row == NONE else load(outages, (group, row, tick))
                open_node(nodes[index], index, fluid, down)
            for turn in range(products):
                # Within a tick the first to come is served first, so the order alternates.
                product = turn if tick % 2 else products - 1 - turn
                entering = load(state.entering, (tick, product))
                done = sweep_route(network, fluid, state.cursors, product, entering, probed)
                done += load(state.finished, (tick, product))
                store(state.finished, (tick + 1, product), done)
            if probed:
                _read_probe(network, fluid, probe[group, tick * probe.shape[1] // clock.ticks])
            keys = load(state.keys, products)
            for index in range(len(nodes)):
                close_node(nodes[index], index, fluid, keys, tick * len(nodes) + index)
        for product in range(products):
            count_lots(network.routes[product], network.sway, product, clock, state, paths, column)


@inlined
def _clear(rows: np.ndarray) -> None:
    for index in range(rows.size):
        rows.flat[index] = 0


@inlined
def _release(
    clock: Clock,
    schedule: Schedule,
    seed: int,
    first_replication: int,
    state: State,
    released: np.ndarray,
    column: int,
) -> None:
    """Count the releases by tick for the fluid, and by time step for the WIP."""
    ticks_per_minute = 1 / clock.tick_minutes
    steps_per_minute = ticks_per_minute / clock.ticks_per_step
    before = clock.zero * clock.tick_minutes
    for lane in range(LANES):
        replication = first_replication + lane
        for row in range(len(state.keys)):
            state.key_bits[row, lane] = stream(seed, replication, METAMODEL, row) >> at(32)
        for product in range(len(state.first_wip)):
            end = draw_release_times(schedule, seed, replication, product, state.release_times)
            for lot in range(schedule.first_lot[product], end):
                time = state.release_times[at(lot)]
                tick = min(max(step_of(time + before, ticks_per_minute), 1), clock.ticks)
                state.entering[at(tick - 1), at(product), at(lane)] += 1
                step = min(step_of(time, steps_per_minute), len(released))
                if step == 0:
                    state.first_wip[product, lane] += 1
                else:
                    released[at(step - 1), at(product), at(column + lane)] += 1


@inlined
def _read_probe(network: Network, fluid: Fluid, probe: np.ndarray) -> None:
    for index in range(len(network.cells)):
        cell = network.cells[index]
        for stage in range(network.nodes[cell.node].stages):
            add(probe, (cell.node, QUEUED), load(fluid.queued, cell.first_stage + stage))
    nodes = fluid.nodes
    for node in range(len(nodes)):
        flow, level = load(nodes, (node, LEFT)), minimum(load(nodes, (node, LEVEL)), 1)
        held = load(nodes, (node, PRESENT)) - flow * (1 + load(nodes, (node, WAIT)))
        add(probe, (node, HELD), held)
        add(probe, (node, UNSETTLED), flow * pressure_gap(nodes, node))
        add(probe, (node, FLOW), flow)
        for knot in range(len(KNOTS) - 1):
            add(probe, (node, FLOW + 1 + knot), flow * maximum(level - KNOTS[knot], 0))
