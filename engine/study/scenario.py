"""A what-if scenario: named changes that are kept beside the study, and not made to it."""

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, PlainValidator, model_validator

from engine.limits import MOST_CHANGES, MOST_FACTOR, MOST_MACHINES, MOST_PERIODS
from engine.study.calendar import minutes_of, moment
from engine.study.fields import KeyFault, Name, Record, number, one_of, whole

# By kind of change: the keys that it needs, and those that it may have.
KEYS = {
    "machines": (("station", "machines"), ()),
    "down": (("station", "start", "end"), ("machines",)),
    "demand": (("factor",), ("product", "first_period", "last_period")),
    "process_time": (("station", "factor"), ()),
    "repair_time": (("station", "factor"), ()),
}


class ScenarioChange(Record):
    """Whether it fits the fab is asked only when it is made, so that it never blocks an edit."""

    kind: Annotated[str, BeforeValidator(one_of(*KEYS))]
    station: Name | None = None
    product: Name | None = None
    machines: Annotated[int | None, BeforeValidator(whole(-MOST_MACHINES, MOST_MACHINES))] = None
    """Added, or removed if negative; or how many are down, which is otherwise all."""
    factor: Annotated[float | None, BeforeValidator(number(0, MOST_FACTOR))] = None
    start: Annotated[Any, PlainValidator(moment)] = None
    end: Annotated[Any, PlainValidator(moment)] = None
    first_period: Annotated[int | None, BeforeValidator(whole(1, MOST_PERIODS))] = None
    last_period: Annotated[int | None, BeforeValidator(whole(0, MOST_PERIODS))] = None
    """Rolling forward leaves 0 once it has passed."""

    @model_validator(mode="after")
    def _check_keys(self) -> Self:
        needed, allowed = KEYS[self.kind]
        for key, value in self:
            if value is None and key in needed:
                raise KeyFault(key, f'is missing; a change of kind "{self.kind}" needs it')
            if value is not None and key not in ("kind", *needed, *allowed):
                raise KeyFault(key, f'does not apply to a change of kind "{self.kind}"')
        if self.kind == "down" and self.machines is not None and self.machines < 1:
            raise KeyFault("machines", "must be at least 1; leave it out for all of them")
        if self.factor == 0 and self.kind != "demand":
            raise KeyFault("factor", "must be more than 0")
        if self.last_period is not None and self.last_period < (self.first_period or 0):
            raise KeyFault("last_period", "must not be before the first period")
        # A date and a day number can be compared only once the horizon's start is known.
        if self.kind == "down" and isinstance(self.start, dt.date) == isinstance(self.end, dt.date):
            start, end = self.minutes(dt.date.min)
            if end <= start:
                raise KeyFault("end", "must be after its start")
        return self

    def minutes(self, first_day: dt.date | None) -> tuple[float, float]:
        """When machines go down and come back, from the first day's midnight."""
        return minutes_of(self.start, first_day), minutes_of(self.end, first_day, last=True)


class Scenario(Record):
    name: Name
    changes: Annotated[tuple[ScenarioChange, ...], Field(max_length=MOST_CHANGES)] = ()
    """Made in order."""
