"""The event loop under the full rules: sets up a replication, runs its events, and counts."""

import numpy as np

from engine.compiled.bare import bare
from engine.compiled.jit import inlined, kernel
from engine.des.agenda import book, next_time
from engine.des.counting import add_up_wip, count_exit, count_lot
from engine.des.desks import call
from engine.des.dispatch import dispatch
from engine.des.floor import HOT, REGULAR, Tally, read_gauges
from engine.des.layout import Layout
from engine.des.machines import close_or_open, machine_event
from engine.des.opening import open_shop
from engine.des.releases import SAME_TIME, Schedule
from engine.des.routing import arrive, end_first_trip, release_lot
from engine.des.rules import Rules
from engine.des.shop import ARRIVAL, CLOSURE, FIRST_ALARM, STRAGGLERS, Shop, source_of
from engine.des.stragglers import free_stragglers

_EVENTS_BETWEEN_CHECKS = 1 << 16


@kernel
def run_replications(
    layout: Layout,
    schedule: Schedule,
    seed: int,
    first_replication: int,
    shop: Shop,
    tally: Tally,
    stop_flag: np.ndarray,
) -> None:
    """Fill `tally`, or return early once `stop_flag` is set."""
    parts = bare(layout), bare(layout.rules), bare(schedule), bare(shop)
    for column in range(len(tally.finished)):
        open_shop(*parts, seed, first_replication + column)
        _run_events(*parts, tally, column, stop_flag)
        if stop_flag[0]:
            return
        _count_lots(schedule, shop, tally, column)


@inlined
def _run_events(
    layout: Layout,
    rules: Rules,
    schedule: Schedule,
    shop: Shop,
    tally: Tally,
    column: int,
    stop_flag: np.ndarray,
) -> None:
    agenda, calls, events = shop.agenda, 0, 0
    for window in range(len(tally.window_edges)):
        edge = tally.window_edges[window]
        while next_time(agenda) <= edge + SAME_TIME:
            now, source = next_time(agenda), agenda[1].source
            calls = _event(layout, rules, schedule, shop, source, now, calls)
            # All that happens at one instant happens before any machine chooses its work.
            if next_time(agenda) > now + SAME_TIME:
                while calls:
                    calls = dispatch(layout, rules, shop, now, calls)
            events += 1
            if events % _EVENTS_BETWEEN_CHECKS == 0 and stop_flag[0]:
                return
        for station in range(len(shop.desks)):
            read_gauges(shop.gauges, station, tally, column, window, station)


@inlined
def _event(
    layout: Layout,
    rules: Rules,
    schedule: Schedule,
    shop: Shop,
    source: int,
    now: float,
    calls: int,
) -> int:
    if source < len(shop.machines):
        return machine_event(layout, rules, shop, source, now, calls)
    kind = source - source_of(shop, 0)
    if kind == ARRIVAL:
        lot = end_first_trip(layout, rules, shop, now)
    elif kind < 0:
        lot = release_lot(layout, rules, shop, source - len(shop.machines), now)
    elif kind == CLOSURE:
        close_or_open(layout, schedule, shop, now)
        return calls
    elif kind == STRAGGLERS:
        return free_stragglers(layout, rules, schedule, shop, now, calls)
    else:
        book(shop.agenda, source, np.inf)
        return call(shop, kind - FIRST_ALARM, calls)
    return arrive(layout, rules, shop, lot, now, calls)


@inlined
def _count_lots(schedule: Schedule, shop: Shop, tally: Tally, column: int) -> None:
    # A snapshot's lot that leaves in the first instant is output all the same.
    earliest = 1 if schedule.edges[0] == 0 else 0
    for row in range(len(schedule.placed)):
        product = schedule.placed[row].product
        tally.first_wip[column, product] += 1
        count_exit(tally, column, product, shop.lots[len(shop.released_at) + row], earliest)
    for product in range(len(shop.feeds)):
        for lot in range(shop.feeds[product].first_lot, shop.feeds[product].next_lot):
            state = shop.lots[lot]
            grade = HOT if state.hot else REGULAR
            count_lot(tally, column, product, grade, lot, shop.released_at[lot], state)
        add_up_wip(tally, column, product)
