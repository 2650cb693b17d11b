"""Frees lots that wait for a batch which nothing is left to fill."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import book
from engine.des.desks import call
from engine.des.layout import Layout
from engine.des.releases import SAME_TIME, Schedule
from engine.des.rules import NONE, Rules
from engine.des.shop import STRAGGLERS, Shop, source_of

_MINUTES_BETWEEN_CHECKS = 60.0


@inlined
def free_stragglers(
    layout: Layout,
    rules: Rules,
    schedule: Schedule,
    shop: Shop,
    now: float,
    calls: int,
) -> int:
    for kind in range(len(shop.fed)):
        shop.fed[kind] = False
    for step in range(len(layout.steps)):
        kind = rules.steps[step].kind
        if kind != NONE and schedule.stops_at[layout.steps[step].product] > now + SAME_TIME:
            shop.fed[kind] = True
    for product in range(len(shop.feeds)):
        shop.hindmost[product], feed = NONE, shop.feeds[product]
        while feed.oldest_lot < feed.next_lot and shop.lots[feed.oldest_lot].step < 0:
            feed.oldest_lot += 1
        for lot in range(feed.oldest_lot, feed.next_lot):
            _compare(layout, shop, lot)
    for lot in range(len(shop.released_at), len(shop.lots)):
        _compare(layout, shop, lot)

    time = np.inf
    for product in range(len(shop.feeds)):
        lot = shop.hindmost[product]
        if schedule.stops_at[product] > now + SAME_TIME:
            time = min(time, schedule.stops_at[product])
        elif lot != NONE:
            time, step = min(time, now + _MINUTES_BETWEEN_CHECKS), shop.lots[lot].step
            kind = rules.steps[step].kind
            if shop.lots[lot].queued and kind != NONE and not shop.fed[kind]:
                shop.pools[kind].freed_at = now
                calls = call(shop, layout.steps[step].station, calls)
    book(shop.agenda, source_of(shop, STRAGGLERS), time)
    return calls


@inlined
def _compare(layout: Layout, shop: Shop, lot: int) -> None:
    step = shop.lots[lot].step
    if step < 0:
        return
    product = layout.steps[step].product
    other = shop.hindmost[product]
    if other == NONE or _place(shop, lot) <= _place(shop, other):
        shop.hindmost[product] = lot


@inlined
def _place(shop: Shop, lot: int) -> tuple[int, float]:
    """Of lots at one step, the hindmost is the last to come."""
    return shop.lots[lot].step, -shop.lots[lot].arrived
