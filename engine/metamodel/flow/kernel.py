"""Moves fluid through the network, for 32 replications at once. See docs/metamodel.md."""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as at

from engine.compiled.jit import inlined, kernel
from engine.compiled.lanes import (
    LANES,
    Lanes,
    floor,
    load,
    maximum,
    minimum,
    spread,
    sqrt,
    store,
    uniform,
)
from engine.compiled.streams import METAMODEL, stream
from engine.des.layout import NONE
from engine.des.releases import Schedule, draw_release_times, step_of
from engine.fab_model import Paths
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.parameters import KNOTS

# A node's state.
OFFERED, ROOM, ARRIVED, DEBT, LOAD, LEAVING, LINGERING, PASSING, LEVEL, WAIT = range(10)
# What the probe sums for each window and node; the flow at each knot follows from AT_KNOT on.
QUEUED, HELD, AT_KNOT = range(3)
# Keeps emptying queues clear of denormal numbers, which some processors handle slowly.
_TRACE = 1e-12


class State(NamedTuple):
    """Scratch space. The last axis of each array but `release_times` is the lanes."""

    nodes: np.ndarray
    stage_work: np.ndarray  # machine-minutes in each stage of each node's queue
    stage_moving: np.ndarray  # the share of each that moves on in this tick
    queued: np.ndarray  # lots in each stage of each cell
    lingering: np.ndarray  # lots in each cell's fitted wait
    outflow: np.ndarray
    slots: np.ndarray  # lots on their way between cells
    cursors: np.ndarray
    entering: np.ndarray  # by (tick, product)
    finished: np.ndarray  # by (tick edge, product): all so far
    first_wip: np.ndarray
    keys: np.ndarray  # random bits: one row for the stations, then one for each product
    key_bits: np.ndarray
    release_times: np.ndarray


def aligned(*shape: int) -> np.ndarray:
    size = int(np.prod(shape)) * LANES
    raw = np.zeros(size + 16, np.float32)
    start = -raw.ctypes.data % 64 // 4
    return raw[start : start + size].reshape(*shape, LANES)


def new_state(network: Network, clock: Clock, schedule: Schedule) -> State:
    nodes, cells, products = network.nodes, network.cells, len(network.routes)
    keys = aligned(products + 1)
    return State(
        nodes=aligned(len(nodes), WAIT + 1),
        stage_work=aligned(nodes["stages"].sum()),
        stage_moving=aligned(nodes["stages"].sum()),
        queued=aligned(nodes["stages"][cells["node"]].sum()),
        lingering=aligned(len(cells)),
        outflow=aligned(len(cells)),
        slots=aligned(cells["lag"].sum()),
        cursors=np.zeros(len(cells), np.uint32),
        entering=aligned(clock.ticks, products),
        finished=aligned(clock.ticks + 1, products),
        first_wip=aligned(products),
        keys=keys,
        key_bits=keys.view(np.uint32),
        release_times=np.empty(schedule.first_lot[-1]),
    )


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
    products = len(network.routes)
    for group in range(len(outages)):
        column = group * LANES
        _empty(state)
        _release(clock, schedule, seed, first_replication + column, column, state, paths)
        for tick in range(clock.ticks):
            for node in range(len(network.nodes)):
                _open_tick(network, state, outages, group, tick, node)
            for turn in range(products):
                # Within a tick the first to come is served first, so the order alternates.
                product = turn if tick % 2 else products - 1 - turn
                _sweep_route(network, state, tick, product)
            for node in range(len(network.nodes)):
                _close_tick(network, state, tick, node)
            if len(probe) and tick >= clock.zero:
                window = (tick - clock.zero) * probe.shape[1] // (clock.ticks - clock.zero)
                _read_probe(network, state, probe[group, window])
        for product in range(products):
            _count_lots(network, clock, state, product, column, paths)


@inlined
def _zero(array: np.ndarray) -> None:
    for index in range(array.size):
        array.flat[index] = 0


@inlined
def _empty(state: State) -> None:
    _zero(state.nodes)
    _zero(state.entering)
    for rows in (state.stage_work, state.queued, state.lingering, state.slots, state.first_wip):
        for row in range(len(rows)):
            store(rows, row, 0)


