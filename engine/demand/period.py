"""The length of a history's periods, and where they fall in the calendar."""

import datetime as dt
import re
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from engine.errors import InputError
from engine.study.fields import Record, shown

DAYS_A_MONTH = 365.25 / 12
_A_MONDAY = np.datetime64("2001-01-01")
_UNITS: dict[str, tuple[Literal["day", "month"], int]] = {
    "day": ("day", 1),
    "week": ("day", 7),
    "fortnight": ("day", 14),
    "month": ("month", 1),
    "quarter": ("month", 3),
    "year": ("month", 12),
}
_MOST_COUNT = 10_000


class Period(Record):
    """A number of days or of calendar months."""

    unit: Literal["day", "month"] = "day"
    count: Annotated[int, Field(ge=1, le=_MOST_COUNT)] = 1
    closed: tuple[Annotated[int, Field(ge=0, le=6)], ...] = ()
    """The days of the week that single days skip, from 0 for Monday."""

    @model_validator(mode="after")
    def _check_closed(self) -> Self:
        if self.closed and ((self.unit, self.count) != ("day", 1) or len(set(self.closed)) > 6):
            raise ValueError("only single days can skip days of the week, and not all seven")
        return self

    @classmethod
    def of(cls, length: "Period | str | float") -> "Period":
        """From a number of days, or words such as "week", "monthly" and "10 days"."""
        if isinstance(length, Period):
            return length
        words = str(length).strip().casefold().replace("daily", "day")
        found = re.fullmatch(
            rf"(?:(\d{{1,5}})(?:\.0*)?)?[ -]*(?:({'|'.join(_UNITS)})(?:s|ly)?)?", words
        )
        if found and any(found.groups()):
            unit, each = _UNITS[found[2] or "day"]
            if 1 <= (count := each * int(found[1] or 1)) <= _MOST_COUNT:
                return cls(unit=unit, count=count)
        raise InputError(
            "a history's period must be day, week, month, quarter, year or a whole number of"
            f' them, such as "10 days", not {shown(length)}'
        )

    @property
    def days(self) -> float:
        """The mean time from one period's start to the next."""
        if self.unit == "month":
            return self.count * DAYS_A_MONTH
        return self.count * 7 / (7 - len(self.closed))

    @property
    def name(self) -> str:
        """A noun that takes an s: "week", "working day" or "10-day period"."""
        if self.closed:
            return "working day"
        names = {length: name for name, length in _UNITS.items()}
        return names.get((self.unit, self.count), f"{self.count}-{self.unit} period")

    def starts(self, first: dt.date, indices: np.ndarray) -> np.ndarray:
        """The first day of each of these periods, where period 0 starts on `first`."""
        if self.unit == "month":
            return (np.datetime64(first, "M") + self.count * indices).astype("datetime64[D]")
        return np.asarray(np.busday_offset(first, self.count * indices, "forward", self._open))

    def positions(self, first: dt.date, days: np.ndarray) -> np.ndarray:
        """How many periods, with their fraction, lie between `first` and each day's start."""
        if self.unit == "day":
            # Counted from before both, since a backward count takes in the other end.
            origin = min(np.datetime64(first), days.min())
            before = np.busday_count(origin, first, weekmask=self._open)
            return (np.busday_count(origin, days, weekmask=self._open) - before) / self.count
        whole = (days.astype("datetime64[M]") - np.datetime64(first, "M")).astype(int) // self.count
        start, end = self.starts(first, whole), self.starts(first, whole + 1)
        return whole + (days - start) / (end - start)

    def start_around(self, day: dt.date, week_start: int = 0) -> dt.date:
        """The start of the calendar's month, quarter or week that holds a day; else the day."""
        if self.unit == "month":
            back = (day.month - 1) % self.count if 12 % self.count == 0 else 0
            return day.replace(month=day.month - back, day=1)
        back = (day.weekday() - week_start) % 7 if self.count % 7 == 0 else 0
        return day - dt.timedelta(back)

    @property
    def _open(self) -> list[bool]:
        return [day not in self.closed for day in range(7)]


DAY, WEEK, MONTH = Period(), Period(count=7), Period(unit="month")


def weekdays(days: np.ndarray) -> np.ndarray:
    """From 0 for Monday."""
    return (days - _A_MONDAY).astype(int) % 7
