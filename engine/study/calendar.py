"""When machines are closed by plan: shifts, holidays and planned downtime."""

import datetime as dt
import re
from typing import Annotated, Any

from pydantic import BeforeValidator, Field, PlainValidator

from engine.limits import MOST_DAYS, MOST_MACHINES, MOST_SHIFTS
from engine.study.fields import WEEKDAYS, Name, Record, calendar_date, number, shown, weekday, whole
from engine.study.horizon import MINUTES_PER_DAY


def _weekdays(value: Any) -> tuple[str, ...]:
    days = set(map(weekday, value if isinstance(value, list | tuple) else [value]))
    if not days:
        raise ValueError("needs at least one day")
    return tuple(day for day in WEEKDAYS if day in days)


def _clock_time(value: Any) -> str:
    text = value.isoformat() if isinstance(value, dt.time) else value
    found = isinstance(text, str) and re.fullmatch(r"([0-9]{1,2}):([0-5][0-9])(:00)?", text.strip())
    if not found or 60 * int(found[1]) + int(found[2]) > 1440:
        raise ValueError(f'must be a time of day from "00:00" to "24:00", not {shown(value)}')
    return f"{int(found[1]):02}:{found[2]}"


def moment(value: Any) -> float | dt.date:
    """Days from the midnight that starts the first day, or a date, perhaps with a time."""
    if isinstance(value, str) and len(value.strip()) > len("2000-01-01"):
        try:
            value = dt.datetime.fromisoformat(value.strip())
        except ValueError:
            raise ValueError(f"must read like 2027-01-04 06:00, not {shown(value)}") from None
    if isinstance(value, dt.datetime):
        if value.tzinfo:
            raise ValueError("must be the fab's local time, with no offset")
        return value
    if isinstance(value, str | dt.date):
        return calendar_date(value)
    return number(-MOST_DAYS, MOST_DAYS)(value)


def minutes_of(moment: float | dt.date, start_date: dt.date | None, *, last: bool = False) -> float:
    """From the first day's midnight. With `last`, a date with no time of day counts in full."""
    if not isinstance(moment, dt.date):
        return moment * MINUTES_PER_DAY
    assert start_date is not None
    if isinstance(moment, dt.datetime):
        return (moment - dt.datetime.combine(start_date, dt.time())).total_seconds() / 60
    return ((moment - start_date).days + last) * MINUTES_PER_DAY


def _day(value: Any) -> float | dt.date:
    if isinstance(value, str | dt.date):
        return calendar_date(value)
    return whole(-MOST_DAYS, MOST_DAYS)(value)


class Shift(Record):
    """One that ends at or before its start runs into the next day."""

    days: Annotated[tuple[str, ...], BeforeValidator(_weekdays)] = WEEKDAYS
    start: Annotated[str, BeforeValidator(_clock_time)] = "00:00"
    end: Annotated[str, BeforeValidator(_clock_time)] = "24:00"
    staffed_share: Annotated[float, BeforeValidator(number(0, 1, above=True))] = 1.0
    """Of a station's machines, rounded up."""


class Calendar(Record):
    """With no shifts, it is open round the clock except on its holidays."""

    name: Name
    shifts: Annotated[tuple[Shift, ...], Field(max_length=MOST_SHIFTS)] = ()
    holidays: Annotated[
        tuple[Annotated[Any, PlainValidator(_day)], ...], Field(max_length=MOST_DAYS)
    ] = ()


class Downtime(Record):
    """With no station it closes the whole fab, and with no count all of a station's machines."""

    name: Name | None = None
    station: Name | None = None
    machines: Annotated[int | None, BeforeValidator(whole(1, MOST_MACHINES))] = None
    start: Annotated[Any, PlainValidator(moment)]
    end: Annotated[Any, PlainValidator(moment)]
    """A date with no time of day is the last day that it lasts."""
