"""Which free machine takes which waiting lots."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import book
from engine.des.floor import GAUGES, SETUP, Floor, source_of
from engine.des.layout import Layout
from engine.des.machines import settle
from engine.des.releases import SAME_TIME
from engine.des.routing import leave_queue
from engine.des.rules import (
    BY_SETUP,
    CRITICAL_RATIO,
    LAST_FREE,
    LEAST_SETUP,
    NONE,
    PRIORITY,
    Rules,
)
from engine.des.shop import FIRST_ALARM, Shop


@inlined
def dispatch(layout: Layout, rules: Rules, floor: Floor, shop: Shop, now: float, calls: int) -> int:
    """Start one job at the last station on the list, or else take it off the list."""
    station = floor.called[calls - 1]
    desk, choice = floor.desks[station], rules.stations[station].machine_choice
    taker, first, least_setup = NONE, NONE, np.inf
    for turn in range(desk.idle if shop.lines[station].head != NONE else 0):
        place = desk.idle - 1 - turn if choice == LAST_FREE else turn
        index = floor.idle[layout.stations[station].first_machine + place]
        lot, setup = _best_lot(rules, floor, shop, station, index, NONE, now)
        if lot != NONE and setup < least_setup:
            taker, first, least_setup = index, lot, setup
            if choice != BY_SETUP or setup == 0:
                break
    if taker == NONE:
        desk.called = 0
        if rules.stations[station].batch_wait < np.inf:
            _set_alarm(floor, shop, station, now)
        return calls - 1
    _start(rules, floor, shop, station, taker, first, least_setup, now)
    return settle(layout, rules, floor, shop, taker, now, calls)


@inlined
def _best_lot(
    rules: Rules, floor: Floor, shop: Shop, at: int, index: int, joining: int, now: float
) -> tuple[int, float]:
    """The lot that a machine would start, or add to a kind of batch, and its setup time."""
    station, machine = rules.stations[at], floor.machines[index]
    best, best_setup = NONE, 0.0
    lot = shop.lines[at].head if shop.lines[at].open or machine.bound else NONE
    while lot != NONE:
        state = floor.lots[lot]
        rule = rules.steps[state.step]
        by_priority = best != NONE and station.ranks[0] == PRIORITY
        if by_priority and state.priority < floor.lots[best].priority:
            break
        changes = rule.setup != NONE and rule.setup != machine.setup
        if joining != NONE:
            allowed = rule.kind == joining
        else:
            allowed = (
                (state.machine == NONE or state.machine == index)
                and (machine.lots == 0 or rule.interval > 0)
                and not (changes and machine.run_left)
                and (
                    rule.kind == NONE
                    or shop.waiting[rule.kind] >= rules.kinds[rule.kind].least
                    or state.freed_at <= now + SAME_TIME
                )
            )
        if allowed:
            setup = rule.setup_minutes if changes else 0.0
            if setup < 0:
                setup = rules.changes[_change(station, machine.setup, rule.setup)].minutes
            if best == NONE or _beats(
                rules, station, state, floor.lots[best], setup - best_setup, now
            ):
                best, best_setup = lot, setup
                if station.presorted and not (station.minds_setup and setup > 0):
                    break
        lot = state.behind
    return best, best_setup


@inlined
def _beats(
    rules: Rules, station: np.void, lot: np.void, best: np.void, more_setup: float, now: float
) -> bool:
    for rank in station["ranks"]:
        if rank == PRIORITY:
            worse = float(best["priority"] - lot["priority"])
        elif rank == LEAST_SETUP:
            worse = more_setup
        elif rank == CRITICAL_RATIO:
            worse = (lot["due"] - now) / rules.steps[lot["step"]].remaining
            worse -= (best["due"] - now) / rules.steps[best["step"]].remaining
        else:
            worse = lot["arrived"] - best["arrived"]
        if worse != 0:
            return worse < 0
    return lot["arrived"] < best["arrived"]


@inlined
def _change(station: np.void, setup: int, following: int) -> int:
    return station["first_change"] + (setup + 1) * station["setups"] + following


@inlined
def _start(
    rules: Rules,
    floor: Floor,
    shop: Shop,
    station: int,
    index: int,
    first: int,
    setup: float,
    now: float,
) -> None:
    machine, rule = floor.machines[index], rules.steps[floor.lots[first].step]
    if rule.setup != NONE and rule.setup != machine.setup:
        change = rules.changes[_change(rules.stations[station], machine.setup, rule.setup)]
        machine.setup, machine.run_left = rule.setup, change.least_run
        floor.gauges[station * GAUGES + SETUP].offset += setup
    most = 1 if rule.kind == NONE else min(shop.waiting[rule.kind], rules.kinds[rule.kind].most)
    lot = first
    for taken in range(1, most + 1):
        leave_queue(rules, floor, shop, station, lot, now)
        own = rules.steps[floor.lots[lot].step]
        machine.wafers += own.wafers
        if own.binds != NONE:
            shop.bonds[lot * rules.bonds + own.binds] = index
        if taken < most:
            following, _ = _best_lot(rules, floor, shop, station, index, rule.kind, now)
            floor.lots[lot].behind, lot = following, following
    if rule.setup != NONE:
        machine.run_left, machine.run_ends_at = max(machine.run_left - most, 0), np.inf
    done_at = now + (setup + floor.lots[first].minutes)
    if machine.lots:
        machine.second_lot, machine.second_done_at = first, max(done_at, machine.done_at)
    else:
        machine.first_lot, machine.lots, machine.done_at = first, most, done_at
    machine.free_at = now + setup + rule.interval if rule.interval > 0 else np.inf


@inlined
def _set_alarm(floor: Floor, shop: Shop, station: int, now: float) -> None:
    """For when the next lot has waited long enough for its batch."""
    lot, time = shop.lines[station].head, np.inf
    while lot != NONE:
        if floor.lots[lot].freed_at > now + SAME_TIME:
            time = min(time, floor.lots[lot].freed_at)
        lot = floor.lots[lot].behind
    book(floor.agenda, source_of(floor, FIRST_ALARM + station), time)
