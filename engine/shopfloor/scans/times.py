"""What a log says about each station and product. It is small, and is saved with a project."""

from dataclasses import dataclass
from typing import ClassVar, Literal

from engine.finding import Finding
from engine.study import Distribution, Study
from engine.study.fields import Record

Spells = tuple[tuple[float, float], ...]
"""Stretches of the week, in minutes from Monday 00:00."""

Method = Literal["reported", "order", "buckets"]
METHOD_NAMES = {
    "reported": "start and end times",
    "order": "order of the scans",
    "buckets": "busy time by bucket",
}
LEVEL = 0.95


class ProductTime(Record):
    """The mean minutes of one visit, or of one batch. None where the log cannot tell."""

    minutes: float | None
    low: float | None
    high: float | None
    lots: int
    """Visits to the station."""
    working_minutes: float
    """What loads are worked out with: `minutes`, or the mean of the products it is mixed with."""
    error: float
    """The standard error of `working_minutes`."""
    freedom: float
    distribution: Distribution | None = None


class StationTimes(Record):
    machines: int
    machines_given: bool
    method: Method
    products: dict[str, ProductTime]
    inseparable: tuple[tuple[str, ...], ...] = ()
    """Groups of products that the log cannot tell apart."""
    correlation: tuple[tuple[float, ...], ...] = ()
    """Of the products' errors. Empty where they are independent."""
    batch: tuple[int, int] = (1, 1)
    mean_batch: float = 1.0
    closed: Spells = ()
    utilization: float
    """The busy share of the machines' open time."""
    variation: float
    """The typical coefficient of variation of an operation's time."""
    bucket_minutes: float
    buckets: int
    sample: tuple[tuple[float, float], ...] = ()
    """Of some buckets: the busy minutes that the times explain, and those observed."""

    @property
    def mix(self) -> dict[str, float]:
        """Each product's share of the visits."""
        total = sum(each.lots for each in self.products.values())
        return {name: each.lots / total for name, each in self.products.items()}


class RouteStep(Record):
    station: str
    share: float = 1.0
    """Of the product's lots, those that take this step."""
    minutes: Distribution | None = None
    """Only where it differs from the product's other visits to the station."""


class UsualRoute(Record):
    steps: tuple[RouteStep, ...]
    lots: int
    followed_share: float
    """Of the lots, those that took the commonest route."""
    lots_per_day: float
    cycle_days: float


class Cleaning(Record):
    """One kind of flaw in the log, and what was done about it."""

    what: str
    count: int
    rows: tuple[int, ...]
    """The first few, as numbered in the file."""

    def __str__(self) -> str:
        more = ", ..." if self.count > len(self.rows) else ""
        rows = f"row{'s' * (self.count > 1)} {', '.join(map(str, self.rows))}"
        return f"{self.count:,} {self.what} ({rows}{more})."


class OperationTimes(Finding):
    kind: ClassVar[str] = "operation_times"

    source: str
    operations: int
    days: float
    stations: dict[str, StationTimes]
    routes: dict[str, UsualRoute]
    """By product. Empty if the log names no lots."""
    cleaned: tuple[Cleaning, ...] = ()
    notes: tuple[str, ...] = ()
    cautions: tuple[str, ...] = ()


@dataclass(frozen=True)
class Proposal:
    """A fab made or changed from a log, and what the planner should review in it."""

    study: Study
    notes: tuple[str, ...]
