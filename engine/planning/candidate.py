"""A plan that the search has looked at, and the best of them so far."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.score import Score
from engine.planning.bounds import Bounds
from engine.progress import Progress
from engine.study import Study

# Added to a violation, so that any plan with figures ranks above any without.
REFUSED = 1e6
_HIGH_SERVICE = (0.9, 0.997)


class Candidate(NamedTuple):
    lots: np.ndarray
    score: Score | None  # none if the model gives no figure
    violation: float  # 0 if the model can be trusted with it and it meets each least fill rate

    def objectives(self) -> np.ndarray:
        if self.score is None:
            return np.zeros(2)
        return objectives(self.score.ranked_cost.value, self.score.fill_rate.value)


def objectives(cost: float | np.ndarray, fill: float | np.ndarray) -> np.ndarray:
    """The logarithm ranks as fill rate does, but spreads plans over high service levels."""
    return np.array([cost, np.log(1.01 - fill)])


def judge(
    plans: Sequence[np.ndarray],
    scorer: SampleScorer,
    replications: int,
    margin: float,
    progress: Progress,
    cvar_level: float | None = None,
) -> list[Candidate]:
    """Score plans. A least fill rate must be met by `margin` standard errors."""
    answered = [scorer.refusal(lots) is None for lots in plans]
    scorable = [lots for lots, has_figures in zip(plans, answered, strict=True) if has_figures]
    if cvar_level is None:
        scores = iter(scorer.scores(scorable, replications, progress=progress))
    else:
        scores = scorer.scores_with_cvar(scorable, replications, cvar_level, progress)
    candidates = []
    for lots, has_figures in zip(plans, answered, strict=True):
        score = next(scores) if has_figures else None
        short = REFUSED if score is None else shortfall(scorer.study, score, margin)
        candidates.append(Candidate(lots, score, scorer.overreach(lots) + short))
    return candidates


def shortfall(study: Study, score: Score, margin: float = 0.0) -> float:
    """How far the products fall short of their least fill rates, in all."""
    return sum(
        max(product.least_fill_rate - fill.value + margin * fill.standard_error, 0.0)
        for product, fill in zip(study.products, score.product_fill_rates, strict=True)
        if product.least_fill_rate
    )


def unbeaten(candidates: Iterable[Candidate]) -> list[Candidate]:
    """Of those with the least violation, those that none beats on both counts; cheapest first."""
    scored = [(each, each.score) for each in candidates if each.score is not None]
    least = min((each.violation for each, _ in scored), default=0.0)
    ranked = sorted(
        (score.ranked_cost.value, -score.fill_rate.value, each.lots.sum(), index)
        for index, (each, score) in enumerate(scored)
        if each.violation <= least
    )
    kept, best = [], np.inf
    for _, lateness, _, index in ranked:
        if lateness < best:
            kept.append(scored[index][0])
            best = lateness
    return kept


def thinned(front: Sequence[Candidate], most: int) -> list[Candidate]:
    """At most so many, with both ends, spaced most closely where service is high."""
    kept = list(front)
    if len(kept) <= most:
        return kept
    cost, lateness = np.array([each.objectives() for each in kept]).T
    places = places_along(cost, 1.01 - np.exp(lateness)).tolist()
    while len(kept) > most:
        crowded = int(np.argmin(np.subtract(places[2:], places[:-2]))) + 1
        del kept[crowded], places[crowded]
    return kept


def places_along(cost: np.ndarray, fill: np.ndarray) -> np.ndarray:
    """How far along a front each plan lies. High service, where planners choose, counts most."""
    interest = np.interp(fill[1:], (0.6, *_HIGH_SERVICE, 0.9999), (0.15, 1, 1, 0.3))
    steps = np.diff(np.log(cost + 0.1 * cost[-1])) * interest
    return np.append(0.0, steps.cumsum())


def with_midpoints(front: Sequence[Candidate], bounds: Bounds) -> list[np.ndarray]:
    """The front's plans, and one halfway between each two neighbours at high service.

    Cost climbs fastest there, and an average sheds some of the chance that shaped its two plans.
    """
    low, high = _HIGH_SERVICE
    serving = [
        each.lots for each in front if each.score and low <= each.score.fill_rate.value <= high
    ]
    between = [bounds.snap((one + other) / 2) for one, other in pairwise(serving)]
    return list(np.unique([*(each.lots for each in front), *between], axis=0))
