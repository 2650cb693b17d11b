"""Runs the flow metamodel: whole lots in, fluid through the network, whole lots out."""

from typing import NamedTuple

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
from engine.metamodel.flow.planned import Planned
from engine.metamodel.flow.state import DEBT, LEFT, LEVEL, PRESENT, WAIT, Fluid, State
from engine.metamodel.flow.tick import (
    Pace,
    add,
    close_node,
    open_node,
    pressure_gap,
    sweep_route,
    work_done,
)
from engine.metamodel.flow.wear import wear_out

# What the probe sums over a window's ticks, for each node.
QUEUED = 0  # lots in its queue
HELD = 1  # lingering lots that its wait does not account for
UNSETTLED = 2  # its flow times its pressure gap
FLOW = 3  # its flow, and in the rows that follow, its flow times its level's excess over each knot
READINGS = FLOW + len(KNOTS)


class Given(NamedTuple):
    outages: np.ndarray
    planned: Planned
    extra_wip: np.ndarray


@kernel
def run_flow(
    network: Network,
    clock: Clock,
    schedule: Schedule,
    given: Given,
    seed: int,
    first_replication: int,
    state: State,
    paths: Paths,
    probe: np.ndarray,
) -> None:
    """Fill `paths`, and `probe` by (group, window, node, reading) unless it is empty."""
    fluid, nodes, products = state.fluid, network.nodes, len(network.routes)
    probed, outages, (open_share, upkeep) = len(probe) > 0, given.outages, given.planned
    last_stop = -np.inf
    for product in range(products):
        last_stop = max(last_stop, schedule.stops_at[product])
    freeing = clock.zero + (last_stop + network.raw_minutes / 2) / clock.tick_minutes
    for group in range(len(outages)):
        column = group * LANES
        for rows in (fluid.nodes, fluid.wear, state.entering):
            _clear(rows)
        for flat in (fluid.stage_work, fluid.queued, fluid.lingering, fluid.slots, state.first_wip):
            _clear(flat)
        _release(clock, schedule, seed, first_replication + column, state, paths.wip, column)
        _place(network, schedule, state)
        for tick in range(clock.ticks):
            pace = Pace(1 / (tick + 1) if len(schedule.placed) else 0.0, tick < freeing)
            plan = min(tick, len(upkeep) - 1)
            for index in range(len(nodes)):
                row = nodes[index].outage_row
                down = spread(0) if row == NONE else load(outages, (group, row, tick))
                open_node(
                    nodes[index],
                    index,
                    fluid,
                    down,
                    open_share[plan, index],
                    upkeep[plan, index],
                    pace,
                )
            for turn in range(products):
                # Within a tick the first to come is served first, so the order alternates.
                product = turn if tick % 2 else products - 1 - turn
                entering = load(state.entering, (tick, product))
                done = sweep_route(network, fluid, state.cursors, product, entering, probed)
                done += load(state.finished, (tick, product))
                store(state.finished, (tick + 1, product), done)
            if probed:
                _read_probe(network, fluid, probe[group, tick * probe.shape[1] // clock.ticks])
            for index in range(len(network.wear)):
                wear = network.wear[index]
                done, minutes = (
                    work_done(fluid.nodes, wear.node),
                    open_share[plan, wear.node] * clock.tick_minutes,
                )
                add(
                    fluid.nodes, (wear.node, DEBT), wear_out(wear, index, fluid.wear, done, minutes)
                )
            keys = load(state.keys, products)
            for index in range(len(nodes)):
                close_node(
                    nodes[index],
                    index,
                    fluid,
                    keys,
                    tick * len(nodes) + index,
                    open_share[plan, index],
                    pace,
                )
        for product in range(products):
            count_lots(
                network,
                given.extra_wip,
                product,
                clock,
                state,
                paths,
                column,
            )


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
    """Count the releases by tick for the fluid, and by time step for the WIP.

    Even releases are the same in every lane.
    """
    ticks_per_minute = 1 / clock.tick_minutes
    steps_per_minute = ticks_per_minute / clock.ticks_per_step
    before = clock.zero * clock.tick_minutes
    for lane in range(LANES):
        replication = first_replication + lane
        for row in range(len(state.keys)):
            state.key_bits[row, lane] = stream(seed, replication, METAMODEL, row) >> at(32)
        for product in range(len(state.first_wip) if schedule.poisson or lane == 0 else 0):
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
    if not schedule.poisson:
        for product in range(len(state.first_wip)):
            store(state.first_wip, product, state.first_wip[product, 0])
            for tick in range(clock.ticks):
                store(state.entering, (tick, product), state.entering[tick, product, 0])
            for step in range(len(released)):
                store(released, (step, product, column), released[step, product, column])


@inlined
def _place(network: Network, schedule: Schedule, state: State) -> None:
    """Queue the snapshot's lots."""
    for row in range(len(schedule.placed)):
        placed = schedule.placed[row]
        cell = network.cells[placed.step]
        add(state.first_wip, (placed.product,), spread(1))
        add(state.fluid.queued, (cell.first_stage,), spread(1))
        add(state.fluid.stage_work, (network.nodes[cell.node].first_stage,), spread(cell.work))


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
