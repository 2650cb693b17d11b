"""What "Why is this late?" answers. Periods count from 1."""

from typing import Literal

from engine.study.fields import Record

Kind = Literal[
    "too_few_starts",
    "starts_too_late",
    "station",
    "component",
    "demand_variability",
    "fab_variability",
    "out_of_reach",
]
Table = tuple[tuple[float, ...], ...]


class Cause(Record):
    kind: Kind
    lots: float
    """Its share of the late lots."""
    title: str
    evidence: str
    station: str | None = None
    down: bool = False
    """Whether the station's downtime does the harm, rather than its load."""
    flooded_by: str | None = None
    component: str | None = None


class Change(Record):
    product: str
    period: int
    before: float
    after: float


class Standing(Record):
    """One plan's figures. The first two are of the product and period in question."""

    late_lots: float
    period_fill_rate: float
    cost_mean: float
    fill_rate: float
    product_fill_rates: dict[str, float]


class Obstacle(Record):
    """What keeps any change of plan from reaching the target, and what would lift it."""

    kind: Literal["station", "component", "out_of_reach", "fixed_periods", "most_release"]
    name: str | None = None
    remedy: str


class Cure(Record):
    """With an `obstacle`, it is the best partial cure, which may be no change at all."""

    summary: str
    lots_changed: float
    """A lot that is moved counts once."""
    changes: tuple[Change, ...]
    releases: dict[str, tuple[float, ...]]
    before: Standing
    after: Standing
    obstacle: Obstacle | None


class Diagnosis(Record):
    product: str
    period: int
    target: float
    headline: str
    causes: tuple[Cause, ...]
    """The main one first. Empty where nothing is late."""
    cure: Cure | None
    """None where the target is met already."""
    late_lots: Table
    """Expected, by (product, period), through any look-ahead past the horizon."""
    demand: Table
    missed: tuple[tuple[bool, ...], ...]
    """Where the fill rate is below the product's target."""
    model: str
    seed: int
    replications: int
    cautions: tuple[str, ...]
