"""The trade-off between cost and fill rate."""

import numpy as np

from engine.estimate import Estimate
from engine.mcs.score import Score
from engine.study import Study
from engine.study.fields import Record

WholeLots = tuple[tuple[int | float, ...], ...]
"""Lots by (product, period), in the order of the study's products. Whole, unless frozen."""


def whole_lots(lots: np.ndarray) -> WholeLots:
    return tuple(tuple(int(x) if x.is_integer() else x for x in row) for row in lots.tolist())


class FrontPoint(Record):
    releases: WholeLots
    score: Score

    @property
    def cost(self) -> Estimate:
        """By the measure of its front."""
        return self.score.ranked_cost


class Front(Record):
    """Plans that no other plan found beats on both cost and fill rate, the cheapest first."""

    points: tuple[FrontPoint, ...]
    score_hash: str
    seed: int
    generations: int
    rescored: bool
    """Whether the scores come from fresh random numbers. Until then they flatter the plans."""
    cvar_level: float | None = None
    """If set, plans were ranked by the mean cost of the worst 1 - level of outcomes."""

    @property
    def measure(self) -> str:
        """What a point's `cost` is, as a heading."""
        level = self.cvar_level
        return "Expected cost" if level is None else f"CVaR of cost at {100 * level:.6g}%"

    def is_current(self, study: Study) -> bool:
        """False once the fab, demand, costs, horizon or limits of the search have changed."""
        return self.score_hash == study.score_hash()

    def cheapest(self, fill_rate: float) -> FrontPoint | None:
        """The cheapest plan with at least this fill rate, if any has it."""
        return next((p for p in self.points if p.score.fill_rate.value >= fill_rate), None)
