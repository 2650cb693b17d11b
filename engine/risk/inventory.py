"""Xie and Yi's example: one item under an (R, Q) policy, with exponential demand of unknown rate.

Each day the order that is due arrives, demand is met from stock, the rest is subcontracted, and Q
is ordered if stock and open orders come to R or less. Day 0 has no demand, but holds and orders.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from engine.compiled.threads import map_in_order, slices
from engine.errors import Fault, InputError
from engine.progress import Progress
from engine.risk.two_stage import Reached

_PRIOR_TOTAL = 0.5
_PATHS_AT_ONCE = 10_000
_MOST_DAYS, _LONGEST_LEAD, _LARGEST = 1_000, 30, 1e15


@dataclass(frozen=True)
class Belief:
    """The Gamma distribution of demand's rate: its shape counts days, and its rate sums demand."""

    days: int
    total: float

    @classmethod
    def after(cls, demands: Sequence[float]) -> "Belief":
        """From the paper's uninformative prior, Gamma(0, 0.5)."""
        if not all(0 <= each <= _LARGEST for each in demands):
            raise InputError(f"each day's demand must be a number from 0 to {_LARGEST:g}")
        if len(demands) < 2:
            raise InputError(
                "the history needs at least 2 days of demand: after fewer, the rate is so"
                " uncertain that the bad cases have no finite mean"
            )
        return cls(len(demands), _PRIOR_TOTAL + math.fsum(demands))


@dataclass(frozen=True)
class Inventory:
    """A `TwoStageProblem`. A state is stock, the open orders by day due, and the belief's total."""

    belief: Belief
    reorder_point: float = 100.0
    quantity: float = 200.0
    replan_after: int = 3
    days: int = 10
    lead_days: int = 2
    stock: float = 100.0
    order_cost: float = 1.2
    holding_cost: float = 1.5
    subcontract_cost: float = 5.0
    discount: float = 1.0

    def __post_init__(self) -> None:
        costs = "order_cost", "holding_cost", "subcontract_cost"
        faults = [
            Fault(name, f"must be from 0 to {_LARGEST:g}, not {getattr(self, name)}")
            for name in ("reorder_point", "quantity", "stock", *costs)
            if not 0 <= getattr(self, name) <= _LARGEST
        ]
        counts = {
            "days": (1, _MOST_DAYS),
            "replan_after": (0, self.days),
            "lead_days": (1, _LONGEST_LEAD),
        }
        for name, (least, most) in counts.items():
            count = getattr(self, name)
            if not isinstance(count, Integral) or not least <= int(count) <= most:
                cause = f"must be a whole number from {least} to {most:,}, not {count}"
                faults.append(Fault(name, cause))
        if not 0 < self.discount <= 1:
            faults.append(Fault("discount", f"must be above 0 and at most 1, not {self.discount}"))
        if faults:
            raise InputError(faults)

    def first_stage(
        self, paths: int, seed: int, threads: int | None, progress: Progress
    ) -> Reached:
        order = self.quantity * (self.stock <= self.reorder_point)
        today = np.array([self.stock, *[0.0] * (self.lead_days - 1), order, self.belief.total])

        def sample(piece: range) -> tuple[np.ndarray, np.ndarray]:
            generator = np.random.default_rng([seed, 0, piece.start])
            return self._run(today, 0, self.replan_after, len(piece), generator)

        pieces = slices(range(paths), _PATHS_AT_ONCE)
        costs, states = zip(*map_in_order(sample, pieces, threads, progress), strict=True)
        day_zero = self.order_cost * order + self.holding_cost * self.stock
        return Reached(day_zero + np.concatenate(costs), np.vstack(states))

    def second_stage(self, state: np.ndarray, path: int, runs: int, seed: int) -> np.ndarray:
        generator = np.random.default_rng(seed)
        return self._run(state, self.replan_after, self.days, runs, generator)[0]

    def _run(
        self, state: np.ndarray, start: int, end: int, count: int, generator: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """Costs and states of `count` paths from the end of day `start` to the end of day `end`."""
        stock, *due, total = (np.full(count, each) for each in state)
        mean_demand = total / generator.standard_gamma(self.belief.days + start, count)
        costs = np.zeros(count)
        for day in range(start + 1, end + 1):
            demand = mean_demand * generator.standard_exponential(count)
            total += demand
            net = stock + due.pop(0) - demand
            stock = np.maximum(net, 0)
            due.append(self.quantity * (sum(due, stock) <= self.reorder_point))
            costs += self.discount**day * (
                self.order_cost * due[-1]
                + self.holding_cost * stock
                + self.subcontract_cost * (stock - net)
            )
        return costs, np.column_stack([stock, *due, total])
