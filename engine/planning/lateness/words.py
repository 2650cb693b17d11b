"""Lots, periods and days, as the answer's sentences write them."""

from engine.plurals import counted, with_and
from engine.study import Study

_PERIOD_NAMES = {1.0: "day", 7.0: "week"}
_MOST_LISTED = 4


def figure(value: float) -> str:
    return f"{_rounded(value):,.15g}"


def count(value: float, noun: str = "lot") -> str:
    return counted(_rounded(value), noun)


def share(value: float) -> str:
    return f"{100 * value:.6g}%"


def days(study: Study, periods: float) -> str:
    length = periods * study.horizon.period_days
    return count(length, "day") if length >= 1 else count(24 * length, "hour")


def when(study: Study, *periods: int) -> str:
    """Periods that count from 0, in order: "week 3", "weeks 3 to 6" or "weeks 1, 2 and 5"."""
    noun = _PERIOD_NAMES.get(study.horizon.period_days, "period")
    first, last = periods[0] + 1, periods[-1] + 1
    if first == last:
        return f"{noun} {first}"
    if len(periods) > _MOST_LISTED or last - first + 1 == len(periods) > 2:
        return f"{noun}s {first} to {last}"
    return f"{noun}s {with_and(str(each + 1) for each in periods)}"


def _rounded(value: float) -> float:
    """To tenths below 10. Adding 0 clears the sign of -0."""
    return round(float(value), 0 if abs(value) >= 10 else 1) + 0.0