@inlined
def _release(
    clock: Clock, schedule: Schedule, seed: int, first: int, column: int, state: State, paths: Paths
) -> None:
    """Count the releases by tick for the fluid, and by time step for the WIP."""
    ticks_per_minute = 1 / clock.tick_minutes
    steps_per_minute = ticks_per_minute / clock.ticks_per_step
    before = clock.zero * clock.tick_minutes
    for lane in range(LANES):
        for row in range(len(state.keys)):
            state.key_bits[row, lane] = stream(seed, first + lane, METAMODEL, row) >> np.uint64(32)
        for product in range(len(state.first_wip)):
            end = draw_release_times(schedule, seed, first + lane, product, state.release_times)
            for lot in range(schedule.first_lot[product], end):
                time = state.release_times[at(lot)]
                tick = min(max(step_of(time + before, ticks_per_minute), 1), clock.ticks)
                state.entering[at(tick - 1), at(product), at(lane)] += 1
                step = min(step_of(time, steps_per_minute), len(paths.wip))
                if step == 0:
                    state.first_wip[product, lane] += 1
                else:
                    paths.wip[at(step - 1), at(product), at(column + lane)] += 1


@inlined
def _open_tick(
    network: Network, state: State, outages: np.ndarray, group: int, tick: int, index: int
) -> None:
    """Serve the work that was already waiting, and see what room that leaves."""
    node, nodes = network.nodes[index], state.nodes
    room = node.capacity - load(nodes, (index, DEBT))
    if node.outage_row != NONE:
        room -= load(outages, (group, tick, node.outage_row))
    store(nodes, (index, DEBT), maximum(0 - room, 0))
    room = maximum(room, 0)
    stages = range(node.first_stage, node.first_stage + node.stages)
    waiting = spread(0)
    for stage in stages:
        waiting += load(state.stage_work, stage)
    served = minimum(waiting, room)
    even_share = (waiting - served) * (1 / node.stages)
    moving = spread(0)
    for stage in stages:
        present = load(state.stage_work, stage) + moving
        moving = served if stage == stages.stop - 1 else maximum(present - even_share, 0)
        store(state.stage_work, stage, maximum(present - moving, 0))
        store(state.stage_moving, stage, minimum((moving + _TRACE) / (present + _TRACE), 1))
    store(nodes, (index, OFFERED), room)
    store(nodes, (index, ROOM), room - served)
    store(nodes, (index, ARRIVED), 0)

    level = minimum(load(nodes, (index, LOAD)), 1)
    wait = spread(node.first_wait)
    for knot in range(len(KNOTS) - 1):
        wait += node.wait_bends[knot] * maximum(level - KNOTS[knot], 0)
    wait = maximum(wait, 0)
    leaving = 1 / (1 + wait)
    if node.held_lots > 0:
        present = load(nodes, (index, LINGERING)) + load(nodes, (index, PASSING))
        leaving *= maximum(1 - node.held_lots / (present + _TRACE), 0)
        store(nodes, (index, LINGERING), 0)
        store(nodes, (index, PASSING), 0)
    store(nodes, (index, WAIT), wait)
    store(nodes, (index, LEVEL), level)
    store(nodes, (index, LEAVING), leaving)


