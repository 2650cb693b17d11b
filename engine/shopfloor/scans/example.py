"""A made-up scan log of a study's fab, to try the analysis on."""

import csv
import datetime as dt
import heapq
import io
from collections import deque
from itertools import count

import numpy as np

from engine.study import Distribution, Station, Study
from engine.study.capacity import load_per_lot
from engine.study.operations import operations

_FIRST_DAY = dt.datetime(2026, 1, 5)
_DAYS, _MOST_ROWS = 60, 40_000
_HIGHEST_LOAD = 0.85
_REPEATED, _MISSED = 0.003, 0.003


def example_log(study: Study, days: float = _DAYS, seed: int = 0) -> str:
    """The text of a CSV file, with a few repeated and missed scans as real logs have.

    It keeps the study's routes, machines, batches, failures and times, and no other rule. A fab
    that would write too many rows gets fewer lots over the same days, and so is less busy.
    """
    rng = np.random.default_rng(seed)
    rates = _rates(study) * _kept_share(study, days)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(["lot", "product", "station", "arrival", "departure"])
    for lot, product, station, *times in _visits(study, rates, days * 1440, rng):
        stamps = [str(_FIRST_DAY + dt.timedelta(seconds=round(60 * time))) for time in times]
        if rng.random() < _MISSED:
            stamps[rng.integers(2)] = ""
        row = [
            f"L{lot + 1:05}",
            study.products[product].name,
            study.stations[station].name,
            *stamps,
        ]
        writer.writerows([row] * (1 + (rng.random() < _REPEATED)))
    return text.getvalue()


def example_machines(study: Study, days: float = _DAYS) -> dict[str, int]:
    """The counts to give with the log: all of them, if it has too few lots to fill the machines."""
    thinned = _kept_share(study, days) < 1
    return {each.name: each.machines for each in study.stations if thinned and not each.delay}


def _rates(study: Study) -> np.ndarray:
    rates = np.array([product.warm_up_rate for product in study.products])
    rates = rates if rates.any() else np.ones(len(rates))
    return rates / max((load_per_lot(study) @ rates).max() / _HIGHEST_LOAD, 1)


def _kept_share(study: Study, days: float) -> float:
    steps = _rates(study) @ [len(product.route) for product in study.products]
    return min(_MOST_ROWS / (steps * days / study.horizon.period_days), 1)


def _visits(
    study: Study, rates: np.ndarray, minutes: float, rng: np.random.Generator
) -> list[tuple[int, int, int, float, float]]:
    routes = operations(study)
    lots = max(rates.sum() * minutes / study.horizon.period_minutes, 1)
    releases = rng.exponential(minutes / lots, int(lots) + 1).cumsum()
    products = rng.choice(len(rates), len(releases), p=rates / rates.sum()).tolist()
    free = [len(releases) if each.delay else each.machines for each in study.stations]
    queues: list[deque[tuple[int, int, float]]] = [deque() for _ in study.stations]
    # An event is a time, a tie-breaker, the station that finishes (-1: a release) and its lots.
    agenda = [(time, lot, -1, [(lot, -1, 0.0)]) for lot, time in enumerate(releases.tolist())]
    numbers, rows = count(len(agenda)), []
    while agenda:
        now, _, station, batch = heapq.heappop(agenda)
        touched = []
        if station >= 0:
            free[station] += 1
            touched.append(station)
            rows += [(lot, products[lot], station, since, now) for lot, _, since in batch]
        for lot, step, _ in batch:
            if step + 1 < len(routes[products[lot]]):
                touched.append(routes[products[lot]][step + 1].station)
                queues[touched[-1]].append((lot, step + 1, now))
        for at in touched:
            queue = queues[at]
            while free[at] and queue:
                operation = routes[products[queue[0][0]]][queue[0][1]]
                if len(queue) < operation.batch[0]:
                    break
                taken = [queue.popleft() for _ in range(min(len(queue), operation.batch[1]))]
                held = operation.times * _draw(operation.process, rng) + operation.extra
                held += _repairs(study.stations[at], held, rng)
                heapq.heappush(agenda, (now + held, next(numbers), at, taken))
                free[at] -= 1
    return rows


def _repairs(station: Station, minutes: float, rng: np.random.Generator) -> float:
    if not (station.minutes_to_failure and station.minutes_to_repair):
        return 0.0
    failures = rng.poisson(minutes / station.minutes_to_failure.mean)
    return sum(_draw(station.minutes_to_repair, rng) for _ in range(failures))


def _draw(minutes: Distribution, rng: np.random.Generator) -> float:
    squared = minutes.variation**2
    return float(rng.gamma(1 / squared, minutes.mean * squared)) if squared else minutes.mean
