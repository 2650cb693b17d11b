"""A station's queue, kept as lanes.

The lots of a lane rank the same way on every machine and at every time, so a lane is a heap in
the order of dispatching. A machine compares only their tops, however long the queue is. Lots that
are dedicated to a machine wait in a heap of their own beside their lane's.
"""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.floor import QUEUED, shift
from engine.des.heaps import first_arrival, pop, push
from engine.des.rules import NONE, Rules
from engine.des.shop import Shop


@inlined
def join_queue(rules: Rules, shop: Shop, at: int, lot: int, now: float) -> None:
    state, station = shop.lots[lot], rules.stations[at]
    state.turn, state.queued = shop.desks[at].arrivals, True
    shop.desks[at].arrivals += 1
    rule = rules.steps[state.step]
    push(rules, shop, station, heap_of(rules, shop, rule.lane, state.machine), lot, now)
    _count(shop, at, state, rule, 1, now)
    if rule.kind != NONE:
        pool = shop.pools[rule.kind]
        pool.freed_at = min(pool.freed_at, now + station.batch_wait)


@inlined
def leave_queue(rules: Rules, shop: Shop, at: int, lot: int, now: float) -> None:
    """The lot is the top of its heap."""
    state = shop.lots[lot]
    rule, state.queued = rules.steps[state.step], False
    pop(rules, shop, rules.stations[at], heap_of(rules, shop, rule.lane, state.machine), now)
    _count(shop, at, state, rule, -1, now)


@inlined
def heap_of(rules: Rules, shop: Shop, lane: int, machine: int) -> np.void:
    """The lane's lots that wait for this machine alone; with NONE, those that any may take."""
    return shop.heaps[lane if machine == NONE else rules.lanes[lane].own_heaps + machine]


@inlined
def time_leftovers(rules: Rules, shop: Shop, at: int, kind: int) -> None:
    """After a batch has started: when the lots that it left, if too few, will be freed."""
    station, pool = rules.stations[at], shop.pools[kind]
    pool.freed_at = np.inf
    if 0 < pool.lots < rules.kinds[kind].least and station.batch_wait < np.inf:
        for lane in range(station.first_lane, station.first_lane + station.lanes):
            heap = shop.heaps[lane]
            if heap.top != NONE and rules.steps[shop.lots[heap.top].step].kind == kind:
                pool.freed_at = min(pool.freed_at, first_arrival(shop, heap) + station.batch_wait)


@inlined
def _count(shop: Shop, at: int, state: np.void, rule: np.void, change: int, now: float) -> None:
    shift(shop.gauges, at, QUEUED, change, now)
    shop.desks[at].ready += change
    if state["machine"] != NONE:
        shop.machines[state["machine"]].bound += change
    if rule["kind"] != NONE:
        shop.pools[rule["kind"]].lots += change
