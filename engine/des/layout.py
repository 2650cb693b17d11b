"""A study's fab as the flat arrays that kernels read."""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled.bits import pick
from engine.compiled.jit import inlined
from engine.compiled.quantiles import draw, quantile_table
from engine.compiled.streams import random_bits
from engine.des.rules import NONE, Rules, is_plain, starts, write_rules
from engine.study import Distribution, Study
from engine.study.remembered import per_study

# A time is `offset` + `scale` x a draw from the table.
DURATION = np.dtype([("mean", "f8"), ("table", "i8"), ("offset", "f8"), ("scale", "f8")])
STATION = np.dtype(
    [
        ("first_machine", "i8"),
        ("machines", "i8"),
        ("least", "i8"),
        ("most", "i8"),
        ("first_queue", "i8"),
        ("queues", "i8"),  # one for each kind of batch
        ("to_failure", "i8"),  # a duration, or NONE
        ("to_repair", "i8"),
    ]
)
# The steps of all routes, end to end.
STEP = np.dtype(
    [
        ("product", "i4"),
        ("station", "i4"),
        ("queue", "i4"),
        ("duration", "i4"),
        ("next", "i4"),  # NONE at the end of a route
        ("next_station", "i4"),  # and there one past the last station
        ("next_queue", "i4"),  # and one past the last queue
    ]
)
_WIDEST_UNIFORM = 1 / math.sqrt(3)


class Layout(NamedTuple):
    stations: np.ndarray
    steps: np.ndarray
    first_step: np.ndarray  # by product
    machine_station: np.ndarray
    durations: np.ndarray
    tables: np.ndarray
    plain: bool
    rules: Rules


@per_study
def lay_out(study: Study) -> Layout:
    durations: dict[Distribution, int] = {}

    def duration(minutes: Distribution | None) -> int:
        return NONE if minutes is None else durations.setdefault(minutes, len(durations))

    routes = study.routes()
    kinds: list[dict[int, int]] = [{} for _ in study.stations]
    rows: list[tuple[int, ...]] = []
    for product, route in enumerate(routes):
        for position, (station, minutes) in enumerate(route, start=1):
            batched = study.stations[station].batch[1] > 1
            kind = duration(minutes) if batched else NONE
            queue = kinds[station].setdefault(kind, len(kinds[station]))
            following = len(rows) + 1 if position < len(route) else NONE
            rows.append((product, station, queue, duration(minutes), following, 0, 0))
    steps = np.array(rows, STEP)

    stations = np.zeros(len(study.stations), STATION)
    stations["machines"] = [0 if station.delay else station.machines for station in study.stations]
    stations["least"], stations["most"] = np.array([s.batch for s in study.stations]).T
    stations["queues"] = [len(each) for each in kinds]
    stations["to_failure"] = [duration(s.minutes_to_failure) for s in study.stations]
    stations["to_repair"] = [duration(s.minutes_to_repair) for s in study.stations]
    stations["first_machine"] = starts(stations["machines"])
    stations["first_queue"] = starts(stations["queues"])
    steps["queue"] += stations["first_queue"][steps["station"]]
    last = steps["next"] == NONE
    steps["next_station"] = np.where(last, len(stations), np.roll(steps["station"], -1))
    steps["next_queue"] = np.where(last, stations["queues"].sum(), np.roll(steps["queue"], -1))

    rules = write_rules(study, duration)
    shapes: dict[tuple[str, float], int] = {}
    scaled = [_scaled(minutes, shapes) for minutes in durations]
    return Layout(
        stations=stations,
        steps=steps,
        first_step=starts(np.array([len(route) for route in routes])),
        machine_station=np.repeat(np.arange(len(stations)), stations["machines"]),
        durations=np.array(scaled, DURATION),
        tables=np.array([quantile_table(*shape) for shape in shapes]),
        plain=is_plain(study),
        rules=rules,
    )


def _scaled(minutes: Distribution, shapes: dict[tuple[str, float], int]) -> tuple:
    variation, scale = round(minutes.variation, 9), minutes.mean
    if minutes.dist == "uniform":
        # All share the widest one's table. Hundreds of tables would not fit the processor's cache.
        variation, scale = _WIDEST_UNIFORM, minutes.mean * min(variation / _WIDEST_UNIFORM, 1)
    table = shapes.setdefault((minutes.dist, variation), len(shapes))
    return minutes.mean, table, minutes.mean - scale, scale


@inlined
def draw_minutes(layout: Layout, duration: int, key: np.uint64, position: int) -> float:
    return minutes_from(layout, duration, random_bits(key, position))


@inlined
def spell_minutes(layout: Layout, station: int, key: np.uint64, switches: int) -> float:
    """How long a machine stays up after an even number of failures and repairs, or else down."""
    spells = layout.stations[station]
    if spells.to_failure == NONE:
        return np.inf
    duration = pick(switches & 1 == 1, spells.to_repair, spells.to_failure)
    return draw_minutes(layout, duration, key, switches)


@inlined
def minutes_from(layout: Layout, duration: int, bits: np.uint64) -> float:
    chosen = layout.durations[np.uint64(duration)]
    return chosen.offset + chosen.scale * draw(layout.tables, chosen.table, bits)
