"""The trade-off between cost and fill rate."""

from engine.mcs.score import Score
from engine.study import Study
from engine.study.fields import Record


class FrontPoint(Record):
    releases: tuple[tuple[int | float, ...], ...]
    """Lots by (product, period), in the order of the study's products. Whole, unless frozen."""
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
        """False once the fab, demand, costs, horizon or limits of the search have changed."""
        return self.score_hash == study.score_hash()

    def cheapest(self, fill_rate: float) -> FrontPoint | None:
        """The cheapest plan with at least this fill rate, if any has it."""
        return next((p for p in self.points if p.score.fill_rate.value >= fill_rate), None)
