"""What a machine goes through: jobs that end, failures, maintenance and closures.

Each event changes a few of its fields, and `settle` draws the consequences.
"""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import book
from engine.des.desks import call, offer, withdraw
from engine.des.floor import BUSY, CLOSED, DOWN, STALLED, UPKEEP, shift
from engine.des.layout import Layout, draw_minutes, spell_minutes
from engine.des.prefetch import prefetch
from engine.des.releases import SAME_TIME, Schedule
from engine.des.routing import arrive, move_on
from engine.des.rules import NONE, Rules
from engine.des.shop import CLOSURE, CLOSURES_DONE, Shop, source_of


@inlined
def machine_event(
    layout: Layout, rules: Rules, shop: Shop, index: int, now: float, calls: int
) -> int:
    machine, lot, lots = shop.machines[index], NONE, 0
    if not machine.halted and machine.done_at <= now + SAME_TIME:
        lot, lots = machine.first_lot, machine.lots
        machine.first_lot, machine.done_at = machine.second_lot, machine.second_done_at
        machine.lots, machine.in_upkeep = machine.second_lot != NONE, False
        machine.second_lot, machine.second_done_at = NONE, np.inf
    elif machine.switch_at <= now:
        machine.switches += 1
        station, key = layout.machine_station[index], machine.failure_key
        machine.switch_at = now + spell_minutes(layout, station, key, machine.switches)
    prefetch(shop.lots, lot)
    calls = settle(layout, rules, shop, index, now, calls)
    prefetch(shop.machines, shop.agenda[1].source)
    for _ in range(lots):
        behind = shop.lots[lot].behind
        moved = move_on(layout, rules, shop, lot, now)
        calls, lot = arrive(layout, rules, shop, moved, now, calls), behind
    return calls


@inlined
def close_or_open(layout: Layout, schedule: Schedule, shop: Shop, now: float) -> None:
    closure = schedule.closures[shop.counts[CLOSURES_DONE]]
    shop.counts[CLOSURES_DONE] += 1
    book_closure(schedule, shop)
    station = layout.stations[closure.station]
    end = station.first_machine + station.machines
    before, after = shop.closed[closure.station], closure.machines
    shop.closed[closure.station] = after
    for index in range(end - max(before, after), end - min(before, after)):
        shop.machines[index].closed = after > before
        # Its own event, in this same instant, settles it: after a job that ends now.
        book(shop.agenda, index, now)


@inlined
def book_closure(schedule: Schedule, shop: Shop) -> None:
    done = shop.counts[CLOSURES_DONE]
    time = schedule.closures[done].time if done < len(schedule.closures) else np.inf
    book(shop.agenda, source_of(shop, CLOSURE), time)


@inlined
def settle(layout: Layout, rules: Rules, shop: Shop, index: int, now: float, calls: int) -> int:
    machine, station = shop.machines[index], layout.machine_station[index]
    soon, halted = now + SAME_TIME, machine.closed or machine.switches & 1 == 1
    # Both lots of a cascade may end in this instant, and then the second is finished too.
    if halted != machine.halted and (machine.halted or machine.done_at > soon):
        machine.halted, moved = halted, -now if halted else now
        machine.done_at += moved
        machine.second_done_at += moved
        machine.free_at += moved
    due = machine.upkeep_at <= soon or machine.wafers >= machine.upkeep_wafers
    if due and not (halted or machine.lots or machine.in_upkeep):
        _begin_upkeep(layout, rules, shop, index, now)

    has_room = machine.lots == 0 or (machine.second_lot == NONE and machine.free_at <= soon)
    offered = has_room and not (halted or due or machine.in_upkeep)
    if offered and not machine.offered:
        offer(layout, shop, station, index)
        if machine.run_left and machine.run_ends_at == np.inf:
            machine.run_ends_at = now + rules.stations[station].run_wait
    elif machine.offered and not offered:
        withdraw(layout, shop, station, index)
    machine.offered = offered
    _gauge(shop, machine, station, now)

    time = machine.switch_at
    if machine.run_ends_at > soon:
        time = min(time, machine.run_ends_at)
    if not machine.halted:
        time = min(time, machine.done_at)
        if machine.lots and machine.second_lot == NONE and machine.free_at > soon:
            time = min(time, machine.free_at)
        if machine.upkeep_at > soon:
            time = min(time, machine.upkeep_at)
    book(shop.agenda, index, time)
    return call(shop, station, calls) if offered else calls


@inlined
def _gauge(shop: Shop, machine: np.void, station: int, now: float) -> None:
    if machine["halted"]:
        gauge = CLOSED if machine["closed"] else DOWN
        stalled = machine["lots"] + (machine["second_lot"] != NONE)
    else:
        gauge, stalled = UPKEEP if machine["in_upkeep"] else BUSY if machine["lots"] else NONE, 0
    if gauge != machine["gauge"]:
        if machine["gauge"] != NONE:
            shift(shop.gauges, station, machine["gauge"], -1, now)
        if gauge != NONE:
            shift(shop.gauges, station, gauge, 1, now)
        shift(shop.gauges, station, STALLED, stalled - machine["stalled"], now)
        machine["gauge"], machine["stalled"] = gauge, stalled


@inlined
def _begin_upkeep(layout: Layout, rules: Rules, shop: Shop, index: int, now: float) -> None:
    machine, station = shop.machines[index], rules.stations[layout.machine_station[index]]
    first = _first_due(layout, rules, index)
    for entry in range(station.upkeeps):
        upkeep, due = rules.upkeeps[station.first_upkeep + entry], shop.dues[first + entry]
        if due <= (machine.wafers if upkeep.by_wafers else now + SAME_TIME):
            shop.dues[first + entry] = due + upkeep.every
            machine.upkeeps += 1
            minutes = draw_minutes(layout, upkeep.duration, machine.failure_key, -machine.upkeeps)
            machine.in_upkeep, machine.done_at = True, now + minutes
            break
    _note_dues(layout, rules, shop, index)


@inlined
def plan_upkeep(layout: Layout, rules: Rules, shop: Shop, index: int, start: float) -> None:
    at = layout.machine_station[index]
    station, first = rules.stations[at], _first_due(layout, rules, index)
    stagger = (index - layout.stations[at].first_machine + 1) / layout.stations[at].machines
    for entry in range(station.upkeeps):
        upkeep = rules.upkeeps[station.first_upkeep + entry]
        shop.dues[first + entry] = upkeep.first * stagger + (0.0 if upkeep.by_wafers else start)
    _note_dues(layout, rules, shop, index)


@inlined
def _note_dues(layout: Layout, rules: Rules, shop: Shop, index: int) -> None:
    machine, station = shop.machines[index], rules.stations[layout.machine_station[index]]
    machine.upkeep_at = machine.upkeep_wafers = np.inf
    for entry in range(station.upkeeps):
        due = shop.dues[_first_due(layout, rules, index) + entry]
        if rules.upkeeps[station.first_upkeep + entry].by_wafers:
            machine.upkeep_wafers = min(machine.upkeep_wafers, due)
        else:
            machine.upkeep_at = min(machine.upkeep_at, due)


@inlined
def _first_due(layout: Layout, rules: Rules, index: int) -> int:
    at = layout.machine_station[index]
    before = index - layout.stations[at].first_machine
    return rules.stations[at].first_due + before * rules.stations[at].upkeeps
