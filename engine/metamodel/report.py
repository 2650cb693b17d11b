"""How close a metamodel came to the simulation."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from engine.plurals import counted
from engine.study.fields import Record

# The most that a sound metamodel is off in any check.
COST_LIMIT, COST_SD_LIMIT, FILL_RATE_LIMIT = 0.02, 0.04, 0.01
_LIMITS = {"cost_mean": COST_LIMIT, "cost_sd": COST_SD_LIMIT, "fill_rate": FILL_RATE_LIMIT}
# In standard errors: an error that is clearly there, and one that is worth a refit.
_CLEAR, _TELLING = 2.5, 1.0
# However noisy a check, a mean that is off by this many limits is not let pass.
_MOST_DOUBT = 4
_Events = Annotated[float, Field(ge=0, le=1e15)]
_ORIGINS = {
    "trained": "",
    "kept": "The fab was edited, and a few runs showed that the old fit still holds.",
    "updated": "The fab was edited, and the metamodel was updated from its old fit.",
}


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
    replications: Annotated[int, Field(ge=1)]
    errors: Errors
    noise: Errors
    """The standard errors of `errors`."""

    def exceeds(self, key: str) -> bool:
        # Few replications give a rough standard error, and so need a wider margin.
        margin = _CLEAR * (1 + 2 / self.replications) * getattr(self.noise, key)
        if key != "cost_sd":
            margin = min(margin, _MOST_DOUBT * _LIMITS[key])
        return abs(getattr(self.errors, key)) > max(_LIMITS[key], margin)


class Validation(Record):
    """Runs that the metamodel was not fitted to."""

    checks: tuple[Check, ...] = ()
    refused: tuple[str, ...] = ()
    """The names of the runs for which it gave no figure."""
    attempts: int = 1
    """How often it was fitted, each time to more simulation."""
    origin: Literal["trained", "kept", "updated"] = "trained"
    """Whether it was trained on this fab, or carried over from the fab before an edit."""
    events: _Events = 0.0
    """The simulation that this took, checks included."""
    training_events: _Events = 0.0
    """The same for the first try of the training that it goes back to."""

    @property
    def worst(self) -> Errors:
        """The largest size of each error."""
        return _largest([check.errors for check in self.checks])

    @property
    def sound(self) -> bool:
        """Whether every check was answered, with no error that is clearly above its limit."""
        return not self._excesses()

    def failed_checks(self) -> tuple[Check, ...]:
        return tuple(check for check in self.checks if any(check.exceeds(key) for key in _LIMITS))

    def no_worse_than(self, other: "Validation") -> bool:
        """As far as this one's sampling error can tell."""
        return all(
            abs(getattr(check.errors, key))
            <= getattr(other.worst, key) + getattr(check.noise, key) * _TELLING
            for check in self.checks
            for key in _LIMITS
        )

    def summary(self) -> str:
        if not self.checks:
            return "The metamodel answered none of its checks."
        worst, noise = self.worst, _largest([check.noise for check in self.checks])
        sentences = [
            _ORIGINS[self.origin],
            f"On {len(self.checks)} release plans that it had not seen, the metamodel came within"
            f" {worst.cost_mean:.1%} of the simulation on expected cost, within"
            f" {worst.cost_sd:.1%} on how much the cost varies, and within"
            f" {100 * worst.fill_rate:.1f} points on fill rate.",
        ]
        limits = f"{COST_LIMIT:.0%}, {COST_SD_LIMIT:.0%} and {100 * FILL_RATE_LIMIT:g} point"
        tried = ", even after more simulation" if self.attempts > 1 else ""
        missed = f"It missed the limits of {limits}{tried}, so its figures are marked."
        sentences.append(f"The limits are {limits}." if self.sound else missed)
        if any(_CLEAR * getattr(noise, key) > limit for key, limit in _LIMITS.items()):
            cost, cost_sd, fill = (_CLEAR * getattr(noise, key) for key in _LIMITS)
            sentences.append(
                f"So few runs were affordable that errors up to {cost:.1%}, {cost_sd:.0%} and"
                f" {100 * fill:.1f} points may be the simulation's own noise."
            )
        return " ".join(filter(None, sentences))

    def cautions(self) -> tuple[str, ...]:
        if self.sound:
            return ()
        findings = " and ".join(self._excesses())
        return (f"In its checks this metamodel {findings}. Confirm by simulation.",)

    def _excesses(self) -> list[str]:
        def size(key: str) -> float:
            return max(
                (abs(getattr(c.errors, key)) for c in self.checks if c.exceeds(key)), default=0
            )

        cost, cost_sd, fill = map(size, _LIMITS)
        findings = (
            (cost, f"was {cost:.1%} off on cost"),
            (cost_sd, f"was {cost_sd:.1%} off on how much cost varies"),
            (fill, f"was {100 * fill:.1f} points off on fill rate"),
            (len(self.refused), f"gave no figure for {counted(len(self.refused), 'plan')}"),
        )
        return [text for found, text in findings if found]


def _largest(errors: list[Errors]) -> Errors:
    keys = Errors.model_fields
    return Errors(**{k: max((abs(getattr(each, k)) for each in errors), default=0.0) for k in keys})


@dataclass(frozen=True)
class TrainingView:
    """What training publishes as it goes: the runs it fits to, then those it is checked on."""

    fitted: tuple[Comparison, ...]
    checked: tuple[Comparison, ...] = ()
