"""The release streams in order.txt."""

import datetime as dt
from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from engine.files.smt2020.durations import duration
from engine.files.smt2020.routes import Part
from engine.files.smt2020.row import Row, Traced, tidy
from engine.files.smt2020.source import Source
from engine.study.horizon import MINUTES_PER_DAY

PERIODS, PERIOD_DAYS = 26, 7
LEAST_PRIORITY = -1_000_000

_DAY = dt.timedelta(days=1)
_COLUMNS = {"priority": "PRIOR", "due_days": "DUE"}


@dataclass(frozen=True)
class Stream:
    row: Row
    part: str
    lots_per_period: float
    priority: int
    wafers: int | None
    start: dt.datetime | None
    due_days: float | None
    gaps: str
    """The name of their distribution."""


def read_streams(source: Source, parts: dict[str, Part]) -> list[Stream]:
    rows = source.rows("order.txt", "PART")
    streams, starts = [], []
    for row in rows:
        with source.checking():
            if not _repeats(row) and (start := row.moment("START")):
                starts.append(start)
    days = (max(starts) - min(starts)) / _DAY if starts else 0
    for row in rows:
        with source.checking():
            streams.append(_stream(source, row, parts, max(days / PERIOD_DAYS, PERIODS)))
    return [stream for stream in streams if stream.lots_per_period]


def _repeats(row: Row) -> bool:
    return row.count("RPT#", 2 if row.number("REPEAT", 0) else 1, least=0) > 1


def _stream(source: Source, row: Row, parts: dict[str, Part], periods_of_orders: float) -> Stream:
    part = row.lookup("PART", parts, "a part in part.txt")
    lots, start, due = row.count("LOTSPERRPT", 1, least=0), row.moment("START"), row.moment("DUE")
    if start and due and due < start:
        raise row.fault("DUE", "must not be before START")
    if _repeats(row):
        gap = duration(source, row, "RDIST", "REPEAT", "RUNITS")
        if not gap["mean"]:
            raise row.fault("REPEAT", "must be more than 0 for an order that repeats")
        gaps, rate = gap["dist"], lots * PERIOD_DAYS * MINUTES_PER_DAY / gap["mean"]
        if row.peek("RPT#"):
            short = row.count("RPT#") * lots < rate * PERIODS
            ending = ", though it would end the stream within the horizon" * short
            source.note(f"Releases go on past an order's repeat count (RPT#){ending}", "order")
        if lots > 1:
            source.note("Lots that start together (LOTSPERRPT) are released one by one", "order")
    else:
        gaps, rate = "constant", lots * row.count("RPT#", 1, least=0) / periods_of_orders
        row.skip("RDIST", "REPEAT", "RUNITS")
        sentence = f"Orders that do not repeat are spread over {periods_of_orders:.0f} weeks"
        source.note(sentence, "order")
    row.skip("LOT")
    if row.peek("HOTLOT").casefold() == "no":
        row.skip("HOTLOT")
    return Stream(
        row,
        part.name,
        rate,
        priority=row.count("PRIOR", 0, least=LEAST_PRIORITY),
        wafers=row.count("PIECES", 0) or None,
        start=start,
        due_days=(due - start) / _DAY if start and due else None,
        gaps=gaps,
    )


def release_pattern(source: Source, streams: list[Stream]) -> str:
    """A study has one pattern for all its products: that of most lots."""
    random = sum(each.lots_per_period for each in streams if each.gaps == "exponential")
    poisson = random > sum(each.lots_per_period for each in streams) / 2
    pattern, gaps = ("poisson", "exponential") if poisson else ("even", "constant")
    others = sum(each.gaps != gaps for each in streams)
    source.note(f"Gaps between releases are {gaps}, whatever RDIST says", "order", others)
    return pattern


def priorities(source: Source, streams: list[Stream]) -> dict[str, Any]:
    """A product's keys. The priority with most lots is its own, and the others are hot lots."""
    if not streams:
        return {}
    classes: dict[int, list[Stream]] = defaultdict(list)
    for stream in streams:
        classes[stream.priority].append(stream)
    regular = max(classes, key=lambda priority: (rate(classes[priority]), -priority))
    keys = {"priority": regular, "due_days": _due_days(source, classes.pop(regular))}
    hot_lots = [
        Traced(
            alike[0].row,
            _COLUMNS,
            name=alike[0].row.text("LOT") or None,
            share=tidy(rate(alike) / rate(streams)),
            priority=priority,
            due_days=_due_days(source, alike),
        )
        for priority, alike in sorted(classes.items())
    ]
    if len(streams) > 1:
        sentence = "A part's orders become one stream, with the same total rate and shares"
        source.note(sentence, "order", len(streams))
    return {key: value for key, value in keys.items() if value is not None} | {"hot_lots": hot_lots}


def rate(streams: list[Stream]) -> float:
    return sum(each.lots_per_period for each in streams)


def _due_days(source: Source, streams: list[Stream]) -> float | None:
    if len({each.due_days for each in streams}) > 1:
        sentence = "Orders of one part and priority share their mean time until due"
        source.note(sentence, "order", len(streams))
    dated = [each for each in streams if each.due_days is not None]
    days = sum((each.due_days or 0) * each.lots_per_period for each in dated)
    return round(days / rate(dated), 5) if dated else None
