"""Moves a front forward by SPSA.

Breeding stops short where there are many releases, and fits its plans to the few replications that
it sees. SPSA moves every release at once, and sees many more.
"""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.streams import child_seed
from engine.compiled.threads import map_in_order
from engine.fab_model import FabModel
from engine.mcs.ledger import COST, FILL_RATE, PRODUCT_FILL
from engine.mcs.sample_scorer import SampleScorer
from engine.planning.bounds import Bounds
from engine.planning.candidate import Candidate, thinned
from engine.planning.release_problem import ReleaseProblem, silent
from engine.planning.spsa import FEWEST_UPDATES, spsa
from engine.progress import Progress
from engine.stats.tail import cvar
from engine.study import Study

_FEWEST_ANCHORS, _MOST_ANCHORS = 4, 6
# Once a walk has this many updates for each release, further runs go to anchors and batches.
_AMPLE_UPDATES = 16
# The walks go round and round so many replications, as drawing one costs more than running it.
_POOL = 3072


def runs_needed(releases: int) -> int:
    """For each anchor to get an update for each release. With fewer, SPSA barely moves."""
    return _FEWEST_ANCHORS * 2 * LANES * releases


def polished(
    study: Study,
    model: FabModel,
    front: Sequence[Candidate],
    bounds: Bounds,
    *,
    budget: int,
    count: int,
    cvar_level: float | None,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> list[np.ndarray]:
    """About `count` blends of a few of the front's plans, each improved at the front's slope."""
    ample = _AMPLE_UPDATES * 2 * LANES * max(bounds.free_releases, 1)
    marks = thinned(front, 2 * min(max(budget // ample, _FEWEST_ANCHORS), _MOST_ANCHORS) + 1)
    if len(marks) < 3:
        return []
    anchors = range(1, len(marks) - 1, 2)
    each = max(budget // len(anchors), 2 * FEWEST_UPDATES)
    scorer = SampleScorer(study, model, seed=seed, threads=1, keep_draws=True)
    batch = min(scorer.slice_size, LANES * max(each // ample, 1), each // (2 * FEWEST_UPDATES))
    pool = batch * max(_POOL // batch, 1)

    def improved(at: int) -> np.ndarray:
        price = _slope(marks[at - 1], marks[at + 1])
        problem = _TradeOff(scorer, bounds, progress, price, cvar_level, pool)
        start, random = marks[at].lots.cumsum(axis=1), np.random.default_rng(child_seed(seed, at))
        (end,) = spsa(
            problem, start, budget=each, batch=batch, random=random, progress=silent(progress)
        )
        return problem.releases(end.point)

    ends = [marks[0].lots, *map_in_order(improved, anchors, threads, progress), marks[-1].lots]
    shares = np.linspace(0, 1, max(count // (len(ends) - 1), 2), endpoint=False)
    blends = [one + share * (other - one) for one, other in pairwise(ends) for share in shares]
    return list(bounds.snap(np.array(blends[1:])))


def _slope(cheaper: Candidate, dearer: Candidate) -> float:
    """What the front pays for fill rate between two of its plans."""
    assert cheaper.score and dearer.score
    rise = dearer.score.ranked_cost.value - cheaper.score.ranked_cost.value
    return rise / (dearer.score.fill_rate.value - cheaper.score.fill_rate.value)


class _TradeOff(ReleaseProblem):
    """Cost, plus a price on the share of lots that are late and on missing a least fill rate."""

    def __init__(
        self,
        scorer: SampleScorer,
        bounds: Bounds,
        progress: Progress,
        price: float,
        cvar_level: float | None,
        pool: int,
    ) -> None:
        super().__init__(scorer, bounds, progress)
        self._price, self._level, self._pool = price, cvar_level, pool
        self._least = np.array([each.least_fill_rate or 0 for each in scorer.study.products])

    def plan_costs(self, plans: Sequence[np.ndarray], replications: range) -> np.ndarray:
        first = replications.start % self._pool
        return super().plan_costs(plans, range(first, first + len(replications)))

    def _cost(self, lots: np.ndarray, outcomes: np.ndarray) -> float:
        means = outcomes.mean(axis=1)
        cost = means[COST] if self._level is None else cvar(outcomes[COST], self._level)
        short = np.maximum(self._least - means[PRODUCT_FILL:], 0).sum()
        return float(cost + self._price * (1 - means[FILL_RATE] + short))
