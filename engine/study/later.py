"""A study's clock, calendars, downtime and scenarios, as they stand some periods later."""

import datetime as dt
from typing import Any

from engine.limits import MOST_DAYS
from engine.study.fields import WEEKDAYS
from engine.study.scenario import ScenarioChange
from engine.study.study import Study


def with_later_start(study: Study, periods: int) -> Study:
    """Dates stay as they are, and day numbers count from the new first day. Nothing else moves."""
    horizon = study.horizon
    days, hour = divmod(round(horizon.start_hour + 24 * periods * horizon.period_days, 9), 24)
    clock: dict[str, Any] = {"start_hour": round(hour, 9)}
    if horizon.start_date:
        clock["start_date"] = horizon.start_date + dt.timedelta(days)
    else:
        clock["start_weekday"] = WEEKDAYS[(horizon.first_weekday + int(days)) % 7]

    def moved(day: float | dt.date) -> float | dt.date:
        return day if isinstance(day, dt.date) else max(round(day - int(days), 9), -MOST_DAYS)

    calendars = tuple(
        each.model_copy(update={"holidays": tuple(map(moved, each.holidays))})
        for each in study.calendars
    )
    # Past spells stay, for a warm-up to meet, until they drop out of the range of day numbers.
    downtimes = tuple(
        each.model_copy(update={"start": moved(each.start), "end": moved(each.end)})
        for each in study.downtimes
        if moved(each.end) != -MOST_DAYS
    )

    def later(change: ScenarioChange) -> ScenarioChange:
        if change.kind == "down":
            return change.model_copy(
                update={"start": moved(change.start), "end": moved(change.end)}
            )
        first, last = (change.first_period or 0) - periods, change.last_period
        span = {
            "first_period": first if first > 0 else None,
            "last_period": last and max(last - periods, 0),
        }
        return change.model_copy(update=span)

    scenarios = tuple(
        each.model_copy(
            update={"changes": tuple(c for c in map(later, each.changes) if c.end != -MOST_DAYS)}
        )
        for each in study.scenarios
    )
    tables = {"calendars": calendars, "downtimes": downtimes, "scenarios": scenarios}
    return study.model_copy(update={"horizon": horizon.model_copy(update=clock), **tables})
