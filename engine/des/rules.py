"""The rules of a full-size fab, as flat arrays. docs/fab-rules.md states them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from engine.errors import InputError
from engine.limits import MOST_OWN_HEAPS
from engine.study import Distribution, Station, Study
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.lead_times import due_minutes, remaining_minutes
from engine.study.operations import Operation, moves, operations
from engine.study.station import MACHINE_CHOICES, RANKS

NONE = -1
PRIORITY, LEAST_SETUP, CRITICAL_RATIO, FIFO = range(len(RANKS))
LAST_FREE, LONGEST_IDLE, BY_SETUP = range(len(MACHINE_CHOICES))

STATION_RULE = np.dtype(
    [
        ("batch_wait", "f8"),
        ("run_wait", "f8"),
        ("ranks", "i1", (len(RANKS),)),  # padded with FIFO
        ("machine_choice", "i1"),
        ("delay", "?"),
        ("first_lane", "i4"),
        ("lanes", "i4"),
        ("first_change", "i8"),  # of a matrix by (setup + 1, next setup)
        ("setups", "i4"),
        ("first_upkeep", "i4"),
        ("upkeeps", "i4"),
        ("first_due", "i8"),  # of a matrix by (machine, upkeep)
    ],
    align=True,
)
STEP_RULE = np.dtype(
    [
        ("times", "f8"),  # as in `Operation`
        ("extra", "f8"),
        ("interval", "f8"),
        ("setup_minutes", "f8"),  # below 0 if the station's matrix holds
        ("sample", "f8"),
        ("scrap", "f8"),
        ("rework", "f8"),
        ("remaining", "f8"),  # raw process time, with this step
        ("wafers", "f8"),
        ("rework_to", "i4"),
        ("setup", "i4"),
        ("kind", "i4"),  # of batch, or NONE
        ("place", "i4"),
        ("binds", "i4"),  # which of a lot's bonds keeps the machine that does this step, or NONE
        ("bound_by", "i4"),  # which one says where this step must be done, or NONE
        ("lane", "i8"),  # of its station's queue
    ]
)
# Where a lane's steps are dedicated, machine m of the fab has the heap `own_heaps` + m.
LANE = np.dtype([("dedicated", "i8"), ("own_heaps", "i8")])
KIND = np.dtype([("least", "i8"), ("most", "i8")])
CHANGE = np.dtype([("minutes", "f8"), ("least_run", "i8")])
# `every` and `first` are in minutes, or in wafers.
UPKEEP = np.dtype([("every", "f8"), ("first", "f8"), ("by_wafers", "i8"), ("duration", "i8")])
# A product's hot lots, then its regular ones. `until` is the sum of the shares so far.
GRADE = np.dtype([("until", "f8"), ("due", "f8"), ("priority", "i8")])


class Rules(NamedTuple):
    stations: np.ndarray
    steps: np.ndarray
    lanes: np.ndarray
    heaps: int  # one for each lane, and those of dedicated lots
    kinds: np.ndarray
    changes: np.ndarray
    upkeeps: np.ndarray
    grades: np.ndarray
    first_grade: np.ndarray  # by product, and one more
    moves: np.ndarray  # a duration or NONE, by (place, next place)
    bonds: int  # for each lot


Numbering = Callable[[Distribution | None], int]


def is_plain(study: Study) -> bool:
    """Whether the fab has only first-in, first-out queues, batches and failures."""
    keys = {"machines", "batch", "minutes_to_failure", "minutes_to_repair", "process_minutes"}
    keys |= {"name", "area", "location", "calendar"}
    steps = (step for product in study.products for step in product.route)
    return not (
        study.transports
        or any(product.hot_lots for product in study.products)
        or any(each.model_dump(exclude=keys, exclude_defaults=True) for each in study.stations)
        or any(
            each.model_dump(exclude={"station", "name", "process_minutes"}, exclude_defaults=True)
            for each in steps
        )
    )


def write_rules(study: Study, duration: Numbering) -> Rules:
    setups: list[dict[str, int]] = [{} for _ in study.stations]
    kinds: dict[tuple, int] = {}
    steps = np.concatenate([_route(study, at, setups, kinds) for at in range(len(study.products))])
    matrices = [_changes(*pair) for pair in zip(study.stations, setups, strict=True)]

    stations = np.array([_station(station) for station in study.stations], STATION_RULE)
    lanes, heaps = _assign_lanes(study, stations, steps)
    stations["setups"] = [len(names) for names in setups]
    stations["first_change"] = starts(np.array([len(matrix) for matrix in matrices]))
    stations["first_upkeep"] = starts(stations["upkeeps"])
    stations["first_due"] = starts(stations["upkeeps"] * [s.machines for s in study.stations])
    upkeeps = []
    for each in (each for station in study.stations for each in station.maintenance):
        every = each.every_wafers or each.every_days or 0.0
        unit = 1.0 if each.every_wafers else MINUTES_PER_DAY
        first = every if each.first is None else each.first
        upkeeps.append(
            (every * unit, first * unit, bool(each.every_wafers), duration(each.minutes))
        )

    grades = [_grades(study, product) for product in range(len(study.products))]
    return Rules(
        stations=stations,
        steps=steps,
        lanes=lanes,
        heaps=heaps,
        kinds=np.array([kind[1] for kind in kinds], KIND),
        changes=np.concatenate(matrices),
        upkeeps=np.array(upkeeps, UPKEEP),
        grades=np.concatenate(grades),
        first_grade=np.cumsum([0, *map(len, grades)]),
        moves=np.array([[duration(minutes) for minutes in row] for row in moves(study)[1]]),
        bonds=int(steps["binds"].max()) + 1,
    )


def starts(sizes: np.ndarray) -> np.ndarray:
    return sizes.cumsum() - sizes


def _station(station: Station) -> tuple:
    ranks = [RANKS.index(rule) for rule in station.dispatch]
    return (
        np.inf if station.batch_wait_minutes is None else station.batch_wait_minutes,
        station.run_wait_minutes,
        ranks + [FIFO] * (len(RANKS) - len(ranks)),
        MACHINE_CHOICES.index(station.machine_choice),
        station.delay,
        *(0, 0, 0, 0, 0),
        len(station.maintenance),
        0,
    )


def _route(
    study: Study, product: int, setups: list[dict[str, int]], kinds: dict[tuple, int]
) -> np.ndarray:
    route, places = operations(study)[product], moves(study)[0]
    first = sum(len(earlier.route) for earlier in study.products[:product])
    anchors = sorted({each.step.same_machine_as or 0 for each in route} - {0})
    bonds = {number: bond for bond, number in enumerate(anchors)}

    def row(number: int, each: Operation, remaining: float) -> tuple:
        step, names = each.step, setups[each.station]
        kind = (each.station, each.batch, step.batch_family or each.process, step.setup)
        return (
            *(each.times, each.extra, each.interval),
            NONE if step.setup_minutes is None else step.setup_minutes,
            *(step.sample_share, step.scrap_share, step.rework_share),
            max(remaining, 1e-9),
            study.products[product].wafers_per_lot,
            first + (step.rework_to or 1) - 1,
            names.setdefault(step.setup, len(names)) if step.setup else NONE,
            kinds.setdefault(kind, len(kinds)) if each.batch[1] > 1 else NONE,
            places[each.station],
            bonds.get(number, NONE),
            bonds.get(step.same_machine_as or 0, NONE),
            0,
        )

    numbers = range(1, len(route) + 1)
    return np.array(list(map(row, numbers, route, remaining_minutes(study)[product])), STEP_RULE)


def _assign_lanes(study: Study, stations: np.ndarray, steps: np.ndarray) -> tuple[np.ndarray, int]:
    """Steps share a lane if no machine, at any time, could tell them apart in dispatching."""
    at = np.array([each.station for route in operations(study) for each in route])
    by_ratio = (stations["ranks"] == CRITICAL_RATIO).any(axis=1)[at]
    traits = [
        *(at, steps["setup"], steps["setup_minutes"], steps["kind"]),
        *(steps["interval"] > 0, steps["bound_by"] != NONE, steps["remaining"] * by_ratio),
    ]
    _, one_step, steps["lane"] = np.unique(
        np.column_stack(traits), axis=0, return_index=True, return_inverse=True
    )
    at, lanes = at[one_step], np.zeros(len(one_step), LANE)
    stations["lanes"] = np.bincount(at, minlength=len(stations))
    stations["first_lane"] = starts(stations["lanes"])

    machines = np.array([0 if station.delay else station.machines for station in study.stations])
    lanes["dedicated"] = steps["bound_by"][one_step] != NONE
    own = lanes["dedicated"] * machines[at]
    if own.sum() > MOST_OWN_HEAPS:
        worst = study.stations[np.bincount(at, own).argmax()].name
        raise InputError(
            f"the dedicated steps times their machines come to {own.sum():,},"
            f' most of them at "{worst}"; the limit is {MOST_OWN_HEAPS:,}'
        )
    lanes["own_heaps"] = len(lanes) + starts(own) - starts(machines)[at]
    return lanes, int(len(lanes) + own.sum())


def _changes(station: Station, names: dict[str, int]) -> np.ndarray:
    matrix = np.zeros((len(names) + 1, len(names)), CHANGE)
    # An entry for a pair overwrites the one for any setup before.
    for each in sorted(station.setups, key=lambda each: each.source is not None):
        if each.to in names and (each.source is None or each.source in names):
            rows = slice(None) if each.source is None else names[each.source] + 1
            matrix[rows, names[each.to]] = (each.minutes, each.least_run)
    return matrix.ravel()


def _grades(study: Study, index: int) -> np.ndarray:
    product, due = study.products[index], due_minutes(study)[index]
    rows, until = [], 0.0
    for hot in product.hot_lots:
        until += hot.share
        rows.append(
            (until, due if hot.due_days is None else hot.due_days * MINUTES_PER_DAY, hot.priority)
        )
    return np.array([*rows, (np.inf, due, product.priority)], GRADE)
