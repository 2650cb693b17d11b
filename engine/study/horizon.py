"""The planning horizon and its clock."""

import datetime as dt
from typing import Annotated, Any, Self

from pydantic import BeforeValidator, model_validator

from engine.limits import (
    LEAST_PERIOD_DAYS,
    LEAST_STEP_HOURS,
    MOST_DAYS,
    MOST_LOOK_AHEAD,
    MOST_PERIODS,
    MOST_TIME_STEPS,
)
from engine.study.fields import (
    WEEKDAYS,
    KeyFault,
    Record,
    calendar_date,
    number,
    one_of,
    shown,
    weekday,
    whole,
)

MINUTES_PER_DAY = 1440.0
# By kind of table: the keys that take one number, or a list with one for each period.
BY_PERIOD = {
    "product": ("wip_cost_per_day", "stock_cost_per_day", "least_release", "most_release"),
    "component": ("price", "holding_cost_per_day", "supply_limit"),
}

check_periods = whole(1, MOST_PERIODS)
check_period_days = number(LEAST_PERIOD_DAYS, MOST_DAYS)
check_step_hours = number(LEAST_STEP_HOURS, 24 * MOST_DAYS)


def _look_ahead(value: Any) -> int | str:
    if isinstance(value, str | bool):
        if value != "auto":
            raise ValueError(f'must be a number of periods or "auto", not {shown(value)}')
        return value
    return whole(0, MOST_LOOK_AHEAD)(value)


class Horizon(Record):
    periods: Annotated[int, BeforeValidator(check_periods)]
    period_days: Annotated[float, BeforeValidator(check_period_days)]
    step_hours: Annotated[float, BeforeValidator(check_step_hours)]
    warm_up_days: Annotated[float, BeforeValidator(number(0, MOST_DAYS))] = 0.0
    releases: Annotated[str, BeforeValidator(one_of("poisson", "even"))] = "poisson"
    look_ahead_periods: Annotated[int | str, BeforeValidator(_look_ahead)] = 0
    start_date: Annotated[dt.date | None, BeforeValidator(calendar_date)] = None
    start_weekday: Annotated[str, BeforeValidator(weekday)] = WEEKDAYS[0]
    """Counts only where there is no date."""
    start_hour: Annotated[float, BeforeValidator(number(0, 24))] = 0.0

    @model_validator(mode="after")
    def _check_length(self) -> Self:
        if self.steps > MOST_TIME_STEPS:
            raise KeyFault(
                "step_hours", f"gives {self.steps:,} time steps; the limit is {MOST_TIME_STEPS:,}"
            )
        if self.periods * self.period_days > MOST_DAYS:
            raise KeyFault("periods", f"the horizon may be at most {MOST_DAYS:,} days long")
        extra = self.look_ahead_periods
        # "auto" is at most twice the horizon, and so keeps to this limit by itself.
        if (
            isinstance(extra, int)
            and (steps := extra * self.steps_per_period) > 2 * MOST_TIME_STEPS
        ):
            raise KeyFault(
                "look_ahead_periods",
                f"adds {steps:,} time steps; the limit is {2 * MOST_TIME_STEPS:,}",
            )
        return self

    @property
    def first_weekday(self) -> int:
        """Monday is 0."""
        return self.start_date.weekday() if self.start_date else WEEKDAYS.index(self.start_weekday)

    @property
    def most_look_ahead(self) -> int:
        """In periods: the setting, or the most that "auto" can come to."""
        extra = self.look_ahead_periods
        return extra if isinstance(extra, int) else min(2 * self.periods, MOST_LOOK_AHEAD)

    @property
    def steps_per_period(self) -> int:
        return round(self.period_days * 24 / self.step_hours)

    @property
    def steps(self) -> int:
        return self.periods * self.steps_per_period

    @property
    def period_minutes(self) -> float:
        return self.period_days * MINUTES_PER_DAY

    @property
    def step_minutes(self) -> float:
        return self.period_minutes / self.steps_per_period

    @property
    def warm_up_minutes(self) -> float:
        return self.warm_up_days * MINUTES_PER_DAY
