"""Sets the floor up for a replication."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.streams import FAILURES, PROCESS_TIMES, random_bits, skip_back, stream
from engine.des.agenda import book, clear
from engine.des.floor import Floor, source_of
from engine.des.layout import NONE, Layout, draw_minutes
from engine.des.machines import book_closure, plan_upkeep
from engine.des.releases import Schedule, draw_release_times
from engine.des.routing import enrol
from engine.des.rules import Rules
from engine.des.shop import STRAGGLERS, Shop
from engine.des.trips import begin_trip


@inlined
def open_floor(
    layout: Layout, schedule: Schedule, floor: Floor, seed: int, replication: int
) -> None:
    clear(floor.agenda)
    for queue in range(len(floor.queues)):
        floor.queues[queue].length = 0
    for gauge in range(len(floor.gauges)):
        floor.gauges[gauge].level = floor.gauges[gauge].offset = 0.0
    for station in range(len(floor.desks)):
        desk = floor.desks[station]
        desk.idle, desk.ready, desk.called = layout.stations[station].machines, 0, 0
        desk.arrivals = 0
    for index in range(len(floor.machines)):
        floor.idle[index], machine = index, floor.machines[index]
        machine.done_at = machine.switch_at = np.inf
        machine.switches = machine.lots = 0
        machine.failure_key = stream(seed, replication, FAILURES, index)
        to_failure = layout.stations[layout.machine_station[index]].to_failure
        if to_failure != NONE:
            minutes = draw_minutes(layout, to_failure, machine.failure_key, 0)
            machine.switch_at = schedule.edges[0] + minutes
            book(floor.agenda, index, machine.switch_at)
    for product in range(len(floor.feeds)):
        draw_release_times(schedule, seed, replication, product, floor.released_at)
        feed = floor.feeds[product]
        feed.first_lot = feed.oldest_lot = feed.next_lot = schedule.first_lot[product]
        # Shifted so that a product's k-th lot draws the same times under every plan.
        key = stream(seed, replication, PROCESS_TIMES, product)
        feed.process_key = skip_back(key, feed.next_lot * len(layout.steps))
        book(floor.agenda, len(floor.machines) + product, floor.released_at[feed.next_lot])


@inlined
def open_shop(
    layout: Layout,
    rules: Rules,
    schedule: Schedule,
    floor: Floor,
    shop: Shop,
    seed: int,
    replication: int,
) -> None:
    start = schedule.edges[0]
    for count in range(len(shop.counts)):
        shop.counts[count] = 0
    for kind in range(len(shop.pools)):
        shop.pools[kind].lots, shop.pools[kind].freed_at = 0, np.inf
    for lane in range(len(shop.lanes)):
        shop.lanes[lane].head, shop.lanes[lane].tail, shop.lanes[lane].open = NONE, NONE, 0
    for station in range(len(shop.closed)):
        shop.closed[station] = 0
    for index in range(len(floor.machines)):
        machine = floor.machines[index]
        machine.free_at = machine.second_done_at = machine.run_ends_at = np.inf
        machine.second_lot = machine.setup = machine.gauge = NONE
        machine.wafers = machine.upkeeps = machine.run_left = machine.bound = machine.stalled = 0
        machine.in_upkeep = machine.closed = machine.halted = False
        machine.offered = True
        plan_upkeep(layout, rules, floor, shop, index, start)
        book(floor.agenda, index, start)
    book_closure(schedule, floor, shop)

    first_stop = np.inf
    for product in range(len(floor.feeds) if len(rules.kinds) else 0):
        first_stop = min(first_stop, schedule.stops_at[product])
    book(floor.agenda, source_of(floor, STRAGGLERS), first_stop)

    key = stream(seed, replication, PROCESS_TIMES, len(floor.feeds))
    for row in range(len(schedule.placed)):
        lot, placed = len(floor.released_at) + row, schedule.placed[row]
        enrol(rules, floor, shop, lot, random_bits(key, row), placed.priority, start + placed.due)
        floor.lots[lot].step, floor.lots[lot].arrived = placed.step, start
        begin_trip(floor, shop, lot, start)
