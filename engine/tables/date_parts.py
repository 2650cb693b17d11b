"""Many dates of one layout at once: from digits to moments, as array arithmetic."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from engine.tables.date_layouts import Layout, layout_of

Moments = NDArray[np.datetime64]
Wholes = NDArray[np.int64]

NO_MOMENT = np.datetime64("NaT", "ms")
DAY = 86_400_000
FIRST_YEAR, LAST_YEAR = 1900, 2200

_ZEROED = str.maketrans("123456789", "0" * 9)
_ZEROED_BYTES = bytes.maketrans(b"123456789", b"0" * 9)
_BLOCK = 20_000
_CENTURY_PIVOT = 69


def shape_of(text: str) -> str:
    return text.translate(_ZEROED)


@dataclass(frozen=True)
class Dates:
    """The cells of a column that have one shape."""

    places: Wholes
    layout: Layout
    digits: NDArray[np.uint8]
    """A row for each cell, and a column for each character."""

    @property
    def is_open(self) -> bool:
        """Whether the order of day, month and year has to be known."""
        return "first" in self.layout.spans

    def width(self, part: str) -> int:
        start, end = self.layout.spans.get(part, (0, 0))
        return end - start

    def part(self, name: str, default: int = 0, most_digits: int = 4) -> Wholes:
        if name not in self.layout.spans:
            return np.full(len(self.places), default, np.int64)
        start, end = self.layout.spans[name]
        value = np.zeros(len(self.places), np.int64)
        for at in range(start, min(end, start + most_digits)):
            value = 10 * value + self.digits[:, at]
        return value

    def days(self, order: str, *, weeks: bool = False) -> Moments:
        """NaT where there is no such day. With `weeks`, 2026-05 is a week, not a month."""
        names = {"y": "year", "m": "month", "d": "day"}
        if self.is_open:
            names = dict(zip(order, ("first", "middle", "last"), strict=True))
        year = self.year(names["y"])
        sound = (year >= FIRST_YEAR) & (year <= LAST_YEAR)
        weeks = weeks and bool(self.width("month")) and not self.width("day")
        if weeks or self.width("week"):
            days, exists = _iso_week(year, self.part("month" if weeks else "week"))
            weekday = self.part("weekday", 1)
            sound &= exists & (weekday >= 1) & (weekday <= 7)
            days += weekday - 1
        else:
            month, day = self.part(names["m"], self.layout.month or 1), self.part(names["d"], 1)
            if self.width("quarter"):
                month = 3 * self.part("quarter") - 2
            months = (12 * (year - 1970) + month - 1).astype("datetime64[M]")
            days = months.astype("datetime64[D]") + (day - 1)
            sound &= (month >= 1) & (month <= 12) & (days.astype("datetime64[M]") == months)
        return np.where(sound, days.astype("datetime64[ms]"), NO_MOMENT)

    def year(self, name: str = "year") -> Wholes:
        year = self.part(name)
        if self.width(name) == 2:
            year += np.where(year < _CENTURY_PIVOT, 2000, 1900)
        return year

    def clock(self) -> NDArray[np.timedelta64]:
        """The time since midnight, or NaT where there is no such time."""
        hour, minute, second = self.part("hour"), self.part("minute"), self.part("second")
        sound = (minute < 60) & (second <= 60)
        if self.layout.afternoon is not None:
            sound &= hour <= 12
            hour = hour % 12 + 12 * self.layout.afternoon
        tenths = self.part("fraction") * 10 ** (4 - min(self.width("fraction"), 4))
        since = 1000 * (3600 * hour + 60 * minute + second) + (tenths + 5) // 10
        never = np.timedelta64("NaT", "ms")
        return np.where(sound & (since <= DAY), since.astype("timedelta64[ms]"), never)

    def offsets(self) -> Wholes | None:
        """Minutes ahead of UTC, if the cells say."""
        if "sign" in self.layout.words:
            size = 60 * self.part("zone_hour") + self.part("zone_minute")
            return size if self.layout.words["sign"] == "+" else -size
        named = self.layout.zone_minutes
        return None if named is None else np.full(len(self.places), named, np.int64)


def by_layout(texts: Sequence[str]) -> tuple[list[Dates], list[int]]:
    """The cells that look like dates, and the places of all others."""
    parts: dict[str, list[tuple[Wholes, bytes]]] = defaultdict(list)
    others: list[int] = []
    for start in range(0, len(texts), _BLOCK):
        some = texts[start : start + _BLOCK]
        for shape, members in _by_shape(some).items():
            if layout_of(shape):
                alike = some if len(members) == len(some) else map(some.__getitem__, members)
                spelt = "".join(alike).encode("ascii", errors="replace")
                parts[shape].append((start + np.array(members), spelt))
            else:
                others += (start + at for at in members)
    groups = []
    for shape, found in parts.items():
        places = np.concatenate([members for members, _ in found])
        digits = np.frombuffer(b"".join(spelt for _, spelt in found), np.uint8) - ord("0")
        if layout := layout_of(shape):
            groups.append(Dates(places, layout, digits.reshape(len(places), -1)))
    return groups, others


def _by_shape(texts: Sequence[str]) -> Mapping[str, Sequence[int]]:
    joined = "\0".join(texts).encode(errors="replace").translate(_ZEROED_BYTES).decode()
    first = shape_of(texts[0])
    if joined == "\0".join([first] * len(texts)):
        return {first: range(len(texts))}
    shapes = joined.split("\0")
    places = defaultdict(list)
    for at, shape in enumerate(shapes if len(shapes) == len(texts) else map(shape_of, texts)):
        places[shape].append(at)
    return places


def _iso_week(year: Wholes, week: Wholes) -> tuple[Moments, NDArray[np.bool_]]:
    """Its Monday, and whether the year has such a week. Week 1 holds 4 January."""
    years = (year - 1970).astype("datetime64[Y]")
    fourth = years.astype("datetime64[D]") + 3
    monday = fourth - (fourth.astype(np.int64) + 3) % 7 + 7 * (week - 1)
    return monday, (monday + 3).astype("datetime64[Y]") == years
