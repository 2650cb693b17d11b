"""Periods as a planner names them: counted from 1, and with dates where the horizon has any."""

import datetime as dt

from engine.study.horizon import Horizon


def period_starts(horizon: Horizon) -> list[str] | None:
    """ISO dates, with the time of day unless every period starts at midnight."""
    if horizon.start_date is None:
        return None
    midnight = dt.datetime.combine(horizon.start_date, dt.time())
    minutes = (
        60 * horizon.start_hour + at * horizon.period_minutes for at in range(horizon.periods)
    )
    starts = [midnight + dt.timedelta(minutes=round(each)) for each in minutes]
    if all(start.time() == dt.time() for start in starts):
        return [start.date().isoformat() for start in starts]
    return [start.isoformat(" ", "minutes") for start in starts]


def period_names(horizon: Horizon) -> list[str]:
    """As in "3 (2027-01-18)", or just "3"."""
    if starts := period_starts(horizon):
        return [f"{number} ({start})" for number, start in enumerate(starts, start=1)]
    return [str(number) for number in range(1, horizon.periods + 1)]


def first_period(horizon: Horizon) -> str:
    """A sentence, or nothing where there are no dates."""
    starts = period_starts(horizon)
    return f"Period 1 starts on {starts[0]}." if starts else ""
