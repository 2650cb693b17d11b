"""How NSGA-II makes new release plans from old ones.

Stock follows cumulative releases, so changing one period by itself shifts every later week. These
operators also move lots between periods, and borrow the differences between similar plans.
"""

from typing import Any

import numpy as np
from pymoo.core.infill import InfillCriterion
from pymoo.core.population import Population

from engine.planning.bounds import Bounds

_NEIGHBOURS = 12
_TRIES = 5


class PlanBreeding(InfillCriterion):
    def __init__(self, bounds: Bounds, random: np.random.Generator) -> None:
        super().__init__()
        self._bounds, self._random = bounds, random

    def do(self, problem: Any, pop: Population, n_offsprings: int, **_: Any) -> Population:
        parents = pop.get("X").reshape(-1, *self._bounds.least.shape)
        by_service = np.argsort(pop.get("F")[:, 1], kind="stable")
        # NSGA-II's binary tournament: feasibility, then front, then crowding.
        standing = [
            (one.CV[0], one.get("rank") or 0, -(one.get("crowding") or 0))
            for one in pop[by_service]
        ]
        seen = {plan.tobytes() for plan in parents}
        children = []
        for _try in range(_TRIES * n_offsprings):
            place = min(self._random.integers(len(pop), size=2), key=standing.__getitem__)
            near = by_service[max(place - _NEIGHBOURS, 0) : place + _NEIGHBOURS + 1]
            first, second = parents[self._random.choice(near, 2)]
            child = self._bounds.snap(self._child(parents[by_service[place]], first, second))
            if child.tobytes() not in seen:
                seen.add(child.tobytes())
                children.append(child.ravel())
            if len(children) == n_offsprings:
                break
        return Population.new(X=np.array(children)) if children else Population()

    def _child(self, parent: np.ndarray, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        random, child = self._random, parent.astype(float)
        products, periods = child.shape
        kind = random.random()
        if kind < 0.3:
            return child + random.uniform(0.2, 0.8) * (first - second)
        if kind < 0.45:
            return (child + first + second) / 3
        if kind < 0.6 and products > 1:
            return np.where(random.random((products, 1)) < 0.5, child, first)
        for _ in range(random.geometric(0.5)):
            row, period = child[random.integers(products)], random.integers(periods)
            size = (row.mean() + 2) * 10 ** random.uniform(-1.7, -0.3)
            lots = max(random.choice((-1, 1)) * max(size, 1), -row[period])
            move = random.random()
            if move < 0.15:
                row[period:] += lots / 2
                continue
            row[period] += lots
            if move < 0.7 and (later := period + random.geometric(0.6)) < periods:
                row[later] -= lots
        return child
