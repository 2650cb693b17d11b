"""Shares a period's late lots among their causes, by taking each away in the same futures."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from engine.planning.lateness.case import Case
from engine.planning.lateness.trials import Run


class Shortfall(NamedTuple):
    """Finished lots that are missing on average when the late deliveries fall due, by reason."""

    component: float
    downtime: float
    overload: float
    too_few: float
    too_late: float
    out_of_reach: float
    blocked: float
    """Not started, and the cure's obstacle would not let them be."""


class Shares(NamedTuple):
    """Late lots. The first three add up to the period's."""

    shortfall: float
    demand: float
    fab: float
    missing: Shortfall
    late_if_firm: float
    late_if_steady: float


def shares(case: Case, blocked: Run | None) -> Shares:
    """`blocked` is the best partial cure, where capacity, supply or time stands in its way."""
    rows = case.run.periods == case.period
    weights = case.run.late_by_delivery[rows, case.product] + 1e-12
    gaps = [case.gap(run) for run in (case.run, case.as_written, case.never_closed)]
    held_up = np.maximum(-np.diff([*gaps, _unqueued_gap(case)], axis=0), 0)
    rest = gaps[0] - held_up.sum(axis=0)
    unstarted = np.maximum(rest, 0)
    too_soon = unstarted * (case.run.times[rows] <= case.lead)
    stuck = np.zeros_like(rest)
    if blocked:
        stuck = np.clip(case.gap(blocked) - held_up.sum(axis=0) - too_soon, 0, unstarted - too_soon)
    free = unstarted - too_soon - stuck
    too_few = np.clip(never_made_up(case) - stuck, 0, free)
    parts = [*held_up, too_few, free - too_few, too_soon, stuck]
    missing = Shortfall(*np.average(parts, axis=1, weights=weights).tolist())

    asked, surprise = case.run.asked[rows, case.product], case.surprise[rows]
    fab_noise = case.run.backlog[rows, case.product] - gaps[0][:, None] - surprise
    spare = np.minimum(rest, 0)[:, None]
    terms = (gaps[0][:, None] - spare, surprise, fab_noise)

    def late(*present: int) -> float:
        size = asked if 1 in present else case.expected[rows, None]
        backlog = spare + sum(terms[each] for each in present)
        return float(np.clip(backlog, 0, size).mean(axis=1).sum())

    # Shapley's value: what a cause adds, averaged over the orders in which the three can come.
    added, orders = np.zeros(3), list(permutations(range(3)))
    for order in orders:
        added[list(order)] += np.diff([late(*order[:count]) for count in range(4)])
    # Where a whole delivery is late on average, chance can only help. It is then no cause.
    added = np.maximum(added, 0)
    added *= late(0, 1, 2) / max(added.sum(), 1e-12)
    return Shares(added[0], added[1], added[2], missing, late(0, 2), late(0, 1))


def never_made_up(case: Case) -> float:
    """The good lots by which starts trail demand, in this period and in every later one."""
    run, product = case.as_written, case.product
    good = case.good_share * run.starts[product]
    demand = np.bincount(run.periods, case.expected, len(good))
    first_step = good[0] / case.study.horizon.steps_per_period
    in_fab = case.good_share * run.wip[0, product] + run.output[0, product] - first_step
    in_hand = case.study.products[product].initial_stock + max(in_fab, 0)
    # As much of this as fills the line has to stay in it, for the demand that comes after.
    in_hand -= np.clip(in_hand, 0, case.lead * demand[-1])
    behind = (demand - good).cumsum() - in_hand
    return max(float(behind[case.period :].min()), 0.0)


def _unqueued_gap(case: Case) -> np.ndarray:
    """The mean backlog if the plan's lots went through as fast as those of the calm plan."""
    calm, product = case.calm, case.product
    times = calm.times[calm.periods == case.period]
    edges = np.arange(calm.starts.shape[1] + 1)
    thinned, planned = (
        np.append(0, run.starts[product].cumsum()) for run in (calm, case.never_closed)
    )
    steps = np.rint(times * case.study.horizon.steps_per_period).astype(int) - 1
    # Lots leave in about the order in which they start.
    left = np.interp(times, edges, thinned) - calm.wip[steps, product]
    return case.gap(calm) - case.good_share * np.interp(left, thinned, planned - thinned)
