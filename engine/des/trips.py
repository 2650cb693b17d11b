"""Lots that are on their way or at a pure delay: a binary heap, whose top is on the agenda."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.agenda import book
from engine.des.prefetch import prefetch
from engine.des.shop import ARRIVAL, TRIPS, TRIPS_BEGUN, Shop, source_of


@inlined
def begin_trip(shop: Shop, lot: int, time: float) -> None:
    trips, node = shop.trips, shop.counts[TRIPS] + 1
    shop.counts[TRIPS] = node
    shop.counts[TRIPS_BEGUN] += 1
    while node > 1 and trips[node >> 1].time > time:
        _move(trips, node >> 1, node)
        node >>= 1
    trips[node].time, trips[node].order, trips[node].lot = time, shop.counts[TRIPS_BEGUN], lot
    if node == 1:
        book(shop.agenda, source_of(shop, ARRIVAL), time)


@inlined
def end_trip(shop: Shop) -> int:
    """The lot that arrives first. Of equal times, the trip that began first."""
    trips, last = shop.trips, shop.counts[TRIPS]
    lot, node = trips[1].lot, 1
    shop.counts[TRIPS] = last - 1
    while 2 * node < last:
        child = 2 * node
        child += _earlier(trips, child + 1, child)
        if not _earlier(trips, child, last):
            break
        _move(trips, child, node)
        node = child
    _move(trips, last, node)
    book(shop.agenda, source_of(shop, ARRIVAL), trips[1].time if last > 1 else np.inf)
    prefetch(shop.lots, trips[1].lot)
    prefetch(shop.machines, shop.agenda[1].source)
    return lot


@inlined
def _earlier(trips: np.ndarray, one: int, other: int) -> bool:
    if trips[one].time == trips[other].time:
        return trips[one].order < trips[other].order
    return trips[one].time < trips[other].time


@inlined
def _move(trips: np.ndarray, source: int, target: int) -> None:
    trip = trips[source]
    trips[target].time, trips[target].order, trips[target].lot = trip.time, trip.order, trip.lot
