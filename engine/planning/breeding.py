"""NSGA-II, with its own ways of making new release plans from old ones.

Stock follows cumulative releases, so changing one period by itself shifts every later week. These
operators also move lots between periods, and borrow the differences between similar plans.
"""

import numpy as np

from engine.planning.bounds import Bounds

_NEIGHBOURS = 12
_TRIES = 5


class Population:
    """The plans that breed."""

    def __init__(self, size: int, bounds: Bounds, random: np.random.Generator) -> None:
        self._size, self._bounds, self._random = size, bounds, random
        self.plans = np.empty((0, *bounds.least.shape))
        """The best first: by violation, then by front, then by the distance to its neighbours."""
        self._objectives, self._violations = np.empty((0, 2)), np.empty(0)

    def admit(self, plans: np.ndarray, objectives: np.ndarray, violations: np.ndarray) -> None:
        """Keep the best of the old plans and the new. Only plans with no violation have a front."""
        from pymoo.operators.survival.rank_and_crowding.metrics import get_crowding_function
        from pymoo.util.nds.non_dominated_sorting import NonDominatedSorting

        plans = np.concatenate([self.plans, plans])
        objectives = np.concatenate([self._objectives, objectives])
        violations = np.concatenate([self._violations, violations])
        rank, distance = np.zeros((2, len(plans)))
        sound = np.flatnonzero(violations == 0)
        for number, front in enumerate(NonDominatedSorting().do(objectives[sound])):
            rank[sound[front]] = number
            distance[sound[front]] = get_crowding_function("cd").do(objectives[sound[front]])
        best = np.lexsort((self._random.random(len(plans)), -distance, rank, violations))
        self.plans, self._objectives, self._violations = (
            each[best[: self._size]] for each in (plans, objectives, violations)
        )

    def children(self) -> np.ndarray:
        """New plans, as many as the population holds, or fewer if the bounds leave few."""
        random, parents = self._random, self.plans
        by_service = np.argsort(self._objectives[:, 1], kind="stable")
        places = np.argsort(by_service)
        seen = {plan.tobytes() for plan in parents}
        children: list[np.ndarray] = []
        for _ in range(_TRIES):
            wanted = self._size - len(children)
            # A binary tournament.
            chosen = random.integers(len(parents), size=(2, wanted)).min(axis=0)
            low = np.maximum(places[chosen] - _NEIGHBOURS, 0)
            high = np.minimum(places[chosen] + _NEIGHBOURS + 1, len(parents))
            first, second = parents[by_service[random.integers(low, high, size=(2, wanted))]]
            made = map(self._child, parents[chosen], first, second)
            for child in self._bounds.snap(np.array(list(made))):
                if child.tobytes() not in seen:
                    seen.add(child.tobytes())
                    children.append(child)
            if len(children) == self._size:
                break
        return np.array(children)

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
            lots = max((1 if random.random() < 0.5 else -1) * max(size, 1), -row[period])
            move = random.random()
            if move < 0.15:
                row[period:] += lots / 2
                continue
            row[period] += lots
            if move < 0.7 and (later := period + random.geometric(0.6)) < periods:
                row[later] -= lots
        return child
