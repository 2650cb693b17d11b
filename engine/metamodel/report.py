"""How close a metamodel came to the simulation."""

from dataclasses import dataclass

from engine.study.fields import Record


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

    @property
    def worst(self) -> Errors:
        """The largest size of each error."""
        return Errors(
            **{
                key: max((abs(getattr(check.errors, key)) for check in self.checks), default=0.0)
                for key in Errors.model_fields
            }
        )

    def summary(self) -> str:
        worst = self.worst
        return (
            f"On {len(self.checks)} release plans that it had not seen, the metamodel came within"
            f" {worst.cost_mean:.1%} of the simulation on expected cost, within"
            f" {worst.cost_sd:.1%} on how much the cost varies, and within"
            f" {100 * worst.fill_rate:.1f} points on fill rate."
        )


@dataclass(frozen=True)
class TrainingView:
    """What training publishes as it goes: the runs it fits to, then those it is checked on."""

    fitted: tuple[Comparison, ...]
    checked: tuple[Comparison, ...] = ()
