"""One tick of the fluid network, for a group of lanes. docs/flow-metamodel.md explains the form."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.lanes import Lanes, maximum, minimum, spread, sqrt
from engine.compiled.rows import Rows, part
from engine.metamodel.flow.parameters import KNOTS
from engine.metamodel.flow.state import (
    DEBT,
    LEAVING,
    LEFT,
    LEVEL,
    LINGERING,
    MOVING,
    NODE_ROWS,
    OFFERED,
    PRESENT,
    QUEUE,
    ROOM,
    SETTLED,
    STAGE_ROWS,
    WAIT,
)

# Keeps emptying queues clear of 0 / 0, and of denormal numbers, which some processors crawl on.
_TRACE = 1e-12


class Pace(NamedTuple):
    """What holds for all stations in one tick."""

    catching_up: np.float32  # a snapshot has no past, so averages start from its first ticks
    batches_wait: bool  # until releases have stopped
    probed: bool


@inlined
def rows_of_node(fluid: Rows, node: np.void) -> Rows:
    return part(fluid, node["first_row"], NODE_ROWS + STAGE_ROWS * node["stages"])


@inlined
def pressure_gap(own: Rows) -> Lanes:
    """Below 0 while a station's load is higher than it has been of late."""
    level = minimum(own[LEVEL], 1)
    squared = level * level + _TRACE
    return own[SETTLED] - squared * squared


@inlined
def work_done(own: Rows) -> Lanes:
    return maximum(own[OFFERED] - maximum(own[ROOM], 0), 0)


@inlined
def open_node(
    node: np.void, own: Rows, down: Lanes, open_share: float, upkeep: float, pace: Pace
) -> None:
    """Serve the work that was already waiting, and see what room that leaves."""
    room = (node["supply"] - down * node["outage_gain"]) * open_share - (upkeep + own[DEBT])
    own[DEBT] = maximum(0 - room, 0)
    own[OFFERED] = room = maximum(room, 0)
    own[ROOM] = room - _serve(node, own, room)

    level, wait = minimum(own[LEVEL], 1), spread(node["wait_offset"])
    for knot in range(len(KNOTS) - 1):
        wait += node["wait_bends"][knot] * maximum(level, KNOTS[knot])
    unsettled = pressure_gap(own)
    wait += node["lagging"] * unsettled
    own[SETTLED] -= max(node["settling"], pace.catching_up) * open_share * unsettled
    if pace.probed:
        own[WAIT] = wait
    wait = maximum(wait, 0)
    # Lingering lots stand still with the machines that are down or closed.
    leaving = maximum(1 - down * node["share_per_minute"], 0) / (1 + wait)
    if open_share < 1:
        leaving *= (1 + wait) * min(open_share * 1e3, 1.0) / (1 + wait / max(open_share, 1e-3))
    if node["held_lots"] > 0 and pace.batches_wait:
        leaving *= maximum(1 - node["held_lots"] / (own[PRESENT] + _TRACE), 0)
    own[LEAVING] = leaving
    if node["held_lots"] > 0 or pace.probed:
        own[PRESENT] = own[LEFT] = 0


@inlined
def _serve(node: np.void, own: Rows, room: Lanes) -> Lanes:
    """Work moves up the queue so that its stages stay equally long. Returns what left it."""
    stages = np.intp(node["stages"])
    work = part(own, MOVING + stages, stages)
    waiting = work[0]
    if stages == 1:
        served = minimum(waiting, room)
        work[0], own[MOVING] = waiting - served, (served + _TRACE) / (waiting + _TRACE)
        return served
    for stage in range(1, stages):
        waiting += work[stage]
    served = minimum(waiting, room)
    even_share, moving = (waiting - served) * node["stage_share"], spread(0)
    for stage in range(stages):
        present = work[stage] + moving
        moving = served if stage + 1 == stages else maximum(present - even_share, 0)
        work[stage] = maximum(present - moving, 0)
        own[MOVING + stage] = minimum((moving + _TRACE) / (present + _TRACE), 1)
    return served


@inlined
def sweep_route(
    route: np.void, cells: np.ndarray, fluid: Rows, flow: Lanes, tick: int, probed: bool
) -> Lanes:
    """Carry the lots that enter along a product's route. Returns those that finish."""
    flow += _TRACE
    for index in range(route["first_cell"], route["end_cell"]):
        cell = cells[index]
        stages, lag = np.intp(cell.stages), np.intp(cell.lag)
        own = part(fluid, cell.first_row, QUEUE + stages + lag)
        node = part(fluid, cell.node_row, NODE_ROWS + stages)
        if cell.skipped > 0:
            skipping = flow * cell.skipped
            flow = _visit(cell, own, node, flow - skipping, probed) + skipping
        else:
            flow = _visit(cell, own, node, flow, probed)
        if lag:
            slot = QUEUE + stages + (0 if lag == 1 else np.intp(np.uint32(tick) % cell.lag))
            flow, own[slot] = own[slot], flow
    return flow


@inlined
def _visit(cell: np.void, own: Rows, node: Rows, arriving: Lanes, probed: bool) -> Lanes:
    room = node[ROOM]
    straight = minimum(arriving, maximum(room, 0) * cell["lots_per_work"])
    node[ROOM] = room - arriving * cell["work"]

    present = own[QUEUE]
    moving = present * node[MOVING]
    own[QUEUE] = present - moving + (arriving - straight)
    for stage in range(1, np.intp(cell["stages"])):
        present = own[QUEUE + stage] + moving
        moving = present * node[MOVING + stage]
        own[QUEUE + stage] = present - moving

    present = own[LINGERING] + moving + straight
    leaving = present * node[LEAVING]
    own[LINGERING] = present - leaving
    if probed or cell["holds_lots"]:
        node[PRESENT] += present
        node[LEFT] += leaving
    return leaving


@inlined
def close_node(
    node: np.void, own: Rows, done: Lanes, luck: Lanes, open_share: float, pace: Pace
) -> None:
    """Queue the work that found no room, and owe the time by which the work done overran."""
    own[MOVING + node["stages"]] += maximum(0 - own[ROOM], 0)
    level, forgetting = own[LEVEL], max(node["forgetting"], pace.catching_up)
    own[LEVEL] = level + forgetting * (done * node["level_per_work"] - level * open_share) + _TRACE
    # `luck` is uniform, with variance 1/12. Its shape is lost in the sum over many ticks.
    own[DEBT] += sqrt(done * (np.float32(12) * node["work_noise"])) * (luck - 0.5)
