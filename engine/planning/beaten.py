"""Which plans a few common replications already show to be beaten.

Similar plans have much the same luck, so their paired difference is far better known than either
plan's own figures.
"""

import numpy as np

from engine.planning.candidate import places_along

CLEAR = 2.0
"""The standard errors that make a difference clear."""


def beaten_by(
    cost: np.ndarray, fill: np.ndarray, sound: np.ndarray, *, errors: float, room: int
) -> np.ndarray:
    """By plan: the share of its cost by which it is beaten, or 0 if that is not clear.

    `cost` and `fill` are by (plan, replication). Each plan is paired with the mix of two leaders
    that has its fill rate, and the error in fill rate counts at their slope. It is beaten if it is
    dearer by more than `errors` standard errors. Only `sound` plans can lead, and the front has
    `room` for so many.
    """
    costs, fills = cost.mean(axis=1), fill.mean(axis=1)
    leaders = _leaders(costs, fills, np.flatnonzero(sound), room)
    if len(leaders) < 2:
        return np.zeros(len(cost))
    edge = np.searchsorted(fills[leaders], fills).clip(1, len(leaders) - 1)
    low, high = leaders[edge - 1], leaders[edge]
    share = ((fills - fills[low]) / (fills[high] - fills[low])).clip(0, 1)[:, None]
    price = ((costs[high] - costs[low]) / (fills[high] - fills[low]))[:, None]
    extra_cost, extra_fill = (x - (1 - share) * x[low] - share * x[high] for x in (cost, fill))
    gaps = extra_cost - price * extra_fill
    gap = gaps.mean(axis=1)
    clear = gap > errors * standard_error(gaps)
    # A plan dearer than every leader may guard against shortages too rare to have shown yet.
    top = leaders[-1]
    serves_worse = fills[top] - fills > CLEAR * standard_error(fill - fill[top])
    clear &= (costs < costs[top]) | serves_worse
    clear[leaders] = False
    return np.divide(gap, gap + costs, out=np.zeros(len(cost)), where=clear)


def standard_error(samples: np.ndarray) -> np.ndarray:
    """Of the means over the last axis."""
    return samples.std(axis=-1, ddof=1) / np.sqrt(samples.shape[-1])


def _leaders(costs: np.ndarray, fills: np.ndarray, among: np.ndarray, room: int) -> np.ndarray:
    """The unbeaten plans, cheapest first, less those that a mix of close neighbours beats.

    A front need not be convex, so a plan stays if its going would leave a wide gap.
    """
    order = among[np.lexsort((-fills[among], costs[among]))]
    front = order[np.diff(np.maximum.accumulate(fills[order]), prepend=-np.inf) > 0]
    if len(front) < 3:
        return front
    places = places_along(costs[front], fills[front]).tolist()
    cost, fill, widest = costs[front].tolist(), fills[front].tolist(), 2 * places[-1] / room
    kept: list[int] = []
    for c in range(len(front)):
        while len(kept) > 1:
            a, b = kept[-2:]
            rise, whole_rise = cost[b] - cost[a], cost[c] - cost[a]
            below = rise * (fill[c] - fill[a]) < whole_rise * (fill[b] - fill[a])
            if below or places[c] - places[a] > widest:
                break
            kept.pop()
        kept.append(c)
    return front[kept]
