"""The plan of least expected total cost, as a project keeps it."""

from typing import ClassVar

from engine.estimate import Estimate
from engine.finding import Finding
from engine.mcs.score import Score
from engine.planning.front import WholeLots
from engine.study import Study
from engine.study.fields import Record


class TracePoint(Record):
    runs: int
    total_cost: float
    """Of the best plan by then. All points of a trace share a few replications, so their
    differences are far more exact than their level."""


class BestPlan(Finding):
    kind: ClassVar[str] = "best-plan"

    releases: WholeLots
    score: Score
    total_cost: Estimate
    """The sum of `score.wip_cost`, `score.stock_cost`, `late_cost` and `start_cost`."""
    late_cost: Estimate
    start_cost: float
    late_prices: tuple[float, ...]
    """Per lot, in the order of the study's products."""
    start_prices: tuple[float, ...]
    trace: tuple[TracePoint, ...]
    budget: int
    """In simulation runs. The final score's replications come on top."""
    batch: int
    seed: int
    score_hash: str
    rescored: bool
    """Whether the search has ended, and the figures come from fresh random numbers."""

    @property
    def runs(self) -> int:
        """How much of the budget has been spent."""
        return self.trace[-1].runs if self.trace else 0

    def is_current(self, study: Study) -> bool:
        """False once a price has changed, or anything that outdates a front."""
        return (
            self.score_hash == study.score_hash()
            and self.late_prices == tuple(product.late_cost for product in study.products)
            and self.start_prices == tuple(product.start_cost for product in study.products)
        )
