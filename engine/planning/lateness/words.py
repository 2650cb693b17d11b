"""Lots, periods and days, as the answer's sentences write them."""

from collections.abc import Sequence

from engine.study import Study

_PERIOD_NAMES = {1.0: "day", 7.0: "week"}
_MOST_LISTED = 4


def figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 10 else f"{round(value, 1) + 0.0:g}"


def count(value: float, noun: str = "lot") -> str:
    written = figure(value)
    return f"{written} {noun}{'' if written == '1' else 's'}"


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
    return f"{noun}s {listed([str(each + 1) for each in periods])}"


def listed(parts: Sequence[str]) -> str:
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
