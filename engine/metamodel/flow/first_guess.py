"""The parameters that follow from the fab's own data, before anything is fitted."""

import math
from collections.abc import Sequence

import numpy as np

from engine.metamodel.design import Run
from engine.metamodel.flow.clock import work_per_tick
from engine.metamodel.flow.parameters import KNOTS, FlowParameters, ProductFit, StationFit
from engine.study import Distribution, Station, Study
from engine.study.capacity import load_per_lot, raw_process_minutes

_TICKS_MINUTES = (
    0.25,
    0.5,
    1,
    2,
    5,
    10,
    15,
    30,
    60,
    120,
    180,
    240,
    360,
    480,
    720,
    1440,
    10080,
    1e5,
)
_TICKS_PER_PERIOD = 42
_MOST_TICKS_PER_PERIOD = 336
_TICKS_PER_ROUTE = 3
# In work per tick.
_SMALL_FAB, _LARGE_FAB = 50, 150
# A station's load is averaged over the time in which this many lots come.
_REMEMBERED_LOTS = 8
# Its queue builds and drains this many times as slowly, or over half the longest route.
_SETTLING_MEMORIES = 12
# Lots pass about this many stages, over all their visits, at a station that can be flooded.
_STAGES_PER_LOT, _STAGES_AMONG_PRODUCTS = 4, 24
# Beyond this many, summed over visits, extra stages may no more than double the visits' cost.
_AFFORDABLE_STAGES = 150


def first_guess(study: Study, runs: Sequence[Run], finer: bool = False) -> FlowParameters:
    raw = raw_process_minutes(study)
    tick = _tick_minutes(study, raw, finer)
    releases = np.hstack([run.releases for run in runs])
    peaks = (load_per_lot(runs[0].study) @ releases).max(axis=1)
    visits: list[list[tuple[int, Distribution]]] = [[] for _ in study.stations]
    for product, route in enumerate(study.routes()):
        for station, minutes in route:
            visits[station].append((product, minutes))
    rates = releases.mean(axis=1) + 1e-9
    stations = zip(study.stations, visits, peaks.tolist(), _stages(visits, peaks), strict=True)
    return FlowParameters(
        tick_minutes=tick,
        stations=tuple(_station(*each, rates, tick, raw.max()) for each in stations),
        products=tuple(ProductFit() for _ in study.products),
    )


def _tick_minutes(study: Study, raw: np.ndarray, finer: bool) -> float:
    # A fab whose lots take many periods can do with longer ticks; a quick one needs shorter.
    span = max(study.horizon.period_minutes, raw.max() / 2)
    per_route = raw.min() / _TICKS_PER_ROUTE
    # Without the noise of Poisson releases, finer detail shows. A small fab can afford it.
    size = work_per_tick(study)
    refinement = (2 if study.horizon.releases == "even" else 1) * (2 if finer else 1)
    refinement **= 2 if size <= _SMALL_FAB else 1 if size <= _LARGE_FAB else 0
    ticks = min(_TICKS_PER_PERIOD * refinement, _MOST_TICKS_PER_PERIOD)
    wanted = np.clip(per_route, span / _MOST_TICKS_PER_PERIOD, span / ticks)
    return min(_TICKS_MINUTES, key=lambda minutes: abs(math.log(minutes / wanted)))


def _stages(visits: list[list[tuple[int, Distribution]]], peak_loads: np.ndarray) -> list[int]:
    """Order matters only in a long queue of different visits, and most among products.

    A lot that comes back often passes many stages as it is, so its station needs fewer.
    """
    cells = np.array([len(here) for here in visits])
    products = np.array([len({product for product, _ in here}) for here in visits])
    for shared in range(_STAGES_AMONG_PRODUCTS, _STAGES_PER_LOT - 1, -1):
        per_lot = np.where(products > 1, shared, _STAGES_PER_LOT)
        wanted = np.ceil(per_lot * products / np.maximum(cells, 1))
        stages = np.where((peak_loads > 1) & (cells > 1), wanted, 1).astype(int)
        if (stages - 1) @ cells <= max(cells.sum(), _AFFORDABLE_STAGES):
            break
    return stages.tolist()


def _station(
    station: Station,
    visits: list[tuple[int, Distribution]],
    peak_load: float,
    stages: int,
    rates: np.ndarray,
    tick: float,
    longest_route: float,
) -> StationFit:
    lots = np.array([rates[product] for product, _ in visits])
    means = np.array([minutes.mean for _, minutes in visits])
    deviations = means * [minutes.variation for _, minutes in visits]
    mean = lots @ means / lots.sum() if visits else 0.0
    between_lots = mean / station.machines / np.clip(peak_load, 0.05, 1)
    kinds_of_batch = len({minutes for _, minutes in visits})
    memory = max(_REMEMBERED_LOTS * between_lots, tick)
    return StationFit(
        top_load=np.clip(peak_load, 1e-6, 1),
        wait_minutes=(0.0,) * len(KNOTS),
        held_lots=kinds_of_batch * (station.batch[0] - 1) / 2,
        memory_minutes=memory,
        settling_minutes=max(_SETTLING_MEMORIES * memory, longest_route / 2),
        work_noise=lots @ deviations**2 / (lots @ means) if mean else 0.0,
        stages=stages,
    )
