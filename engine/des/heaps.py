"""Waiting lots in the order of dispatching: skew heaps (Sleator and Tarjan 1986).

Most lots rank behind the last one to have joined, and are hung straight under it. So a first-in,
first-out queue is a plain chain, and any other costs the logarithm of its length a lot.
"""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.ranking import beats
from engine.des.rules import NONE, Rules
from engine.des.shop import Shop


@inlined
def push(rules: Rules, shop: Shop, station: np.void, heap: np.void, lot: int, now: float) -> None:
    state, last = shop.lots[lot], heap["last"]
    state.left = state.right = NONE
    follows = last != NONE and not beats(rules, station, state, shop.lots[last], 0.0, now)
    top = _meld(rules, shop, station, shop.lots[last].left if follows else heap["top"], lot, now)
    if follows:
        shop.lots[last].left = top
    else:
        heap["top"] = top
    if follows or last == NONE:
        heap["last"] = lot


@inlined
def pop(rules: Rules, shop: Shop, station: np.void, heap: np.void, now: float) -> None:
    state = shop.lots[heap["top"]]
    if heap["last"] == heap["top"]:
        heap["last"] = NONE
    heap["top"] = _meld(rules, shop, station, state.left, state.right, now)


@inlined
def first_arrival(shop: Shop, heap: np.void) -> float:
    """Of a heap that has lots. They are strung on `behind`, which is free while they wait."""
    lot = end = heap["top"]
    earliest = np.inf
    while True:
        state = shop.lots[lot]
        earliest = min(earliest, state.arrived)
        for child in (state.left, state.right):
            if child != NONE:
                shop.lots[end].behind, end = child, child
        if lot == end:
            return earliest
        lot = state.behind


@inlined
def _meld(rules: Rules, shop: Shop, station: np.void, one: int, other: int, now: float) -> int:
    """Merge two heaps along their right sides, swapping children, and return the new top."""
    top, parent = NONE, NONE
    while True:
        if one == NONE or (
            other != NONE and beats(rules, station, shop.lots[other], shop.lots[one], 0.0, now)
        ):
            one, other = other, one
        if parent == NONE:
            top = one
        else:
            shop.lots[parent].left = one
        if other == NONE:
            return top
        state = shop.lots[one]
        parent, one, state.right = one, state.right, state.left
