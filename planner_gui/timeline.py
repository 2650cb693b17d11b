"""What periods and moments are called: by their numbers, or by date once the horizon has one."""

import datetime as dt
from dataclasses import dataclass

from engine.limits import MOST_LOOK_AHEAD, MOST_PERIODS
from engine.study import Study
from planner_gui.dates import day_and_month, weekday_name, with_year
from planner_gui.wording import period_name

_MOST_FULL_HEADINGS = 8
_YEAR_DAYS = 365


@dataclass(frozen=True)
class Timeline:
    """Periods count from 0 here, and from 1 on screen."""

    noun: str = "period"
    periods: int = 1
    period_days: float = 1.0
    start: dt.datetime | None = None

    @classmethod
    def of(cls, study: Study) -> "Timeline":
        horizon, start = study.horizon, None
        # Labels reach past the horizon, and no date lies beyond the year 9999.
        reach = (MOST_PERIODS + MOST_LOOK_AHEAD) * horizon.period_days
        if horizon.start_date and reach + 1 < (dt.date.max - horizon.start_date).days:
            midnight = dt.datetime.combine(horizon.start_date, dt.time())
            start = midnight + dt.timedelta(hours=horizon.start_hour)
        return cls(period_name(study), horizon.periods, horizon.period_days, start)

    @property
    def axis_title(self) -> str:
        if self.start is None:
            return self.noun.capitalize()
        return f"{self.noun.capitalize()} starting ({self.years})"

    @property
    def years(self) -> str:
        first, last = (self.moment(p * self.period_days).year for p in (0, self.periods - 1))
        return str(first) if first == last else f"{first}–{last}"

    def date(self, days: float) -> str:
        """So many days into a dated horizon, as briefly as tells its periods apart."""
        moment = self.moment(days)
        text = day_and_month(moment)
        if self.periods * self.period_days > _YEAR_DAYS:
            text += f" {moment.year % 100:02}"
        return f"{text} {moment:%H:%M}" if self.period_days % 1 else text

    def full_date(self, days: float) -> str:
        moment = self.moment(days)
        day = f"{weekday_name(moment)} {with_year(moment)}"
        return f"{day}, {moment:%H:%M}" if moment.hour or moment.minute else day

    def label(self, period: int) -> str:
        return self.date(period * self.period_days) if self.start else str(period + 1)

    def headings(self, periods: int) -> list[str]:
        """Bare numbers let a quarter's weeks fit."""
        in_full = self.start is None and periods <= _MOST_FULL_HEADINGS
        before = f"{self.noun.capitalize()} " if in_full else ""
        return [before + self.label(period) for period in range(periods)]

    def tips(self, periods: int) -> list[str]:
        """For the headings: messages name a period by its number."""
        if self.start is None:
            return [""] * periods
        return [
            f"{self.noun.capitalize()} {at + 1}, from {self.full_date(at * self.period_days)}"
            for at in range(periods)
        ]

    def in_words(self, period: int, *, capital: bool = False) -> str:
        noun = self.noun.capitalize() if capital else self.noun
        return f"{noun} {period + 1}" + (f" ({self.label(period)})" if self.start else "")

    def moment(self, days: float) -> dt.datetime:
        assert self.start
        return self.start + dt.timedelta(minutes=round(days * 1440))
