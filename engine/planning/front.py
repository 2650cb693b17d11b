"""The trade-off between cost and fill rate."""

from collections.abc import Sequence

import numpy as np

from engine.mcs.score import Score
from engine.study import Study
from engine.study.fields import Record


class FrontPoint(Record):
    releases: tuple[tuple[int, ...], ...]
    """Whole lots by (product, period), in the order of the study's products."""
    score: Score


class Front(Record):
    """Plans that no other plan found beats on both cost and fill rate, the cheapest first."""

    points: tuple[FrontPoint, ...]
    score_hash: str
    seed: int
    generations: int
    rescored: bool
    """Whether the scores come from fresh random numbers. Until then they flatter the plans."""

    def is_current(self, study: Study) -> bool:
        """False once the fab, demand, costs, horizon or release bounds have changed."""
        return self.score_hash == study.score_hash()

    def cheapest(self, fill_rate: float) -> FrontPoint | None:
        """The cheapest plan with at least this fill rate, if any has it."""
        return next((p for p in self.points if p.score.fill_rate.value >= fill_rate), None)


def unbeaten(plans: Sequence[np.ndarray], scores: Sequence[Score]) -> tuple[FrontPoint, ...]:
    def rank(position: int) -> tuple[float, float, float]:
        score = scores[position]
        return score.cost_mean.value, -score.fill_rate.value, plans[position].sum()

    points: list[FrontPoint] = []
    for position in sorted(range(len(plans)), key=rank):
        score = scores[position]
        if not points or score.fill_rate.value > points[-1].score.fill_rate.value:
            points.append(FrontPoint(releases=plans[position].astype(int).tolist(), score=score))
    return tuple(points)
