"""The event loop: sets up a replication, runs its events in order, and counts the result.

Where `shop` is None, numba drops every branch that needs one. What is left are the shortcuts in
events.py, which give a plain fab the same results several times as fast.
"""

import numpy as np

from engine.compiled.bare import bare
from engine.compiled.jit import inlined, kernel
from engine.des.agenda import book, next_time
from engine.des.counting import count_lots, read_gauges
from engine.des.dispatch import dispatch
from engine.des.events import answer_call, call, fail_or_mend, finish, release
from engine.des.floor import Floor, Tally, source_of
from engine.des.layout import Layout
from engine.des.machines import close_or_open, machine_event
from engine.des.opening import open_floor, open_shop
from engine.des.releases import SAME_TIME, Schedule
from engine.des.routing import arrive, end_first_trip, release_lot
from engine.des.rules import Rules
from engine.des.shop import ARRIVAL, CLOSURE, FIRST_ALARM, STRAGGLERS, Shop
from engine.des.stragglers import free_stragglers

_EVENTS_BETWEEN_CHECKS = 1 << 16


@kernel
def run_replications(
    layout: Layout,
    schedule: Schedule,
    seed: int,
    first_replication: int,
    floor: Floor,
    shop: Shop | None,
    tally: Tally,
    stop_flag: np.ndarray,
) -> None:
    """Fill `tally`, or return early once `stop_flag` is set."""
    parts = bare(layout), bare(layout.rules), bare(schedule), bare(floor), bare(shop)
    for column in range(len(tally.finished)):
        _replicate(*parts, seed, first_replication + column, tally, column, stop_flag)
        if stop_flag[0]:
            return


@inlined
def _replicate(
    layout: Layout,
    rules: Rules,
    schedule: Schedule,
    floor: Floor,
    shop: Shop | None,
    seed: int,
    replication: int,
    tally: Tally,
    column: int,
    stop_flag: np.ndarray,
) -> None:
    open_floor(layout, schedule, floor, seed, replication)
    if shop is not None:
        open_shop(layout, rules, schedule, floor, shop, seed, replication)
    agenda, calls, events = floor.agenda, 0, 0
    for window in range(len(tally.window_edges)):
        edge = tally.window_edges[window]
        while next_time(agenda) <= edge + SAME_TIME:
            now, source = next_time(agenda), agenda[1].source
            if shop is None:
                calls = _plain_event(layout, floor, source, now, calls)
            else:
                calls = _event(layout, rules, schedule, floor, shop, source, now, calls)
            # All that happens at one instant happens before any machine chooses its work.
            if next_time(agenda) > now + SAME_TIME:
                while calls:
                    if shop is None:
                        calls = answer_call(layout, floor, now, calls)
                    else:
                        calls = dispatch(layout, rules, floor, shop, now, calls)
            events += 1
            if events % _EVENTS_BETWEEN_CHECKS == 0 and stop_flag[0]:
                return
        read_gauges(floor.gauges, edge, tally.gauge_minutes, column, window)
    count_lots(schedule, floor, shop, tally, column)


@inlined
def _plain_event(layout: Layout, floor: Floor, source: int, now: float, calls: int) -> int:
    if source >= len(floor.machines):
        return release(layout, floor, source - len(floor.machines), now, calls)
    if floor.machines[source].done_at <= now + SAME_TIME:
        return finish(layout, floor, source, now, calls)
    return fail_or_mend(layout, floor, source, now, calls)


@inlined
def _event(
    layout: Layout,
    rules: Rules,
    schedule: Schedule,
    floor: Floor,
    shop: Shop,
    source: int,
    now: float,
    calls: int,
) -> int:
    if source < len(floor.machines):
        return machine_event(layout, rules, floor, shop, source, now, calls)
    kind = source - source_of(floor, 0)
    if kind == ARRIVAL:
        lot = end_first_trip(layout, rules, floor, shop, now)
    elif kind < 0:
        lot = release_lot(layout, rules, floor, shop, source - len(floor.machines), now)
    elif kind == CLOSURE:
        close_or_open(layout, schedule, floor, shop, now)
        return calls
    elif kind == STRAGGLERS:
        return free_stragglers(layout, rules, schedule, floor, shop, now, calls)
    else:
        book(floor.agenda, source, np.inf)
        return call(floor, kind - FIRST_ALARM, calls)
    return arrive(layout, rules, floor, shop, lot, now, calls)