@inlined
def _sweep_route(network: Network, state: State, tick: int, product: int) -> None:
    route, nodes = network.routes[product], state.nodes
    flow = load(state.entering, (tick, product)) + _TRACE
    for index in range(route.first_cell, route.end_cell):
        cell = network.cells[at(index)]
        node = network.nodes[cell.node]
        room = load(nodes, (cell.node, ROOM))
        straight = minimum(flow, room * cell.lots_per_work)
        stopped = flow - straight
        store(nodes, (cell.node, ROOM), maximum(room - straight * cell.work, 0))
        store(nodes, (cell.node, ARRIVED), load(nodes, (cell.node, ARRIVED)) + stopped * cell.work)

        present = load(state.queued, cell.first_stage)
        moving = present * load(state.stage_moving, node.first_stage)
        store(state.queued, cell.first_stage, present - moving + stopped)
        for stage in range(1, node.stages):
            present = load(state.queued, cell.first_stage + stage) + moving
            moving = present * load(state.stage_moving, node.first_stage + stage)
            store(state.queued, cell.first_stage + stage, present - moving)

        passing = moving + straight
        present = load(state.lingering, index) + passing
        flow = present * load(nodes, (cell.node, LEAVING))
        store(state.lingering, index, present - flow)
        store(state.outflow, index, flow)
        if node.held_lots > 0:
            store(
                nodes, (cell.node, LINGERING), load(nodes, (cell.node, LINGERING)) + present - flow
            )
            store(nodes, (cell.node, PASSING), load(nodes, (cell.node, PASSING)) + passing)

        if cell.lag:
            cursor = state.cursors[at(index)]
            state.cursors[at(index)] = cursor + 1 if cursor + 1 < cell.lag else 0
            arriving = load(state.slots, cell.first_slot + cursor)
            store(state.slots, cell.first_slot + cursor, flow)
            flow = arriving
    store(state.finished, (tick + 1, product), load(state.finished, (tick, product)) + flow)


@inlined
def _close_tick(network: Network, state: State, tick: int, index: int) -> None:
    node, nodes = network.nodes[index], state.nodes
    back = load(state.stage_work, node.first_stage) + load(nodes, (index, ARRIVED))
    store(state.stage_work, node.first_stage, back)
    done = load(nodes, (index, OFFERED)) - load(nodes, (index, ROOM))
    level = load(nodes, (index, LOAD))
    store(nodes, (index, LOAD), level + node.forgetting * (done * node.load_per_work - level))
    if node.work_noise > 0:
        noise = _noise(load(state.keys, 0), tick * len(nodes) + index)
        overrun = sqrt(maximum(done, 0) * node.work_noise) * noise
        store(nodes, (index, DEBT), load(nodes, (index, DEBT)) + overrun)


@inlined
def _noise(keys: Lanes, counter: int) -> Lanes:
    """Mean 0 and variance 1. Its shape does not matter, as it is summed over many ticks."""
    return (uniform(keys, counter) - 0.5) * 12**0.5


@inlined
def _read_probe(network: Network, state: State, probe: np.ndarray) -> None:
    nodes = state.nodes
    for index in range(len(network.cells)):
        cell = network.cells[index]
        node = cell.node
        queued = load(probe, (node, QUEUED))
        for stage in range(network.nodes[node].stages):
            queued += load(state.queued, cell.first_stage + stage)
        store(probe, (node, QUEUED), queued)
        flow = load(state.outflow, index)
        held = load(state.lingering, index) - flow * load(nodes, (node, WAIT))
        store(probe, (node, HELD), load(probe, (node, HELD)) + held)
        level = load(nodes, (node, LEVEL))
        store(probe, (node, AT_KNOT), load(probe, (node, AT_KNOT)) + flow)
        for knot in range(len(KNOTS) - 1):
            row = AT_KNOT + 1 + knot
            beyond = flow * maximum(level - KNOTS[knot], 0)
            store(probe, (node, row), load(probe, (node, row)) + beyond)


@inlined
def _count_lots(
    network: Network, clock: Clock, state: State, product: int, column: int, paths: Paths
) -> None:
    """Turn the fluid that has finished into whole lots at the end of each time step."""
    keys = load(state.keys, product + 1)
    released, counted = load(state.first_wip, product), spread(0)
    for step in range(len(paths.wip) + 1):
        time = clock.zero + step * clock.ticks_per_step - network.routes[product].delay
        time = min(max(time, 0.0), clock.ticks)
        edge = min(int(time), clock.ticks - 1)
        early = load(state.finished, (edge, product))
        fluid = early + (time - edge) * (load(state.finished, (edge + 1, product)) - early)
        # Each lot leaves at its own random point in the fluid: unbiased, and never taken back.
        lots = floor(fluid)
        lots += floor(fluid - lots + uniform(keys, lots))
        if step:
            released += load(paths.wip, (step - 1, product, column))
        lots = maximum(minimum(lots, released), counted)
        if step:
            store(paths.wip, (step - 1, product, column), released - lots)
            store(paths.output, (step - 1, product, column), lots - counted)
        counted = lots
