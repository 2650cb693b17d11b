"""A station's queue, kept as lanes.

The lots of a lane rank the same way on every machine and at every time, so a lane stands in the
order of dispatching. A machine compares only their heads, however long the queue is.
"""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.floor import QUEUED, Floor, shift
from engine.des.rules import CRITICAL_RATIO, LEAST_SETUP, NONE, PRIORITY, Rules
from engine.des.shop import Shop, counted_before


@inlined
def join_queue(rules: Rules, floor: Floor, shop: Shop, at: int, lot: int, now: float) -> None:
    state, station = floor.lots[lot], rules.stations[at]
    state.turn, state.queued = floor.desks[at].arrivals, 1
    floor.desks[at].arrivals += 1
    rule = rules.steps[state.step]
    lane = shop.lanes[rule.lane]
    ahead, behind = lane.tail, NONE
    by_priority = ahead != NONE and station.ranks[0] == PRIORITY
    if by_priority and floor.lots[ahead].priority < state.priority:
        # A hot lot's place is near the head, so the search starts from the last that is as hot.
        ahead, behind = NONE, lane.head
        while floor.lots[behind].priority >= state.priority:
            ahead, behind = behind, floor.lots[behind].behind
    while ahead != NONE and beats(rules, station, state, floor.lots[ahead], 0.0, now):
        ahead, behind = floor.lots[ahead].ahead, ahead
    _link(floor, lane, ahead, lot)
    _link(floor, lane, lot, behind)
    _count(floor, shop, at, state, rule, 1, now)
    if rule.kind != NONE:
        pool = shop.pools[rule.kind]
        pool.freed_at = min(pool.freed_at, now + station.batch_wait)


@inlined
def leave_queue(rules: Rules, floor: Floor, shop: Shop, at: int, lot: int, now: float) -> None:
    state = floor.lots[lot]
    rule, state.queued = rules.steps[state.step], 0
    _link(floor, shop.lanes[rule.lane], state.ahead, state.behind)
    _count(floor, shop, at, state, rule, -1, now)


@inlined
def beats(
    rules: Rules, station: np.void, lot: np.void, rival: np.void, more_setup: float, now: float
) -> bool:
    for rank in station["ranks"]:
        if rank == PRIORITY:
            worse = float(rival["priority"] - lot["priority"])
        elif rank == LEAST_SETUP:
            worse = more_setup
        elif rank == CRITICAL_RATIO:
            worse = (lot["due"] - now) / rules.steps[lot["step"]].remaining
            worse -= (rival["due"] - now) / rules.steps[rival["step"]].remaining
        else:
            worse = lot["arrived"] - rival["arrived"]
        if worse != 0:
            return worse < 0
    return counted_before(lot["turn"], rival["turn"])


@inlined
def time_leftovers(rules: Rules, floor: Floor, shop: Shop, at: int, kind: int) -> None:
    """After a batch has started: when the lots that it left, if too few, will be freed."""
    station, pool = rules.stations[at], shop.pools[kind]
    pool.freed_at = np.inf
    if 0 < pool.lots < rules.kinds[kind].least:
        for lane in range(station.first_lane, station.first_lane + station.lanes):
            lot = shop.lanes[lane].head
            while lot != NONE and rules.steps[floor.lots[lot].step].kind == kind:
                pool.freed_at = min(pool.freed_at, floor.lots[lot].arrived + station.batch_wait)
                lot = floor.lots[lot].behind


@inlined
def _link(floor: Floor, lane: np.void, ahead: int, behind: int) -> None:
    if ahead == NONE:
        lane["head"] = behind
    else:
        floor.lots[ahead].behind = behind
    if behind == NONE:
        lane["tail"] = ahead
    else:
        floor.lots[behind].ahead = ahead


@inlined
def _count(
    floor: Floor, shop: Shop, at: int, state: np.void, rule: np.void, change: int, now: float
) -> None:
    shift(floor.gauges, at, QUEUED, change, now)
    floor.desks[at].ready += change
    if state["machine"] == NONE:
        shop.lanes[rule["lane"]].open += change
    else:
        floor.machines[state["machine"]].bound += change
    if rule["kind"] != NONE:
        shop.pools[rule["kind"]].lots += change
