"""What a plan's bad cases look like, in a form that a project can keep."""

from typing import ClassVar

from engine.errors import InputError
from engine.estimate import Estimate
from engine.finding import Finding
from engine.study import Study
from engine.study.fields import Record
from engine.study.study import Releases

DEFAULT_LEVEL = DEFAULT_FILL_TARGET = 0.95


class Histogram(Record):
    edges: tuple[float, ...]
    shares: tuple[float, ...]
    """Of all runs, between each edge and the next."""


class Service(Record):
    """A fill rate against its target."""

    target: float
    fill_rate: Estimate
    miss_chance: Estimate
    """That one run of the horizon ends below the target."""


class Policy(Record):
    """A plan that is kept to, or revised, measured in two stages."""

    nested_cvar: Estimate
    """The bad cases of the first stage, each followed by its own bad cases. Never compare it with
    a plain CVaR, which is lower."""
    cost_mean: Estimate
    fill_rate: Estimate
    miss_chance: Estimate


class Revision(Record):
    """What revising the releases once is worth."""

    after_periods: int
    rule: str
    """How the releases are revised, in the planner's words."""
    frozen: Policy
    revised: Policy
    cvar_saved: Estimate
    """Frozen less revised, on common random numbers. Negative where revising costs more."""
    cost_saved: Estimate
    fill_gained: Estimate
    """Revised less frozen."""
    verdict: str
    """The three figures above as a few sentences."""
    direct: bool
    """Whether the nested figures come from direct nested sampling, rather than from kriging."""
    states: int
    second_stage_runs: int


class PlanRisk(Finding):
    """Costs are total costs, discounted by period. Intervals are 95% intervals."""

    kind: ClassVar[str] = "plan_risk"

    score_hash: str
    prices: tuple[tuple[float, float], ...]
    """By product: the cost of a late lot and of a start."""
    plan: str | None
    releases: tuple[tuple[float, ...], ...]
    model: str
    seed: int
    replications: int
    level: float
    discount: float
    cost_mean: Estimate
    value_at_risk: Estimate
    cvar: Estimate
    costs: Histogram
    service: Service
    product_service: tuple[Service, ...]
    """In the order of the study's products. A product's own least fill rate is its target."""
    fill_rates: Histogram
    revision: Revision | None = None
    notes: tuple[str, ...] = ()
    """What the figures count, such as that lateness is unpriced."""
    cautions: tuple[str, ...] = ()

    def is_current(self, study: Study, releases: Releases | None = None) -> bool:
        """Whether it is of this study and, if they are given, of these releases."""
        if (self.score_hash, self.prices) != (study.score_hash(), prices_of(study)):
            return False
        if releases is None:
            return True
        try:
            return tuple(map(tuple, study.release_array(releases).tolist())) == self.releases
        except InputError:
            return False


def prices_of(study: Study) -> tuple[tuple[float, float], ...]:
    return tuple((product.late_cost, product.start_cost) for product in study.products)
