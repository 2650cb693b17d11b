"""A station: identical machines behind one queue."""

from typing import Annotated, Any, Self

from pydantic import BeforeValidator, Field, model_validator

from engine.limits import (
    LEAST_MINUTES_TO_FAILURE,
    MOST_BATCH,
    MOST_DAYS,
    MOST_MACHINES,
    MOST_MAINTENANCE,
    MOST_MINUTES,
    MOST_SETUPS,
)
from engine.study.distribution import Distribution
from engine.study.fields import Flag, KeyFault, Minutes, Name, Record, number, one_of, shown, whole
from engine.study.horizon import MINUTES_PER_DAY

RANKS = ("priority", "least_setup", "critical_ratio", "fifo")
MACHINE_CHOICES = ("last_free", "longest_idle", "least_setup")
TIME_BASES = ("lot", "wafer")
# A pure delay has no machines, and so none of what describes them.
_OF_A_DELAY = {"name", "area", "location", "delay", "process_minutes", "per"}


def _batch(value: Any) -> tuple[int, int]:
    if not isinstance(value, list | tuple) or len(value) != 2:
        given = f"{len(value)} values" if isinstance(value, list | tuple) else shown(value)
        raise ValueError(f"must be two numbers, [least, most], not {given}")
    least, most = map(whole(1, MOST_BATCH), value)
    if least > most:
        raise ValueError(f"the least batch, {least}, is more than the most, {most}")
    return least, most


def _ranks(value: Any) -> tuple[str, ...]:
    ranks = tuple(map(one_of(*RANKS), value if isinstance(value, list | tuple) else [value]))
    if not ranks or len(set(ranks)) < len(ranks):
        raise ValueError("must name at least one rule, and each only once")
    return ranks


Batch = Annotated[tuple[int, int], BeforeValidator(_batch)]
TimeBasis = Annotated[str, BeforeValidator(one_of(*TIME_BASES))]
Interval = Annotated[float, BeforeValidator(number(0, MOST_MINUTES, above=True))]


class Setup(Record):
    """A change of setup. Without `from`, it stands for a change from any other."""

    source: Annotated[Name | None, Field(alias="from")] = None
    to: Name
    minutes: Minutes = 0.0
    least_run: Annotated[int, BeforeValidator(whole(0, MOST_BATCH))] = 0
    """Lots that a machine must run after this change before it makes another."""


class Maintenance(Record):
    """Due on each machine by the calendar, start to start, or after so many of its wafers."""

    name: Name | None = None
    minutes: Distribution
    every_days: Annotated[float | None, BeforeValidator(number(0.01, MOST_DAYS))] = None
    every_wafers: Annotated[float | None, BeforeValidator(number(1, 1e12))] = None
    first: Annotated[float | None, BeforeValidator(number(0, 1e12))] = None
    """In the same unit. Machine k of n is first due at k / n of this; by default, of `every`."""

    @model_validator(mode="after")
    def _check_interval(self) -> Self:
        if (self.every_days is None) == (self.every_wafers is None):
            raise KeyFault("every_days", "give either this or every_wafers")
        return self

    @property
    def time_share(self) -> float:
        """Of a machine's calendar time; 0 if it goes by wafers."""
        return self.minutes.mean / (self.every_days * MINUTES_PER_DAY) if self.every_days else 0.0


class Station(Record):
    name: Name
    area: Name | None = None
    location: Name | None = None
    delay: Flag = False
    """Pure waiting, for any number of lots at once."""
    machines: Annotated[int, BeforeValidator(whole(1, MOST_MACHINES))] = 1
    batch: Batch = (1, 1)
    # May be left out where every step at this station gives its own.
    process_minutes: Distribution | None = None
    per: TimeBasis = "lot"
    interval_minutes: Interval | None = None
    load_minutes: Minutes = 0.0
    unload_minutes: Minutes = 0.0
    minutes_to_failure: Distribution | None = None
    minutes_to_repair: Distribution | None = None
    dispatch: Annotated[tuple[str, ...], BeforeValidator(_ranks)] = ("fifo",)
    machine_choice: Annotated[str, BeforeValidator(one_of(*MACHINE_CHOICES))] = "last_free"
    batch_wait_minutes: Annotated[float | None, BeforeValidator(number(0, MOST_MINUTES))] = None
    run_wait_minutes: Minutes = MINUTES_PER_DAY
    calendar: Name | None = None
    setups: Annotated[tuple[Setup, ...], Field(max_length=MOST_SETUPS)] = ()
    maintenance: Annotated[tuple[Maintenance, ...], Field(max_length=MOST_MAINTENANCE)] = ()

    @model_validator(mode="after")
    def _check_together(self) -> Self:
        if self.minutes_to_failure and self.minutes_to_failure.mean < LEAST_MINUTES_TO_FAILURE:
            raise KeyFault(
                "minutes_to_failure", f"its mean must be at least {LEAST_MINUTES_TO_FAILURE}"
            )
        if self.delay:
            for key, field in type(self).model_fields.items():
                if key not in _OF_A_DELAY and getattr(self, key) != field.default:
                    raise KeyFault(key, "does not apply to a pure delay, which has no machines")
        if self.availability <= 0:
            raise KeyFault("maintenance", "leaves the machines no time to work")
        changes = [(setup.source, setup.to) for setup in self.setups]
        if len(set(changes)) < len(changes):
            twice = next(
                to for at, (source, to) in enumerate(changes) if (source, to) in changes[:at]
            )
            raise KeyFault("setups", f'lists one change to "{twice}" twice')
        return self

    @property
    def uptime(self) -> float:
        """The long-run share of time that a machine is not broken down."""
        if self.minutes_to_failure is None or self.minutes_to_repair is None:
            return 1.0
        up = self.minutes_to_failure.mean
        return up / (up + self.minutes_to_repair.mean)

    @property
    def availability(self) -> float:
        """The same, less the maintenance that goes by the calendar."""
        return self.uptime - sum(each.time_share for each in self.maintenance)

    @property
    def upkeep_per_wafer(self) -> float:
        """Minutes of maintenance that each wafer brings on."""
        return sum(m.minutes.mean / m.every_wafers for m in self.maintenance if m.every_wafers)
