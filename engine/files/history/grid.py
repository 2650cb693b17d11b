"""Finds the periods that a history's dates stand for."""

import datetime as dt
from dataclasses import dataclass, replace

import numpy as np

from engine.demand.period import DAY, WEEK, Period, weekdays

_USUAL = 0.8  # of the steps between dates, for them to be a grid
_LEAST_DAILY = 0.6  # of the open days must have a date


@dataclass(frozen=True)
class Grid:
    period: Period | None
    start: dt.date | None
    first_number: int = 1
    """Of period 0, where there are no dates."""
    short_first: bool = False
    short_last: bool = False
    """The dates show that the history covers only a part of that period."""

    def indices(self, stamps: np.ndarray) -> np.ndarray:
        if not (self.period and self.start):
            return stamps.astype(int) - self.first_number
        days = stamps.astype(int).astype("datetime64[D]")
        return np.floor(self.period.positions(self.start, days)).astype(int)

    def moved(self, periods: int) -> "Grid":
        """The grid whose period 0 is so many periods later."""
        if not (self.period and self.start):
            return replace(self, first_number=self.first_number + periods)
        return replace(self, start=self.period.starts(self.start, np.array([periods]))[0].item())

    def name(self, index: int) -> str:
        moved = self.moved(index)
        noun = self.period.name if self.period else "period"
        return str(moved.start) if moved.start else f"{noun} {moved.first_number}"


def own_grid(days: np.ndarray, ending: bool) -> Grid | None:
    """For distinct, rising days. None if they are scattered."""
    if len(days) < 2:
        return None
    steps = np.diff(days).astype(int)
    step = int(np.gcd.reduce(steps))
    if step % 28 and (monthly := _monthly(days)):
        return monthly
    if step > 1 and (steps == step).mean() >= 0.5:
        return Grid(Period(count=step), days[0].item() - dt.timedelta((step - 1) * ending))
    if (steps % 7 == 0).mean() >= _USUAL:
        return _weekly(days, ending)
    period = Period(closed=closed_days(days))
    open_days = period.positions(days[0].item(), days)[-1] + 1
    return Grid(period, days[0].item()) if len(days) >= _LEAST_DAILY * open_days else None


def closed_days(days: np.ndarray) -> tuple[int, ...]:
    """The days of the week that never come up, in two weeks or more."""
    closed = tuple(np.setdiff1d(range(7), weekdays(days)).tolist())
    return closed if len(closed) <= 3 and (days[-1] - days[0]).astype(int) >= 11 else ()


def order_grid(days: np.ndarray, period: Period, week_start: int) -> Grid:
    """Periods of a chosen length around the distinct, rising days that have orders."""
    first, last = days[0].item(), days[-1].item()
    if period == DAY:
        return Grid(Period(closed=closed_days(days) if len(days) >= 30 else ()), first)
    start = period.start_around(first, week_start)
    if period.unit == "day" and period.count % 7:  # no calendar has these, so keep the latest whole
        start -= dt.timedelta(-((last - first).days + 1) % period.count)
    end = period.starts(start, np.floor(period.positions(start, days[-1:])).astype(int) + 1)[0]
    return Grid(
        period,
        start,
        short_first=_is_cut(days, np.arange(np.datetime64(start), days[0]), period),
        short_last=_is_cut(days, np.arange(days[-1] + 1, end), period),
    )


def _is_cut(days: np.ndarray, beyond: np.ndarray, period: Period) -> bool:
    """Whether the days beyond the orders would have had some, had the list gone on.

    Each day of the week is judged by how often it has orders, so a list may end on a Friday.
    """
    span = np.bincount(weekdays(np.arange(days[0], days[-1] + 1)), minlength=7)
    busy = np.bincount(weekdays(days), minlength=7) / np.maximum(span, 1)
    chances = busy[weekdays(beyond)]
    just_a_holiday = chances.sum() <= 0.05 * busy.mean() * period.days
    return bool(np.prod(1 - chances) < 0.1 and not just_a_holiday)


def _monthly(days: np.ndarray) -> Grid | None:
    """Dated at each month's start, at its end, or on one day of it."""
    months = days.astype("datetime64[M]")
    steps = np.diff(months).astype(int)
    after = (days - months).astype(int)
    before = (months + 1 - days).astype(int) - 1
    starts, ends = (after[1:] <= 3).all(), (before[:-1] <= 3).all()
    one_day = (after == after[0]).all()
    if steps.min() < 1 or not (one_day or (len(days) > 2 and (starts or ends))):
        return None
    step = int(np.gcd.reduce(steps))
    period = Period(unit="month", count=step if 12 % step == 0 else 1)
    first = months[0] - (period.count - 1) * int(ends)
    return Grid(
        period,
        first.astype("datetime64[D]").item(),
        short_first=bool(starts and not one_day and after[0] > 3),
        short_last=bool(ends and not one_day and before[-1] > 3),
    )


def _weekly(days: np.ndarray, ending: bool) -> Grid:
    """A holiday may move a date, and the first or last may be where the data were cut."""
    usual = int(np.bincount(weekdays(days)).argmax())
    start = WEEK.start_around(days[0].item(), (usual + ending) % 7)
    late = (weekdays(days) - usual) % 7
    # A last date that is off the grid, and too soon for a week of its own, ends a partial week.
    if len(days) > 2 and late[-1] and (days[-1] - days[-2]).astype(int) < 6 and not late[-2]:
        return Grid(WEEK, WEEK.start_around(days[0].item(), (usual + 1) % 7), short_last=True)
    return Grid(WEEK, start, short_first=bool(late[0] > 1 and not ending))
