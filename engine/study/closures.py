"""How many of a station's machines are closed at each moment."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

import numpy as np

from engine.study.calendar import Calendar, Downtime, minutes_of
from engine.study.fields import WEEKDAYS
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.remembered import per_study
from engine.study.study import Study

_WEEK = 7 * 1440
_OPEN = Calendar(name="open")


class Closure(NamedTuple):
    """From each time on, in minutes from the horizon's start, so many machines are closed."""

    times: np.ndarray
    machines: np.ndarray

    def minutes_until(self, edges: np.ndarray) -> np.ndarray:
        """Machine-minutes closed from the first time to each edge."""
        times = np.append(self.times, max(edges[-1], self.times[-1]) + 1)
        return np.interp(edges, times, np.pad((np.diff(times) * self.machines).cumsum(), (1, 0)))


def closures(study: Study, start: float, end: float) -> dict[int, Closure]:
    """By station, for those that close at all between two times."""
    calendars = {calendar.name: calendar for calendar in study.calendars}
    downtimes: dict[str | None, list[Downtime]] = defaultdict(list)
    for each in study.downtimes:
        downtimes[each.station].append(each)

    @cache
    def closure(machines: int, calendar: str | None, station: str | None) -> Closure:
        """Stations that are alike share one, unless they have downtime of their own."""
        planned = downtimes[None] + (downtimes[station] if station else [])
        return _closure(study, machines, calendars.get(calendar or "", _OPEN), planned, start, end)

    found = {}
    for index, station in enumerate(study.stations):
        own = station.name if station.name in downtimes else None
        if not station.delay and (station.calendar or own or downtimes[None]):
            closed = closure(station.machines, station.calendar, own)
            if closed.machines.any():
                found[index] = closed
    return found


@per_study
def open_shares(study: Study) -> np.ndarray:
    """By station: the share of its machines' time that its shifts cover in an ordinary week."""
    weeks = {calendar.name: _staffing(calendar) for calendar in study.calendars}
    return np.array(
        [
            _staffed(weeks[s.calendar], s.machines).mean() / s.machines if s.calendar else 1.0
            for s in study.stations
        ]
    )


@per_study
def open_shares_by_period(study: Study) -> np.ndarray:
    """The same by (station, period), with holidays and planned downtime."""
    edges = np.arange(study.horizon.periods + 1) * study.horizon.period_minutes
    shares = np.ones((len(study.stations), study.horizon.periods))
    for index, closure in closures(study, 0, edges[-1]).items():
        closed = np.diff(closure.minutes_until(edges)) / study.stations[index].machines
        shares[index] = np.clip(1 - closed / study.horizon.period_minutes, 0, 1)
    return shares


def _closure(
    study: Study,
    machines: int,
    calendar: Calendar,
    planned: list[Downtime],
    start: float,
    end: float,
) -> Closure:
    first_day, past_midnight = study.horizon.start_date, 60 * study.horizon.start_hour
    offset = study.horizon.first_weekday * MINUTES_PER_DAY + past_midnight
    week = machines - _staffed(_staffing(calendar), machines)
    weeks = np.arange((start + offset) // _WEEK, (end + offset) // _WEEK + 1) * _WEEK - offset
    changes = (weeks[:, None] + np.flatnonzero(week != np.roll(week, 1))).ravel()

    holidays = [minutes_of(day, first_day) for day in calendar.holidays]
    spells = [(time, time + MINUTES_PER_DAY, machines) for time in holidays]
    for each in planned:
        span = minutes_of(each.start, first_day), minutes_of(each.end, first_day, last=True)
        spells.append((*span, each.machines or machines))
    opens, ends, counts = (np.reshape(spells, (-1, 3)) - [past_midnight, past_midnight, 0]).T

    times = np.unique(np.concatenate([[start], changes, opens, ends]))
    times = times[(times >= start) & (times <= end)]
    steps = np.zeros(len(times) + 1)
    np.add.at(steps, np.searchsorted(times, opens), counts)
    np.subtract.at(steps, np.searchsorted(times, ends), counts)
    # Planned work is done on machines that are unstaffed anyway, where there are any.
    unstaffed = week[(np.floor(times + offset + 1e-6) % _WEEK).astype(int)]
    closed = np.clip(steps.cumsum()[:-1], unstaffed, machines).astype(np.int64)
    changed = np.diff(closed, prepend=-1) != 0
    return Closure(times[changed], closed[changed])


def _staffing(calendar: Calendar) -> np.ndarray:
    """The share of machines staffed in each minute of a week, from Monday on."""
    shares = np.full(_WEEK, 0.0 if calendar.shifts else 1.0)
    for shift in calendar.shifts:
        start, end = (60 * int(time[:2]) + int(time[3:]) for time in (shift.start, shift.end))
        span = start + np.arange((end - start) % 1440 or 1440)
        for day in shift.days:
            minutes = (span + 1440 * WEEKDAYS.index(day)) % _WEEK
            shares[minutes] = np.maximum(shares[minutes], shift.staffed_share)
    return shares


def _staffed(shares: np.ndarray, machines: int) -> np.ndarray:
    return np.where(shares > 0, np.maximum(np.ceil(shares * machines - 1e-9), 1), 0)
