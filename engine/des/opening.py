"""Sets the shop up for a replication."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.streams import FAILURES, PROCESS_TIMES, random_bits, stream
from engine.des.agenda import book, clear
from engine.des.floor import reset_gauges
from engine.des.layout import NONE, Layout, spell_minutes
from engine.des.machines import book_closure, plan_upkeep
from engine.des.releases import Schedule, draw_release_times
from engine.des.routing import enrol
from engine.des.rules import Rules
from engine.des.shop import STRAGGLERS, Shop, source_of
from engine.des.trips import begin_trip


@inlined
def open_shop(
    layout: Layout, rules: Rules, schedule: Schedule, shop: Shop, seed: int, replication: int
) -> None:
    _empty(layout, shop)
    _open_machines(layout, rules, shop, schedule.edges[0], seed, replication)
    book_closure(schedule, shop)
    _open_feeds(rules, schedule, shop, seed, replication)
    _place_lots(rules, schedule, shop, stream(seed, replication, PROCESS_TIMES, len(shop.feeds)))


@inlined
def _empty(layout: Layout, shop: Shop) -> None:
    clear(shop.agenda)
    reset_gauges(shop.gauges)
    for count in range(len(shop.counts)):
        shop.counts[count] = 0
    for kind in range(len(shop.pools)):
        shop.pools[kind].lots, shop.pools[kind].freed_at = 0, np.inf
    for heap in range(len(shop.heaps)):
        shop.heaps[heap].top = shop.heaps[heap].last = NONE
    for station in range(len(shop.desks)):
        desk = shop.desks[station]
        desk.idle = layout.stations[station].machines
        desk.ready = desk.called = desk.arrivals = shop.closed[station] = 0


@inlined
def _open_machines(
    layout: Layout, rules: Rules, shop: Shop, start: float, seed: int, replication: int
) -> None:
    for index in range(len(shop.machines)):
        shop.idle[index], machine = index, shop.machines[index]
        machine.done_at = machine.free_at = machine.second_done_at = machine.run_ends_at = np.inf
        machine.second_lot = machine.setup = machine.gauge = NONE
        machine.switches = machine.lots = machine.wafers = machine.upkeeps = 0
        machine.run_left = machine.bound = machine.stalled = 0
        machine.in_upkeep = machine.closed = machine.halted = False
        machine.offered = True
        key = machine.failure_key = stream(seed, replication, FAILURES, index)
        machine.switch_at = start + spell_minutes(layout, layout.machine_station[index], key, 0)
        plan_upkeep(layout, rules, shop, index, start)
        book(shop.agenda, index, start)


@inlined
def _open_feeds(rules: Rules, schedule: Schedule, shop: Shop, seed: int, replication: int) -> None:
    first_stop = np.inf
    for product in range(len(shop.feeds)):
        draw_release_times(schedule, seed, replication, product, shop.released_at)
        feed = shop.feeds[product]
        feed.first_lot = feed.oldest_lot = feed.next_lot = schedule.first_lot[product]
        feed.process_key = stream(seed, replication, PROCESS_TIMES, product)
        book(shop.agenda, len(shop.machines) + product, shop.released_at[feed.next_lot])
        first_stop = min(first_stop, schedule.stops_at[product])
    if len(rules.kinds):
        book(shop.agenda, source_of(shop, STRAGGLERS), first_stop)


@inlined
def _place_lots(rules: Rules, schedule: Schedule, shop: Shop, key: np.uint64) -> None:
    start = schedule.edges[0]
    for row in range(len(schedule.placed)):
        lot, placed = len(shop.released_at) + row, schedule.placed[row]
        enrol(rules, shop, lot, random_bits(key, row), placed.priority, start + placed.due)
        shop.lots[lot].step, shop.lots[lot].arrived = placed.step, start
        begin_trip(shop, lot, start)
