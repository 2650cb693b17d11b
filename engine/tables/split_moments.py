"""Moments whose date stands in one column and whose time of day in another."""

import re
from collections.abc import Mapping, Sequence

from engine.tables.form import Kind
from engine.tables.grid import Grid
from engine.tables.mapping import plain, stem
from engine.tables.moments import TIME_OF_DAY, is_date, moments_in
from engine.tables.parsed import NO_FIGURE

_MIDNIGHT = re.compile(r"[ T]0?0:00(:00(\.0+)?)?$")
_DAY_NUMBER = re.compile(r"[2-7][0-9]{4}")
_COMPACT = re.compile(r"(19|20)[0-9]{6}")
_OF_THE_DAY = ("", "day", "tag", "work", "shift", "production", "ofday")


def partner(
    at: int, body: Grid, headers: Sequence[str], kinds: Mapping[int, Kind]
) -> tuple[int, int] | None:
    """The places of the date and of the time, if the column at `at` is one of such a pair."""

    def holds(place: int, times: bool) -> bool:
        sample = [cell for cell in body.cells[:200, place] if cell.lower() not in NO_FIGURE]
        fitting = sum(bool(TIME_OF_DAY.fullmatch(c)) if times else _is_day(c) for c in sample)
        return 2 * fitting > len(sample)

    has_times = holds(at, times=True)
    if not has_times and not holds(at, times=False):
        return None
    own = stem(headers[at])
    nearest = sorted(range(len(headers)), key=lambda place: (abs(place - at), place))[1:100]
    free = [place for place in nearest if kinds.get(place, Kind.RAW) is Kind.RAW or has_times]
    alike = [place for place in free if stem(headers[place]) == own]
    general = [place for place in free if stem(headers[place]) in _OF_THE_DAY]
    if not has_times:
        general = [p for p in general if p == at + 1 and plain(headers[p]) not in ("day", "tag")]
    for place in (*alike, *general):
        if holds(place, times=not has_times):
            return (place, at) if has_times else (at, place)
    return None


def joined(days: Sequence[str], times: Sequence[str], day_suffices: bool) -> list[str]:
    spelt = {day: _spelt(day) for day in set(days)}
    return [
        f"{spelt[day]} {time}" if time.lower() not in NO_FIGURE else day if day_suffices else ""
        for day, time in zip(days, times, strict=True)
    ]


def _is_day(text: str) -> bool:
    day = _MIDNIGHT.sub("", text)
    return bool(_DAY_NUMBER.fullmatch(day) or _COMPACT.fullmatch(day)) or (
        ":" not in day and is_date(day)
    )


def _spelt(day: str) -> str:
    if _DAY_NUMBER.fullmatch(day):
        return str(moments_in([day]).astype("datetime64[D]")[0])
    return _MIDNIGHT.sub("", day)
