"""The hours of the week in which a station is closed, and a clock that stops in them."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.shopfloor.scans.times import Spells
from engine.study.arguments import checked
from engine.study.fields import WEEKDAYS, number, weekday

DAY = 1440
WEEK = 7 * DAY
_HOURS = re.compile(r"(.*?)\s*(?:(\d\d?)(?::([0-5]\d))?\s*-\s*(\d\d?)(?::([0-5]\d))?)?")


def closed_mask(closed: Spells) -> np.ndarray:
    """By minute of the week."""
    mask = np.zeros(WEEK, bool)
    for spell in closed:
        start, end = (checked("a closed time", number(-WEEK, 2 * WEEK), time) for time in spell)
        mask[np.arange(round(start), round(end)) % WEEK] = True
    return mask


def spells_of(mask: np.ndarray) -> Spells:
    edges = np.flatnonzero(np.diff(mask, prepend=False, append=False)).reshape(-1, 2)
    return tuple((float(start), float(end)) for start, end in edges)


def open_share(closed: Spells) -> float:
    return 1 - float(closed_mask(closed).mean())


def open_minutes(times: np.ndarray, closed: Spells, holidays: Sequence[int] = ()) -> np.ndarray:
    """The working time up to each time. Both count from a Monday's midnight, as holidays do."""
    if not closed and not holidays:
        return times
    worked = np.pad((~closed_mask(closed)).cumsum(), (1, 0))

    def weekly(moments: np.ndarray) -> np.ndarray:
        weeks, within = np.divmod(moments, WEEK)
        return weeks * worked[-1] + np.interp(within, np.arange(WEEK + 1), worked)

    clock = weekly(times)
    for day in sorted(holidays, reverse=True):
        start, end = weekly(np.array([day, day + 1.0]) * DAY)
        clock = clock - np.clip(clock - start, 0, end - start)
    return clock


def minutes_to_closing(clock: np.ndarray, closings: np.ndarray) -> np.ndarray:
    """On the working clock. What is at a closing, or at the opening after it, has 0."""
    following = np.append(closings, np.inf)[np.searchsorted(closings, clock - 0.01)]
    return following - clock


def parse_hours(text: str) -> Spells:
    """The closed spells left by working hours such as "Mon-Fri 06:00-22:00; Sat 6-14"."""
    if text.strip().casefold() in ("always", "24/7"):
        return ()
    working = []
    for part in re.split("[;,]", text.replace("–", "-")):
        found = _HOURS.fullmatch(part.strip())
        try:
            if not found or not part.strip():
                raise ValueError
            days = [WEEKDAYS.index(weekday(d)) for d in (found[1] or "Mon-Sun").split("-")]
            start = 60 * int(found[2] or 0) + int(found[3] or 0)
            end = 60 * int(found[4] or 24) + int(found[5] or 0)
            if len(days) > 2 or max(start, end) > DAY:
                raise ValueError
        except ValueError:
            raise InputError(
                f'working hours read like "Mon-Fri 06:00-22:00" or "always", not "{part.strip()}"'
            ) from None
        for day in range(days[0], days[0] + (days[-1] - days[0]) % 7 + 1):
            working.append((day * DAY + start, day * DAY + start + ((end - start) % DAY or DAY)))
    return spells_of(~closed_mask(tuple(working)))


def shifts(closed: Spells) -> list[dict[str, Any]]:
    """The working hours as the shifts of a study's calendar."""
    days: dict[tuple[float, float], list[str]] = {}
    for name, mask in zip(WEEKDAYS, closed_mask(closed).reshape(7, DAY), strict=True):
        for spell in spells_of(~mask):
            days.setdefault(spell, []).append(name)
    return [{"days": on, "start": _clock(a), "end": _clock(b)} for (a, b), on in days.items()]


def describe_hours(closed: Spells) -> str:
    """The working hours, as `parse_hours` reads them."""
    parts = []
    for shift in shifts(closed):
        for first, after in spells_of(np.isin(WEEKDAYS, shift["days"])):
            days = "-".join(dict.fromkeys([WEEKDAYS[int(first)], WEEKDAYS[int(after) - 1]]))
            parts.append(f"{days} {shift['start']}-{shift['end']}")
    return "; ".join(parts) if closed else "always"


def _clock(minutes: float) -> str:
    return f"{int(minutes) // 60:02}:{int(minutes) % 60:02}"
