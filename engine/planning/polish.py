"""Moves a front forward by SPSA, where there are too many releases for breeding to tune."""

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

_ANCHORS, _BLENDS = 4, 12


def runs_needed(releases: int) -> int:
    """For each anchor to get an update for each release. With fewer, SPSA barely moves."""
    return _ANCHORS * 2 * LANES * releases


def polished(
    study: Study,
    model: FabModel,
    front: Sequence[Candidate],
    bounds: Bounds,
    *,
    budget: int,
    cvar_level: float | None,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> list[np.ndarray]:
    """New plans: a few of the front's, each improved at the front's own slope, and their blends."""
    marks = thinned(front, 2 * _ANCHORS + 1)
    if len(marks) < 3:
        return []
    anchors = range(1, len(marks) - 1, 2)
    each = max(budget // len(anchors), 2 * FEWEST_UPDATES)

    def improved(at: int) -> np.ndarray:
        scorer = SampleScorer(study, model, seed=child_seed(seed, at), threads=1)
        price = _slope(marks[at - 1], marks[at + 1])
        problem = _TradeOff(scorer, bounds, progress, price, cvar_level)
        batch = min(scorer.slice_size, LANES, each // (2 * FEWEST_UPDATES))
        start, random = marks[at].lots.cumsum(axis=1), np.random.default_rng(scorer.seed)
        (end,) = spsa(
            problem, start, budget=each, batch=batch, random=random, progress=silent(progress)
        )
        return problem.releases(end.point)

    ends = [marks[0].lots, *map_in_order(improved, anchors, threads, progress), marks[-1].lots]
    shares = np.arange(_BLENDS) / _BLENDS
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
    ) -> None:
        super().__init__(scorer, bounds, progress)
        self._price, self._level = price, cvar_level
        self._least = np.array([each.least_fill_rate or 0 for each in scorer.study.products])

    def _cost(self, lots: np.ndarray, outcomes: np.ndarray) -> float:
        means = outcomes.mean(axis=1)
        cost = means[COST] if self._level is None else cvar(outcomes[COST], self._level)
        short = np.maximum(self._least - means[PRODUCT_FILL:], 0).sum()
        return float(cost + self._price * (1 - means[FILL_RATE] + short))
