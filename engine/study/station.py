"""A station: identical machines behind one queue."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from engine.study.distribution import Distribution
from engine.study.fields import KeyFault, Name, Record, shown, whole

MOST_MACHINES = 100_000
MOST_BATCH = 10_000
# Failures are events, so absurdly frequent ones would make a run endless.
LEAST_MINUTES_TO_FAILURE = 0.1


def _batch(value: Any) -> tuple[int, int]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        given = f"{len(value)} values" if isinstance(value, list | tuple) else shown(value)
        raise ValueError(f"must be two numbers, [least, most], not {given}")
    least, most = map(whole(1, MOST_BATCH), value)
    if least > most:
        raise ValueError(f"the least batch, {least}, is more than the most, {most}")
    return least, most


class Station(Record):
    name: Name
    machines: Annotated[int, BeforeValidator(whole(1, MOST_MACHINES))] = 1
    batch: Annotated[tuple[int, int], BeforeValidator(_batch)] = (1, 1)
    # May be left out where every step at this station gives its own.
    process_minutes: Distribution | None = None
    minutes_to_failure: Distribution | None = None
    minutes_to_repair: Distribution | None = None

    @model_validator(mode="after")
    def _check_failures(self) -> Self:
        if self.minutes_to_failure and self.minutes_to_failure.mean < LEAST_MINUTES_TO_FAILURE:
            raise KeyFault(
                "minutes_to_failure", f"its mean must be at least {LEAST_MINUTES_TO_FAILURE}"
            )
        return self

    @property
    def availability(self) -> float:
        """The long-run share of time that a machine is up."""
        if self.minutes_to_failure is None or self.minutes_to_repair is None:
            return 1.0
        up = self.minutes_to_failure.mean
        return up / (up + self.minutes_to_repair.mean)
