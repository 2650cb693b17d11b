"""The three-drug scheduling problem of Xie, Zhang and Ryzhov, section 4.2.

Each drug is made at one daily rate. Demand that the stock cannot meet is charged once and is not
carried over, as in the paper's equations.
"""

from collections.abc import Sequence

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.errors import NoFigure
from engine.planning.spsa import spsa
from engine.progress import Progress

DAYS = 10
SHORTAGE_COSTS = np.array([20.0, 15.0, 10.0])
HOLDING_COST = PRODUCTION_COST = 1.0
DEFAULT_BUDGET, DEFAULT_BATCH, DEFAULT_SCENARIOS = 10_000, 10, 1_000


class DrugProblem:
    """A point is the three daily rates. Replications go through the scenarios in turn."""

    def __init__(self, scenarios: np.ndarray) -> None:
        """`scenarios` hold demand by (scenario, drug, day)."""
        self.scenarios = scenarios
        self._due = scenarios.cumsum(axis=2)
        self._days = np.arange(1, scenarios.shape[2] + 1)
        self.scale = np.maximum(scenarios.std(axis=(0, 2)), scenarios.mean(axis=(0, 2)) / 4)

    def project(self, point: np.ndarray) -> np.ndarray:
        return np.maximum(point, 0)

    def costs(self, points: Sequence[np.ndarray], replications: range) -> np.ndarray:
        due = self._due.take(replications, axis=0, mode="wrap")
        made = np.array(points)[:, None, :, None] * self._days
        # The shortage so far is the deepest that production has yet fallen behind demand.
        short = np.maximum.accumulate(np.maximum(due - made, 0), axis=3)
        held = (made - due + short).sum(axis=(1, 2, 3))
        shortage = short[..., -1].sum(axis=1) @ SHORTAGE_COSTS
        production = PRODUCTION_COST * made[:, 0, :, -1].sum(axis=1)
        return (HOLDING_COST * held + shortage) / len(due) + production

    def expected_cost(self, rates: np.ndarray) -> float:
        """Over all the scenarios."""
        return float(self.costs([rates], range(len(self.scenarios)))[0])


def spsa_rates(
    problem: DrugProblem,
    *,
    budget: int = DEFAULT_BUDGET,
    batch: int = DEFAULT_BATCH,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> np.ndarray:
    """From the paper's start of one unit a day."""
    random, start = np.random.default_rng(checked_seed(seed)), np.ones(len(SHORTAGE_COSTS))
    (end,) = spsa(problem, start, budget=budget, batch=batch, random=random, progress=progress)
    return end.point


def optimal_rates(problem: DrugProblem, progress: Progress | None = None) -> np.ndarray:
    """The exact optimum on the problem's scenarios, by one linear program for each drug."""
    rates, progress = [], progress or Progress()
    for drug, price in enumerate(SHORTAGE_COSTS):
        progress.report(drug / len(SHORTAGE_COSTS))
        rates.append(_optimal_rate(problem.scenarios[:, drug], price))
    return np.array(rates)


def _optimal_rate(demand: np.ndarray, shortage_cost: float) -> float:
    """The variables are the rate, and each scenario's stock and shortage by day."""
    from scipy import sparse
    from scipy.optimize import linprog

    (count, days), size = demand.shape, demand.size
    drawn = sparse.kron(sparse.eye(count), sparse.eye(days, k=-1) - sparse.eye(days))
    balance = sparse.hstack([np.ones((size, 1)), drawn, sparse.eye(size)])
    prices = np.repeat(
        [PRODUCTION_COST * size, HOLDING_COST, shortage_cost], repeats=[1, size, size]
    )
    solution = linprog(prices, A_eq=balance, b_eq=demand.ravel(), method="highs-ipm")
    if not solution.success:
        raise NoFigure(f"the linear program was not solved: {solution.message}")
    return float(solution.x[0])
