"""Runs the flow metamodel: whole lots in, fluid through the network, whole lots out."""

from typing import NamedTuple

import numpy as np

from engine.compiled.bare import bare
from engine.compiled.jit import inlined, kernel
from engine.compiled.lane_draws import lane_keys, set_streams
from engine.compiled.lanes import LANES, Lanes, load, spread, uniform
from engine.compiled.rows import Rows, clear, copy, part, rows_of
from engine.compiled.streams import METAMODEL
from engine.des.layout import NONE
from engine.fab_model import Paths
from engine.mcs.ledger import Account, settle_group
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.counting import count_lots
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.planned import Planned
from engine.metamodel.flow.probe import read_probe
from engine.metamodel.flow.releasing import release
from engine.metamodel.flow.resuming import Resume
from engine.metamodel.flow.starts import Starts
from engine.metamodel.flow.state import DEBT, MOVING, QUEUE
from engine.metamodel.flow.tick import (
    Pace,
    close_node,
    open_node,
    rows_of_node,
    sweep_route,
    work_done,
)
from engine.metamodel.flow.wear import wear_out
from engine.metamodel.flow.workspace import Scratch, Workspace, of_product, workspace


class Given(NamedTuple):
    """What a slice meets under every plan."""

    clock: Clock
    planned: Planned
    seed: int
    first_replication: int
    outages: np.ndarray
    exponential: np.ndarray  # a `paired` table, for the gaps between releases


class Results(NamedTuple):
    """A part that is empty is not wanted."""

    paths: Paths  # with an account, one group wide: each group is scored as soon as it is made
    opening: np.ndarray  # by (OPENING_* row, product, replication), as wide as the paths
    probe: np.ndarray  # sums by (group, window, node, reading, lane)
    account: Account


@kernel
def run_flow(
    network: Network,
    given: Given,
    starts: Starts,
    resume: Resume,
    scratch: Scratch,
    results: Results,
) -> None:
    network, clock, products = bare(network), given.clock, len(network.routes)
    space, scored = workspace(scratch, network, clock), results.account.outcomes.size > 0
    for group in range(len(given.outages)):
        first = given.first_replication + group * LANES
        _begin(network, given, starts, first, scratch, space)
        if resume.start:
            copy(rows_of(resume.kept[group]), space.history)
        for tick in range(resume.start, clock.ticks):
            if tick == resume.keep_at:
                copy(space.history, rows_of(resume.new[group]))
            _tick(network, given, starts, space, results.probe, group, tick)
        column = 0 if scored else group * LANES
        for product in range(products):
            extra_wip, paths = starts.extra_wip[product], results.paths
            count_lots(network, extra_wip, product, clock, space, paths, results.opening, column)
        if scored:
            settle_group(results.paths, column, results.account, group * LANES)


@inlined
def _begin(
    network: Network, given: Given, starts: Starts, first: int, scratch: Scratch, space: Workspace
) -> None:
    """An empty fab, but for the snapshot's lots, and with all its releases counted."""
    clear(space.fluid)
    clear(part(space.finished, 0, len(network.routes)))
    clear(space.entering)
    clear(space.released)
    for row in range(len(space.keys)):
        set_streams(scratch.keys, given.seed, first, METAMODEL, row)
        space.keys[row] = lane_keys(scratch.keys)
    schedule, clock = starts.schedule, given.clock
    release(schedule, starts.spells, given.exponential, clock, given.seed, first, scratch, space)
    for row in range(len(schedule.placed)):
        placed = schedule.placed[row]
        cell = network.cells[placed.step]
        of_product(space.released, placed.product, clock.steps + 2)[0] += 1
        space.fluid[cell.first_row + QUEUE] += 1
        space.fluid[cell.node_row + MOVING + cell.stages] += cell.work


@inlined
def _tick(
    network: Network,
    given: Given,
    starts: Starts,
    space: Workspace,
    probe: np.ndarray,
    group: int,
    tick: int,
) -> None:
    """A node closes the last tick and opens this one in one go, while its rows are at hand."""
    nodes, products, fluid = network.nodes, len(network.routes), space.fluid
    before, pace = _pace(starts, max(tick - 1, 0), False), _pace(starts, tick, len(probe) > 0)
    open_share, upkeep = given.planned
    then, now = min(max(tick - 1, 0), len(upkeep) - 1), min(tick, len(upkeep) - 1)
    for index in range(len(nodes)):
        node = nodes[index]
        own = rows_of_node(fluid, node)
        if tick:
            luck = uniform(space.keys[products], (tick - 1) * len(nodes) + index)
            _close(network, node, fluid, luck, open_share[then, index], before)
        row = node.outage_row
        down = spread(0) if row == NONE else load(given.outages, (group, tick, row))
        open_node(node, own, down, open_share[now, index], upkeep[now, index], pace)
    for turn in range(products):
        # Within a tick the first to come is served first, so the order alternates.
        product = turn if tick % 2 else products - 1 - turn
        entering = of_product(space.entering, product, given.clock.ticks + 1)[tick]
        done = sweep_route(
            network.routes[product], network.cells, fluid, entering, tick, pace.probed
        )
        edge = tick * products + product
        space.finished[edge + products] = space.finished[edge] + done
    if pace.probed:
        read_probe(
            network, fluid, rows_of(probe[group, tick * probe.shape[1] // given.clock.ticks])
        )


@inlined
def _pace(starts: Starts, tick: int, probed: bool) -> Pace:
    catching_up = 1 / (tick + 1) if len(starts.schedule.placed) else 0.0
    return Pace(np.float32(catching_up), tick < starts.freeing, probed)


@inlined
def _close(
    network: Network, node: np.void, fluid: Rows, luck: Lanes, open_share: float, pace: Pace
) -> None:
    own = rows_of_node(fluid, node)
    done = work_done(own)
    for index in range(node["first_wear"], node["end_wear"]):
        own[DEBT] += wear_out(network.wear[index], fluid, done, open_share * network.tick_minutes)
    close_node(node, own, done, luck, open_share, pace)
