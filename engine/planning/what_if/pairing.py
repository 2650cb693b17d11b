"""Figures by replication, and the intervals on their differences."""

import math
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.estimate import Moments
from engine.mcs.ledger import COST, FILL_RATE
from engine.planning.front import Front
from engine.planning.what_if.result import Figure
from engine.stats.paired import mean_gap

# The slope of a front is taken over so many more plans on each side, as one step of it is ragged.
_SLOPE_REACH = 2


class AtFillRate(NamedTuple):
    costs: np.ndarray | None
    """By replication. None if no plan reaches the fill rate."""
    place: int
    """On the front: the first plan that reaches it, or else the last."""
    fill_rate: float
    """Of that plan."""


def figure(
    own: np.ndarray, base: np.ndarray | None, most: float = math.inf, search_noise: float = 0.0
) -> Figure:
    """Both arrays go by replication, on common random numbers. `search_noise` is a share."""
    moments = Moments()
    moments.add(own[None])
    level = moments.mean(0, most)
    if base is None:
        return Figure(level=level)
    difference = mean_gap(own - base)
    return Figure(level=level, difference=difference, search_noise=search_noise * abs(base.mean()))


def at_fill_rate(front: Front, target: float, run: Callable[[int], np.ndarray]) -> AtFillRate:
    """The front's cost at a fill rate, read between the two plans on either side of it.

    `run` gives the outcomes of the plan at a place, by (ledger row, replication). Fresh runs may
    put the crossing elsewhere than the front did, so it is looked for from there outwards.
    """
    run, last = cache(run), len(front.points) - 1
    fills = [point.score.fill_rate.value for point in front.points]

    def fill(place: int) -> float:
        return float(run(place)[FILL_RATE].mean())

    short, enough = -1, last + 1
    place, stride = min(int(np.searchsorted(fills, target)), last), 1
    while enough - short > 1:
        if fill(place) >= target:
            enough, place = place, max(place - stride, (short + place) // 2)
        else:
            short, place = place, min(place + stride, (place + enough) // 2)
        stride *= 2
    if enough > last:
        return AtFillRate(None, last, fill(last))
    if short < 0:
        return AtFillRate(run(0)[COST], 0, fill(0))

    share = (target - fill(short)) / (fill(enough) - fill(short))
    mixed = (1 - share) * run(short) + share * run(enough)
    low, high = max(short - _SLOPE_REACH, 0), min(enough + _SLOPE_REACH, last)
    rise = front.points[high].cost.value - front.points[low].cost.value
    slope = rise / (fills[high] - fills[low])
    # The delta method: this leaves the mean alone, and prices the noise of the fill rate.
    return AtFillRate(mixed[COST] - slope * (mixed[FILL_RATE] - target), enough, fill(enough))
