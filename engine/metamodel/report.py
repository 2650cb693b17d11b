"""How close a metamodel came to the simulation."""

from dataclasses import dataclass

from engine.study.fields import Record

# The most that a sound metamodel is off in any check.
COST_LIMIT, COST_SD_LIMIT, FILL_RATE_LIMIT = 0.02, 0.04, 0.01


class Trace(Record):
    """The whole fab's WIP in lots, and its output in lots per period, over one run."""

    wip_mean: tuple[float, ...]
    wip_sd: tuple[float, ...]
    output: tuple[float, ...]


class Comparison(Record):
    """One pattern of releases, on the simulation and on the metamodel."""

    name: str
    days: tuple[float, ...]
    load: tuple[float, ...]
    """What the releases ask of the busiest station; 1 is its capacity."""
    simulated: Trace
    predicted: Trace | None = None


class Errors(Record):
    """Metamodel less simulation, as a share of the simulation; for fill rate, the difference."""

    cost_mean: float
    cost_sd: float
    fill_rate: float
    wip_mean: float
    """Of the product whose mean WIP is furthest off."""


class Check(Record):
    comparison: Comparison
    replications: int
    errors: Errors
    noise: Errors
    """The standard errors of `errors`."""


class Validation(Record):
    """Runs that the metamodel was not fitted to."""

    checks: tuple[Check, ...] = ()
    refused: tuple[str, ...] = ()
    """The names of the runs for which it gave no figure."""
    attempts: int = 1
    """How often it was fitted, each time to more simulation."""

    @property
    def worst(self) -> Errors:
        """The largest size of each error."""
        return Errors(
            **{
                key: max((abs(getattr(check.errors, key)) for check in self.checks), default=0.0)
                for key in Errors.model_fields
            }
        )

    @property
    def sound(self) -> bool:
        """Whether every check was answered, with its errors within the limits."""
        return not self._excesses()

    def summary(self) -> str:
        worst = self.worst
        measured = (
            f"On {len(self.checks)} release plans that it had not seen, the metamodel came within"
            f" {worst.cost_mean:.1%} of the simulation on expected cost, within"
            f" {worst.cost_sd:.1%} on how much the cost varies, and within"
            f" {100 * worst.fill_rate:.1f} points on fill rate."
        )
        if not self.checks:
            return "The metamodel answered none of its checks."
        limits = f"{COST_LIMIT:.0%}, {COST_SD_LIMIT:.0%} and {100 * FILL_RATE_LIMIT:g} point"
        if self.sound:
            return f"{measured} The limits are {limits}."
        tried = ", even after more simulation" if self.attempts > 1 else ""
        return f"{measured} It missed the limits of {limits}{tried}, so its figures are marked."

    def cautions(self) -> tuple[str, ...]:
        if self.sound:
            return ()
        findings = " and ".join(self._excesses())
        return (f"In its checks this metamodel {findings}. Confirm by simulation.",)

    def _excesses(self) -> list[str]:
        worst = self.worst
        findings = (
            (worst.cost_mean > COST_LIMIT, f"was {worst.cost_mean:.1%} off on cost"),
            (worst.cost_sd > COST_SD_LIMIT, f"was {worst.cost_sd:.1%} off on how much cost varies"),
            (
                worst.fill_rate > FILL_RATE_LIMIT,
                f"was {100 * worst.fill_rate:.1f} points off on fill rate",
            ),
            (bool(self.refused), f"gave no figure for {len(self.refused)} plan(s)"),
        )
        return [text for found, text in findings if found]


@dataclass(frozen=True)
class TrainingView:
    """What training publishes as it goes: the runs it fits to, then those it is checked on."""

    fitted: tuple[Comparison, ...]
    checked: tuple[Comparison, ...] = ()
