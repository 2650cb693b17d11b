"""The plans that a search starts from. Each function gives lots by (plan, product, period)."""

from functools import reduce
from itertools import combinations
from operator import xor

import numpy as np

from engine.planning.bounds import Bounds, demand_spread
from engine.study import Study
from engine.study.capacity import capacity, demand_mix, load_per_lot, raw_process_minutes
from engine.study.look_ahead import LookAhead

_FACTORIAL_LOADS = (0.55, 0.95)
_DEMAND_SCALES = (0, 0.25, 0.5, 0.6, 0.7, 0.8, *np.linspace(0.85, 1.2, 15), 1.25, 1.3, 1.4, 1.5)


def published_starts(
    study: Study, bounds: Bounds, count: int, random: np.random.Generator
) -> np.ndarray:
    """Li's (2015) start: a two-level fractional factorial, filled up by a Latin hypercube."""
    shape, size = bounds.least.shape, bounds.least.size
    signs = fractional_factorial(size, min(count.bit_length() - 1, size)).reshape(-1, *shape)
    full = min(capacity(study).lots_per_period, 1e12) * demand_mix(study)[:, None]
    low, high = _FACTORIAL_LOADS
    rest = count - len(signs)
    strata = random.permuted(np.tile(np.arange(rest), (size, 1)), axis=1).T
    cube = ((strata + random.random((rest, size))) / max(rest, 1)).reshape(rest, *shape)
    filling = bounds.least + cube * (bounds.most - bounds.least)
    return np.concatenate([np.where(signs > 0, high, low) * full, filling])


def fractional_factorial(factors: int, base: int) -> np.ndarray:
    """Signs by (run, factor), in 2^base runs, at resolution V, IV or III where they fit.

    A column is a product of base factors, written as a bit mask. Each column taken is the first
    that is no product of too few of those before it.
    """
    for too_few in (3, 2, 1):
        columns: list[int] = []
        aliased = {0}
        for mask in range(1, 1 << base):
            if mask not in aliased and len(columns) < factors:
                for size in range(too_few):
                    aliased.update(reduce(xor, some, mask) for some in combinations(columns, size))
                columns.append(mask)
        if len(columns) == factors:
            break
    if factors <= base:
        columns = [1 << bit for bit in range(factors)]
    # With more factors than runs, columns must repeat.
    shared = np.arange(1 << base)[:, None] & np.resize(columns, factors)
    return np.where(np.bitwise_count(shared) % 2, 1, -1)


def demand_starts(study: Study, count: int, random: np.random.Generator) -> np.ndarray:
    """Multiples of demand; and demand pulled forward, padded with safety stock and levelled."""
    demand = study.mean_demand()
    periods = np.arange(study.horizon.periods + 1.0)
    ahead = np.arange(2 * len(periods))
    known = LookAhead(study).study.mean_demand()[:, : len(ahead) - 1]
    extended = np.pad(known, ((0, 0), (0, len(ahead) - 1 - known.shape[1])), mode="edge")
    due = np.pad(extended.cumsum(axis=1), ((0, 0), (1, 0)))
    raw_periods = raw_process_minutes(study) / study.horizon.period_minutes
    spread = np.hypot(demand_spread(study), np.sqrt(demand.mean(axis=1)) / 2)
    warm_up_periods = study.warm_up_days / study.horizon.period_days

    plans = [demand * scale for scale in _DEMAND_SCALES]
    for safety in np.linspace(-1.5, 4, count):
        stretch, growth = random.uniform(1, 2.5), random.uniform(0.4, 1.1)
        wanted = np.empty((len(demand), len(periods)))
        for index, product in enumerate(study.products):
            lead = stretch * raw_periods[index]
            in_hand = product.initial_stock + product.warm_up_rate * min(lead, warm_up_periods)
            padding = safety * spread[index] * (periods + lead) ** growth
            wanted[index] = np.interp(periods + lead, ahead, due[index]) + padding - in_hand
        wanted[:, 0] = 0
        lots = np.diff(np.maximum.accumulate(wanted, axis=1), axis=1)
        plans.append(_levelled(study, lots, random.uniform(0.9, 1.05)))
    return np.array(plans)


def _levelled(study: Study, lots: np.ndarray, ceiling: float) -> np.ndarray:
    """Move what exceeds a load into earlier periods, and what finds no room there into later."""
    per_lot, lots = load_per_lot(study), lots.copy()
    order = list(range(lots.shape[1]))
    carried = np.zeros(len(lots))
    for period in order[::-1] + order:
        wanted = lots[:, period] + carried
        lots[:, period] = wanted * min(1, ceiling / max((per_lot @ wanted).max(), 1e-12))
        carried = wanted - lots[:, period]
    return lots
