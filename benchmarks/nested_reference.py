"""Nested risks that are known without the estimator: by brute force, and by formula."""

import numpy as np
from numba import njit
from scipy.stats import norm

from engine.progress import Progress
from engine.risk.inventory import Inventory
from engine.risk.two_stage import Reached

_PILOT = 150


def brute_force(
    case: Inventory,
    level: float = 0.95,
    *,
    paths: int = 1_000_000,
    strata: int = 1_500,
    runs: int = 5_000,
    seed: int = 0,
) -> float:
    """Cuts the paths into strata, and runs the second stage from a random path in each.

    The strata are finest in the tail. It shares no simulation code with the engine.
    """
    generator = np.random.default_rng(seed)
    policy = float(case.reorder_point), float(case.quantity)
    prices = case.order_cost, case.holding_cost, case.subcontract_cost, case.discount
    rules = case.belief.days, case.lead_days, policy, tuple(map(float, prices))
    # Stock, the history's total, and what arrives on each day.
    today = np.zeros(case.days + case.lead_days + 3)
    today[:2] = case.stock, case.belief.total
    order = today[2 + case.lead_days] = case.quantity if case.stock <= case.reorder_point else 0
    states = np.empty((paths, len(today)))
    first = _simulate(generator, today, 0, case.replan_after, paths, states, *rules)

    day_zero = case.order_cost * order + case.holding_cost * case.stock

    def total(path: int) -> float:
        days, spare = (case.replan_after, case.days), np.empty((1, len(today)))
        costs = _simulate(generator, states[path], *days, runs, spare, *rules)
        return day_zero + first[path] + np.sort(costs)[round(level * runs) :].mean()

    # A regression ranks the paths. A poor one would add noise, but no bias.
    demand, stock = states[:, 1] - case.belief.total, states[:, 0]
    position = stock + states[:, 3 + case.replan_after :].sum(axis=1)
    terms = np.column_stack([np.ones(paths), first, demand, np.sqrt(demand), stock, position])
    pilot = np.linalg.lstsq(terms[:_PILOT], [total(path) for path in range(_PILOT)])[0]
    edges = np.unique((paths * np.linspace(0, 1, strata + 1) ** 2.5).round().astype(int))
    chosen = np.argsort(-terms @ pilot)[generator.integers(edges[:-1], edges[1:])]

    worst = np.argsort([-total(path) for path in chosen])
    weights = np.diff(np.minimum(np.diff(edges)[worst].cumsum() / paths, 1 - level), prepend=0)
    # The tail is run afresh, or paths that are in it by the luck of their runs would raise it.
    tail = [total(path) for path in chosen[worst][weights > 0]]
    return float(np.average(tail, weights=weights[weights > 0]))


@njit(cache=True)
def _simulate(generator, state, start, end, count, ends, seen, lead, policy, prices):  # type: ignore[no-untyped-def]
    costs = np.zeros(count)
    for run in range(count):
        now = ends[min(run, len(ends) - 1)]
        for at in range(len(state)):
            now[at] = state[at]
        rate, worth = generator.gamma(seen + start, 1 / state[1]), prices[3] ** start
        for day in range(start + 1, end + 1):
            demand = generator.exponential(1 / rate)
            now[1] += demand
            now[0] += now[2 + day]
            sold = min(now[0], demand)
            now[0] -= sold
            position = now[0]
            for later in range(1, lead):
                position += now[2 + day + later]
            order = now[2 + day + lead] = policy[1] if position <= policy[0] else 0.0
            worth *= prices[3]
            costs[run] += worth * (
                prices[0] * order + prices[1] * now[0] + prices[2] * (demand - sold)
            )
    return costs


class Formula:
    """A problem whose second stage is normal, so that its inner CVaR is known at every state.

    Its coordinates are correlated; one is whole, one is constant and one repeats another. `hidden`
    is the deviation of a part of the cost that the path fixes but its coordinates do not tell.
    """

    def __init__(self, dimensions: int, hidden: float = 0.0) -> None:
        self._dimensions, self._hidden = dimensions, hidden

    def first_stage(
        self, paths: int, seed: int, threads: int | None, progress: Progress
    ) -> Reached:
        noise = np.random.default_rng(seed).standard_normal((paths, self._dimensions + 2))
        free = 0.6 * noise[:, :1] + 0.8 * noise[:, 2:]
        free[:, 0] = free[:, 0].round()
        self._untold = self._hidden * noise[:, 1]
        states = np.column_stack([free, np.full(paths, 7.0), 1e6 * free[:, -1]])
        return Reached(30 + 3 * free[:, -1], states)

    def second_stage(self, state: np.ndarray, path: int, runs: int, seed: int) -> np.ndarray:
        mean, deviation = self._moments(state[None])
        return np.random.default_rng(seed).normal(mean + self._untold[path], deviation, runs)

    def exact(self, level: float = 0.95, paths: int = 1_000_000) -> float:
        """The nested CVaR."""
        first = self.first_stage(paths, 987_654, None, Progress())
        mean, deviation = self._moments(first.states)
        inner = mean + self._untold + deviation * norm.pdf(norm.ppf(level)) / (1 - level)
        return np.sort(first.costs + inner)[round(level * paths) :].mean()

    def _moments(self, states: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        free = states[:, : self._dimensions]
        kinked = np.maximum(free, -0.4 * free).sum(axis=1) / np.sqrt(self._dimensions)
        return 50 + 12 * kinked, 10 * np.exp(0.2 * free[:, 0])
