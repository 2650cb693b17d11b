"""When lots enter the fab. The simulation and the flow metamodel draw the same times."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.quantiles import draw, quantile_table
from engine.compiled.streams import RELEASES, random_bits, stream
from engine.des.givens import closure_events, placed_lots
from engine.errors import InputError
from engine.limits import MOST_LOTS_PER_RUN
from engine.study import Study

# Times are in minutes. What happens this close after a step's end is rounding, and counts in it.
SAME_TIME = 1e-6


class Schedule(NamedTuple):
    """Spells of constant release rate: the warm-up, then the periods. Time 0 ends the warm-up."""

    edges: np.ndarray  # minutes, one more than there are spells
    lots: np.ndarray  # by (product, spell)
    poisson: bool
    exponential: np.ndarray  # a quantile table, as its only row
    first_lot: np.ndarray  # by product, and one more: where its lots start in an array of all
    stops_at: np.ndarray  # by product: when its releases end for good, or infinity
    placed: np.ndarray  # the lots that are in the fab at the first edge
    closures: np.ndarray
    logged: bool = False  # whether the tally keeps each lot's exit


def release_schedule(study: Study, releases: np.ndarray) -> Schedule:
    horizon = study.horizon
    warm_up_periods = study.warm_up_days / horizon.period_days
    warm_up = [product.warm_up_rate * warm_up_periods for product in study.products]
    edges = np.arange(-1.0, releases.shape[1] + 1) * horizon.period_minutes
    edges[0] = -study.warm_up_minutes
    return make_schedule(study, edges, np.column_stack([warm_up, releases]))


def make_schedule(study: Study, edges: np.ndarray, lots: np.ndarray) -> Schedule:
    if not (lots >= 0).all():  # NaN too: the room for lots is sized from them
        raise InputError("the lots to release must be numbers, and at least 0")
    expected = lots.sum(axis=1)
    if expected.sum() > MOST_LOTS_PER_RUN:
        raise InputError(
            f"one run would release {expected.sum():,.0f} lots, warm-up included;"
            f" the limit is {MOST_LOTS_PER_RUN:,}"
        )
    # A Poisson count passes this with a chance below 1e-30.
    room = (expected + 12 * np.sqrt(expected) + 50).astype(np.int64)
    first_lot = np.concatenate([[0], room.cumsum()])
    table = quantile_table("exponential", 1.0)[None]
    last = np.where(lots > 0, np.arange(1, len(edges)), 0).max(axis=1)
    return Schedule(
        edges=edges,
        lots=np.ascontiguousarray(lots),
        poisson=study.horizon.releases == "poisson",
        exponential=table,
        first_lot=first_lot,
        stops_at=np.where(last < len(edges) - 1, edges[last], np.inf),
        placed=placed_lots(study),
        closures=closure_events(study, edges[0], edges[-1]),
    )


@inlined
def draw_release_times(
    schedule: Schedule, seed: int, replication: int, product: int, times: np.ndarray
) -> int:
    """Fill the product's part of `times`, close it with infinity, and say where that stands.

    Lot k enters when the integrated rate reaches its mark: the k-th point of a Poisson process of
    rate 1, or k - 1/2. The marks do not depend on the plan.
    """
    key = stream(seed, replication, RELEASES, product)
    first = lot = schedule.first_lot[product]
    last = schedule.first_lot[product + 1] - 1
    mark = draw(schedule.exponential, 0, random_bits(key, 0)) if schedule.poisson else 0.5
    before = 0.0
    for spell in range(schedule.lots.shape[1]):
        lots = schedule.lots[product, spell]
        if lots <= 0:
            continue
        start, end = schedule.edges[spell], schedule.edges[spell + 1]
        minutes_per_lot = (end - start) / lots
        while mark <= before + lots + 1e-9 and lot < last:
            times[lot] = min(start + (mark - before) * minutes_per_lot, end)
            lot += 1
            if schedule.poisson:
                mark += draw(schedule.exponential, 0, random_bits(key, lot - first))
            else:
                mark += 1
        before += lots
    times[lot] = np.inf
    return lot


@inlined
def step_of(time: float, steps_per_minute: float) -> int:
    """1 for a time in the first step or at its end, 2 for the second; 0 for all before."""
    return int(max((time - SAME_TIME) * steps_per_minute + 1, 0.0))
