"""What a calibration found, and the study that follows from it."""

from typing import ClassVar, Literal

from engine.finding import Finding
from engine.shopfloor.calibration.parameters import with_values
from engine.study import Study
from engine.study.fields import Record

Start = Literal["auto", "steady", "empty"]
"""Whether the observed series comes from a running fab, or from one that had just started."""

DEFAULT_EVENTS = 400_000_000
_KEPT_DIGITS = 5


class Interval(Record):
    """A mean with its 95% interval."""

    mean: float
    low: float
    high: float


class Belief(Interval):
    """One parameter's posterior. Its prior is flat from `prior_low` to `prior_high`."""

    name: str
    label: str
    unit: str
    before: float
    """The study's own value."""
    prior_low: float
    prior_high: float
    grid: tuple[float, ...]
    density: tuple[float, ...]
    """Of the posterior, at each value of `grid`. It is 0 beyond."""
    edge: Literal["low", "high"] | None
    """The end of the range at which the posterior piles up."""
    uninformed: bool


class Simulated(Record):
    """Simulated series like the observed one, in minutes."""

    mean: float
    sd: float
    low: tuple[float, ...]
    median: tuple[float, ...]
    high: tuple[float, ...]
    """The 5%, 50% and 95% points, at each of the comparison's `lots`."""
    example: tuple[float, ...]
    """One run, at the same lots."""
    shares: tuple[float, ...]
    """Of all lots, in each bin. Those beyond the last edge are in none."""


class Comparison(Record):
    """Observed against simulated cycle times. A long series is thinned for plotting."""

    lots: tuple[int, ...]
    """Positions in order of completion, from 1."""
    observed: tuple[float, ...]
    observed_mean: float
    observed_sd: float
    bin_edges: tuple[float, ...]
    observed_shares: tuple[float, ...]
    before: Simulated
    after: Simulated


class Discrepancy(Record):
    """The autoregression of what the calibrated fab's one-step predictions miss, in minutes."""

    mean: float
    coefficients: tuple[float, ...]
    noise_sd: float


class Effort(Record):
    rounds: int
    design_points: int
    runs: int
    events: float
    series_length: int
    """Of each simulated series. A longer observed one is cut into blocks of this length."""
    ar_order: int
    widening: float
    """The factor by which held-out series showed that the posterior had to be widened."""
    held_out_coverage: float


class Calibration(Finding):
    kind: ClassVar[str] = "calibration"

    fab_hash: str
    """Of the study that was calibrated."""
    calibrated_hash: str
    """Of that study with the posterior means in it."""
    plan: str | None
    product: str | None
    started_empty: bool = False
    seed: int
    observations: int
    parameters: tuple[Belief, ...]
    next_cycle_minutes: Interval
    comparison: Comparison
    discrepancy: Discrepancy
    explained: bool
    """False if no setting in the ranges gives series like the observed one."""
    effort: Effort
    cautions: tuple[str, ...]

    def is_applied(self, study: Study) -> bool:
        return study.fab_hash() == self.calibrated_hash

    def is_current(self, study: Study) -> bool:
        return study.fab_hash() in (self.fab_hash, self.calibrated_hash)


def calibrated(study: Study, calibration: Calibration) -> Study:
    """The study with each parameter at its posterior mean."""
    if calibration.is_applied(study):
        return study
    return at_means(study, calibration.parameters)


def at_means(study: Study, beliefs: tuple[Belief, ...]) -> Study:
    means = {each.name: float(f"{each.mean:.{_KEPT_DIGITS}g}") for each in beliefs}
    return with_values(study, means)
