"""A lot's way along its route: its release, skipped steps, moves, scrap and rework."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.streams import open_uniform, random_bits, skip_back
from engine.des.agenda import book
from engine.des.desks import call
from engine.des.floor import BUSY, FINISHED, SCRAPPED, shift
from engine.des.layout import Layout, draw_minutes, minutes_from
from engine.des.queues import join_queue
from engine.des.rules import NONE, Rules
from engine.des.shop import Shop
from engine.des.trips import begin_trip, end_trip

# A lot's draws at a step, besides its process time. Later laps follow.
_SAMPLE, _SCRAP, _REWORK, _MOVE, _LAPS = range(5)
# Its multiples are spread as evenly as any sequence can be, whatever the share.
_GOLDEN_RATIO = 0.6180339887498949


@inlined
def release_lot(layout: Layout, rules: Rules, shop: Shop, product: int, now: float) -> int:
    """Returns a lot that has reached its step now, or NONE. So do the other moves."""
    feed = shop.feeds[product]
    lot, grade = feed.next_lot, rules.first_grade[product]
    feed.next_lot = lot + 1
    book(shop.agenda, len(shop.machines) + product, shop.released_at[lot + 1])
    mark = (lot - feed.first_lot + 0.5) * _GOLDEN_RATIO % 1
    while mark >= rules.grades[grade].until:
        grade += 1
    # A product's k-th lot draws the same numbers under every plan.
    key = skip_back(feed.process_key, (feed.first_lot - lot) * len(layout.steps))
    enrol(rules, shop, lot, key, rules.grades[grade].priority, now + rules.grades[grade].due)
    shop.lots[lot].hot = grade + 1 < rules.first_grade[product + 1]
    return _head_for(layout, rules, shop, lot, layout.first_step[product], NONE, now)


@inlined
def enrol(rules: Rules, shop: Shop, lot: int, key: np.uint64, priority: int, due: float) -> None:
    state = shop.lots[lot]
    state.key, state.priority, state.due = key, priority, due
    state.laps, state.queued, state.delayed = False, False, False
    for bond in range(rules.bonds):
        shop.bonds[lot * rules.bonds + bond] = NONE


@inlined
def move_on(layout: Layout, rules: Rules, shop: Shop, lot: int, now: float) -> int:
    """The lot has done its step."""
    state = shop.lots[lot]
    rule, following = rules.steps[state.step], layout.steps[state.step].next
    if rule.scrap > 0 and _happens(state, state.step, _SCRAP, rule.scrap):
        state.step, state.arrived = SCRAPPED, now
        return NONE
    if rule.rework > 0 and _happens(state, state.step, _REWORK, rule.rework):
        following = rule.rework_to
        state.laps += 1
    return _head_for(layout, rules, shop, lot, following, rule.place, now)


@inlined
def end_first_trip(layout: Layout, rules: Rules, shop: Shop, now: float) -> int:
    lot = end_trip(shop)
    state = shop.lots[lot]
    if not state.delayed:
        return lot
    state.delayed = False
    shift(shop.gauges, layout.steps[state.step].station, BUSY, -1, now)
    return move_on(layout, rules, shop, lot, now)


@inlined
def _head_for(
    layout: Layout,
    rules: Rules,
    shop: Shop,
    lot: int,
    step: int,
    place: int,
    now: float,
) -> int:
    state = shop.lots[lot]
    while step != NONE:
        share = rules.steps[step].sample
        if share == 1 or _happens(state, step, _SAMPLE, share):
            break
        step = layout.steps[step].next
    if step == NONE:
        state.step, state.arrived = FINISHED, now
        return NONE
    state.step, state.arrived = step, now
    move = NONE if place == NONE else rules.moves[place, rules.steps[step].place]
    if move == NONE:
        return lot
    begin_trip(shop, lot, now + draw_minutes(layout, move, _bits(state, step), _MOVE))
    return NONE


@inlined
def arrive(layout: Layout, rules: Rules, shop: Shop, lot: int, now: float, calls: int) -> int:
    """Queue a lot at its step. NONE is no lot."""
    if lot == NONE:
        return calls
    state = shop.lots[lot]
    step, rule = layout.steps[state.step], rules.steps[state.step]
    minutes = minutes_from(layout, step.duration, _bits(state, state.step))
    state.arrived, state.minutes = now, rule.times * minutes + rule.extra
    if rules.stations[step.station].delay:
        state.delayed = True
        shift(shop.gauges, step.station, BUSY, 1, now)
        begin_trip(shop, lot, now + state.minutes)
        return calls
    state.machine = NONE if rule.bound_by == NONE else shop.bonds[lot * rules.bonds + rule.bound_by]
    join_queue(rules, shop, step.station, lot, now)
    return call(shop, step.station, calls)


@inlined
def _bits(state: np.void, step: int) -> np.uint64:
    bits = random_bits(state["key"], step)
    return random_bits(bits, _LAPS + state["laps"]) if state["laps"] else bits


@inlined
def _happens(state: np.void, step: int, purpose: int, chance: float) -> bool:
    return open_uniform(random_bits(_bits(state, step), purpose)) < chance
