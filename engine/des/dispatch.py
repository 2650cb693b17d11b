"""Which free machine takes which waiting lots."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import book
from engine.des.desks import call
from engine.des.floor import GAUGES, SETUP
from engine.des.layout import Layout
from engine.des.machines import settle
from engine.des.queues import heap_of, leave_queue, time_leftovers
from engine.des.ranking import beats
from engine.des.releases import SAME_TIME
from engine.des.rules import BY_SETUP, LAST_FREE, NONE, Rules
from engine.des.shop import FIRST_ALARM, Shop, source_of


@inlined
def dispatch(layout: Layout, rules: Rules, shop: Shop, now: float, calls: int) -> int:
    """Start one job at the last station on the list, which stays there if it may start more."""
    station = shop.called[calls - 1]
    desk, choice = shop.desks[station], rules.stations[station].machine_choice
    taker, first, least_setup = NONE, NONE, np.inf
    for turn in range(desk.idle):
        place = desk.idle - 1 - turn if choice == LAST_FREE else turn
        index = shop.idle[layout.stations[station].first_machine + place]
        lot, setup = _best_lot(rules, shop, station, index, NONE, now)
        # In the very instant when its wait ends, a least run still takes a lot that is there.
        ends_at = shop.machines[index].run_ends_at
        if ends_at < now - SAME_TIME or (lot == NONE and ends_at <= now + SAME_TIME):
            shop.machines[index].run_left, shop.machines[index].run_ends_at = 0, np.inf
            return calls
        if lot != NONE and setup < least_setup:
            taker, first, least_setup = index, lot, setup
            if choice != BY_SETUP or setup == 0:
                break
    desk.called = 0
    if taker == NONE:
        if rules.stations[station].batch_wait < np.inf:
            _set_alarm(rules, shop, station, now)
        return calls - 1
    _start(rules, shop, station, taker, first, least_setup, now)
    return call(shop, station, settle(layout, rules, shop, taker, now, calls - 1))


@inlined
def _best_lot(
    rules: Rules, shop: Shop, at: int, index: int, joining: int, now: float
) -> tuple[int, float]:
    """The lot that a machine would start, or add to a kind of batch, and its setup time."""
    station, machine = rules.stations[at], shop.machines[index]
    best, best_setup = NONE, 0.0
    for lane in range(station.first_lane, station.first_lane + station.lanes):
        lot = shop.heaps[lane].top
        if machine.bound and rules.lanes[lane].dedicated:
            own = heap_of(rules, shop, lane, index)["top"]
            if lot == NONE or (
                own != NONE and beats(rules, station, shop.lots[own], shop.lots[lot], 0.0, now)
            ):
                lot = own
        if lot == NONE:
            continue
        rule = rules.steps[shop.lots[lot].step]
        if not (
            _may_start(rules, shop, machine, rule, now) if joining == NONE else rule.kind == joining
        ):
            continue
        setup = rule.setup_minutes if _changes_setup(machine, rule) else 0.0
        if setup < 0:
            setup = rules.changes[_change(station, machine.setup, rule.setup)].minutes
        if best == NONE or beats(
            rules, station, shop.lots[lot], shop.lots[best], setup - best_setup, now
        ):
            best, best_setup = lot, setup
    return best, best_setup


@inlined
def _may_start(rules: Rules, shop: Shop, machine: np.void, rule: np.void, now: float) -> bool:
    if machine["lots"] and rule["interval"] == 0:
        return False
    if machine["run_left"] and _changes_setup(machine, rule):
        return False
    if rule["kind"] == NONE:
        return True
    pool = shop.pools[rule["kind"]]
    return pool.lots >= rules.kinds[rule["kind"]].least or pool.freed_at <= now + SAME_TIME


@inlined
def _changes_setup(machine: np.void, rule: np.void) -> bool:
    return rule["setup"] != NONE and rule["setup"] != machine["setup"]


@inlined
def _change(station: np.void, setup: int, following: int) -> int:
    return station["first_change"] + (setup + 1) * station["setups"] + following


@inlined
def _start(
    rules: Rules,
    shop: Shop,
    station: int,
    index: int,
    first: int,
    setup: float,
    now: float,
) -> None:
    machine, rule = shop.machines[index], rules.steps[shop.lots[first].step]
    if _changes_setup(machine, rule):
        change = rules.changes[_change(rules.stations[station], machine.setup, rule.setup)]
        machine.setup, machine.run_left = rule.setup, change.least_run
        shop.gauges[station * GAUGES + SETUP].offset += setup
    most = 1 if rule.kind == NONE else min(shop.pools[rule.kind].lots, rules.kinds[rule.kind].most)
    lot = first
    for taken in range(1, most + 1):
        leave_queue(rules, shop, station, lot, now)
        own = rules.steps[shop.lots[lot].step]
        machine.wafers += own.wafers
        if own.binds != NONE:
            shop.bonds[lot * rules.bonds + own.binds] = index
        if taken < most:
            following, _ = _best_lot(rules, shop, station, index, rule.kind, now)
            shop.lots[lot].behind, lot = following, following
    if rule.kind != NONE:
        time_leftovers(rules, shop, station, rule.kind)
    if rule.setup != NONE:
        machine.run_left, machine.run_ends_at = max(machine.run_left - most, 0), np.inf
    done_at = now + (setup + shop.lots[first].minutes)
    if machine.lots:
        machine.second_lot, machine.second_done_at = first, max(done_at, machine.done_at)
    else:
        machine.first_lot, machine.lots, machine.done_at = first, most, done_at
    machine.free_at = now + setup + rule.interval if rule.interval > 0 else np.inf


@inlined
def _set_alarm(rules: Rules, shop: Shop, at: int, now: float) -> None:
    """For when the next short batch has waited long enough."""
    station, time = rules.stations[at], np.inf
    for lane in range(station.first_lane, station.first_lane + station.lanes):
        lot = shop.heaps[lane].top
        kind = NONE if lot == NONE else rules.steps[shop.lots[lot].step].kind
        if kind != NONE and shop.pools[kind].freed_at > now + SAME_TIME:
            time = min(time, shop.pools[kind].freed_at)
    book(shop.agenda, source_of(shop, FIRST_ALARM + at), time)
