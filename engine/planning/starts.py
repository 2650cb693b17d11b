"""The plans that a search starts from. Each function gives lots by (plan, product, period)."""

from functools import reduce
from itertools import combinations
from operator import xor

import numpy as np

from engine.planning.bounds import Bounds, demand_spread
from engine.planning.pipeline import finishing_times, pace, snapshot_output
from engine.study import Study
from engine.study.capacity import (
    capacity,
    demand_mix,
    load_per_lot,
    raw_calendar_minutes,
    starts_for_demand,
    time_left,
)
from engine.study.frozen import frozen_lots
from engine.study.look_ahead import LookAhead
from engine.study.operations import yields

_FACTORIAL_LOADS = (0.55, 0.95)
# The cycle time that a snapshot implies is believed up to this many raw process times.
_MOST_STRETCH = 5
_DEMAND_SCALES = (0, 0.25, 0.5, 0.6, 0.7, 0.8, *np.linspace(0.85, 1.2, 15), 1.25, 1.3, 1.4, 1.5)


def published_starts(
    study: Study, bounds: Bounds, count: int, random: np.random.Generator
) -> np.ndarray:
    """Li's (2015) start: a two-level fractional factorial, filled up by a Latin hypercube."""
    shape, size = bounds.least.shape, bounds.least.size
    signs = fractional_factorial(size, min(count.bit_length() - 1, size)).reshape(-1, *shape)
    full = min(capacity(study).lots_per_period, 1e12) * (demand_mix(study) / yields(study))[:, None]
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
    demand, good, scored = study.mean_demand(), yields(study), LookAhead(study).study
    periods = np.arange(study.horizon.periods + 1.0)
    due, paces = _due(study, scored), pace(scored)
    raw_periods = raw_calendar_minutes(study) / study.horizon.period_minutes
    spread = np.hypot(demand_spread(study), np.sqrt(demand.mean(axis=1)) / 2)
    warm_up_periods = study.warm_up_days / study.horizon.period_days
    in_fab = snapshot_output(study)
    # By Little's law, the lots in the fab tell how long one takes.
    implied = in_fab.sum() / max(demand.mean(axis=1) @ raw_periods, 1e-12)

    plans = [starts_for_demand(study) * scale for scale in _DEMAND_SCALES]
    for number, safety in enumerate(np.linspace(-1.5, 4, count)):
        stretch, growth = random.uniform(1, 2.5), random.uniform(0.4, 1.1)
        if implied > 1 and number % 4:
            stretch = min(implied, _MOST_STRETCH) * random.uniform(0.9, 1.1)
        wanted = np.empty((len(demand), len(periods)))
        for index, product in enumerate(study.products):
            lead = stretch * raw_periods[index]
            warmed_up = product.warm_up_rate * min(lead, warm_up_periods) * good[index]
            in_hand = product.initial_stock + warmed_up + in_fab[index]
            finish = finishing_times(periods, lead, paces)
            padding = safety * spread[index] * finish**growth
            wanted[index] = (
                np.interp(finish, np.arange(due.shape[1]), due[index]) + padding - in_hand
            )
        lots = _after_frozen(study, wanted / good[:, None])
        plans.append(_levelled(study, lots, random.uniform(0.9, 1.05)))
    return np.array(plans)


def _due(study: Study, scored: Study) -> np.ndarray:
    """By (product, period's edge): demand so far."""
    known = scored.mean_demand()
    # A snapshot's lots may cover much of the horizon, so its plans stop at the demand that counts.
    if not study.snapshot:
        length = 2 * study.horizon.periods + 1
        known = np.pad(known, ((0, 0), (0, length)), mode="edge")[:, :length]
    return np.pad(known.cumsum(axis=1), ((0, 0), (1, 0)))


def _after_frozen(study: Study, wanted: np.ndarray) -> np.ndarray:
    """Releases that reach running totals, making up for whatever the frozen ones leave over."""
    frozen = frozen_lots(study)
    totals = np.where(np.isnan(frozen), wanted[:, 1:], frozen.cumsum(axis=1))
    return np.diff(np.maximum.accumulate(np.pad(totals, ((0, 0), (1, 0))), axis=1), axis=1)


def _levelled(study: Study, lots: np.ndarray, ceiling: float) -> np.ndarray:
    """Move what exceeds a load into earlier periods, and what finds no room there into later."""
    per_lot, frozen = load_per_lot(study), frozen_lots(study)
    free, committed = np.isnan(frozen), np.nan_to_num(frozen)
    room = np.maximum(ceiling * time_left(study) - per_lot @ committed, 0)
    lots, carried = lots * free, np.zeros(len(lots))
    order = list(range(lots.shape[1]))
    for period in order[::-1] + order:
        wanted = lots[:, period] + carried
        loads = per_lot @ (wanted * free[:, period])
        share = (room[loads > 0, period] / np.maximum(loads[loads > 0], 1e-12)).min(initial=1)
        lots[:, period] = wanted * free[:, period] * share
        carried = wanted - lots[:, period]
    return lots + committed
