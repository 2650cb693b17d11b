"""A fab's releases as a problem for SPSA.

A point holds each product's cumulative releases. Stock follows those, so one coordinate bears on
about one period's cost, where one release would bear on every later period's.
"""

from collections.abc import Sequence

import numpy as np

from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.total_cost import total_costs
from engine.planning.bounds import Bounds, demand_spread
from engine.progress import Progress

_PARTS = 1024


class ReleaseProblem:
    def __init__(self, scorer: SampleScorer, bounds: Bounds, progress: Progress) -> None:
        self._scorer, self._bounds, self._silent = scorer, bounds, silent(progress)
        study = scorer.study
        spread = np.hypot(demand_spread(study), np.sqrt(study.mean_demand().mean(axis=1)))
        room = (bounds.most - bounds.least).cumsum(axis=1)
        self.scale = np.minimum(np.maximum(spread, 1)[:, None], room)

    def releases(self, point: np.ndarray) -> np.ndarray:
        lots = np.diff(point, axis=1, prepend=0)
        return np.clip(lots, self._bounds.least, self._bounds.most)

    def project(self, point: np.ndarray) -> np.ndarray:
        """The nearest point within the bounds, put off where the supply cannot feed it."""
        least, most, supply = self._bounds
        lots, point = np.diff(point, axis=1, prepend=0), point.copy()
        for row in np.flatnonzero(((lots < least - 1e-9) | (lots > most + 1e-9)).any(axis=1)):
            point[row] += _least_shift(least[row] - lots[row], most[row] - lots[row])
        lots = self.releases(point)
        if supply:
            # The repair deals in whole units, so it is given small parts of a lot as its unit.
            extra, room = (np.floor((each - least) * _PARTS) for each in (lots, most))
            lots = (
                least
                + supply._replace(per_lot=supply.per_lot / _PARTS).repaired(extra, room) / _PARTS
            )
        return lots.cumsum(axis=1)

    def costs(self, points: Sequence[np.ndarray], replications: range) -> np.ndarray:
        return self.plan_costs([self.releases(point) for point in points], replications)

    def plan_costs(self, plans: Sequence[np.ndarray], replications: range) -> np.ndarray:
        """Mean total costs, raised in proportion where the model cannot be trusted."""
        scorer, costs = self._scorer, np.full(len(plans), np.inf)
        answered = [at for at, lots in enumerate(plans) if scorer.refusal(lots) is None]
        samples = scorer.samples([plans[at] for at in answered], replications, self._silent)
        for at, outcomes in zip(answered, samples, strict=True):
            costs[at] = self._cost(plans[at], outcomes) * (1 + scorer.overreach(plans[at]))
        return costs

    def _cost(self, lots: np.ndarray, outcomes: np.ndarray) -> float:
        return float(total_costs(self._scorer.study, lots, outcomes).mean())


def silent(progress: Progress) -> Progress:
    """A handle that hears of a cancel and reports nothing, for one batch among thousands."""
    handle = Progress()
    handle.stop_flag = progress.stop_flag
    return handle


def _least_shift(low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The shortest change of running totals whose steps lie between `low` and `high`.

    This is Lawson and Hanson's least-distance problem, which non-negative least squares solves.
    """
    from scipy.optimize import nnls

    size = max(low.max(), -high.min())
    steps = np.eye(len(low)) - np.eye(len(low), k=1)
    # A little slack keeps the two sides of a fixed release apart.
    system = np.vstack([np.hstack([steps, -steps]), np.hstack([low, -high]) / size - 1e-9])
    target = np.eye(len(system))[-1]
    residual = system @ nnls(system, target, maxiter=100 * len(system))[0] - target
    return -size * residual[:-1] / residual[-1]
