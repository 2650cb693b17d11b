"""The parameters that follow from the fab's own data, before anything is fitted."""

import hashlib
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from engine.des.layout import NONE, lay_out
from engine.metamodel.design import Run
from engine.metamodel.flow.clock import work_per_tick
from engine.metamodel.flow.parameters import KNOTS, LARGEST, FlowParameters, ProductFit, StationFit
from engine.metamodel.flow.visits import route_visits
from engine.study import Study
from engine.study.capacity import load_per_lot, raw_process_minutes
from engine.study.closures import open_shares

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
# A station's load is averaged over the time in which this many lots come, or this part of a route.
_REMEMBERED_LOTS, _MEMORIES_PER_ROUTE = 8, 10
# Its queue builds and drains this many times as slowly, or over half the longest route.
_SETTLING_MEMORIES = 12
# Lots pass about this many stages, over all their visits, at a station that can be flooded.
_STAGES_PER_LOT, _STAGES_AMONG_PRODUCTS = 4, 24
# Beyond this many, summed over visits, extra stages may no more than double the visits' cost.
_AFFORDABLE_STAGES = 150


def first_guess(study: Study, runs: Sequence[Run], finer: bool = False) -> FlowParameters:
    raw = raw_process_minutes(study)
    tick = _tick_minutes(study, raw, finer)
    peaks = np.max([(load_per_lot(run.study) @ run.releases).max(axis=1) for run in runs], axis=0)
    rates = np.vstack([run.rates_by_window() for run in runs]).mean(axis=0) + 1e-15
    stages = _stages(study, peaks)
    return FlowParameters(
        tick_minutes=tick,
        stations=tuple(
            _station(study, at, peaks[at], stages[at], rates, tick) for at in range(len(peaks))
        ),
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


def _stages(study: Study, peak_loads: np.ndarray) -> list[int]:
    """Order matters only in a long queue of different visits, and most among products.

    A lot that comes back often passes many stages as it is, so its station needs fewer.
    """
    visits = route_visits(study)
    counts = np.zeros((len(study.stations), len(study.products)), int)
    np.add.at(counts, (visits.station, visits.product), 1)
    cells, products = counts.sum(axis=1), np.count_nonzero(counts, axis=1)
    for shared in range(_STAGES_AMONG_PRODUCTS, _STAGES_PER_LOT - 1, -1):
        per_lot = np.where(products > 1, shared, _STAGES_PER_LOT)
        wanted = np.ceil(per_lot * products / np.maximum(cells, 1))
        stages = np.where((peak_loads > 1) & (cells > 1), wanted, 1).astype(int)
        if (stages - 1) @ cells <= max(cells.sum(), _AFFORDABLE_STAGES):
            break
    return stages.tolist()


def _mark(study: Study, index: int) -> str:
    """Of all that bears on a station's waits, but for names."""
    labels: dict[str, Any] = {
        "name": True,
        "area": True,
        "calendar": True,
        "maintenance": {"__all__": {"name"}},
    }
    keys = study.stations[index].model_dump_json(exclude=labels, exclude_defaults=True)
    visits, rules = route_visits(study), lay_out(study).rules.steps
    steps = np.array(
        [visits.share, visits.work, visits.spread, rules["setup"], rules["setup_minutes"]]
    )
    numbers = np.append(steps[:, visits.station == index], open_shares(study)[index])
    return hashlib.sha256(keys.encode() + numbers.round(6).tobytes()).hexdigest()[:8]


def _station(
    study: Study, index: int, peak_load: float, stages: int, rates: np.ndarray, tick: float
) -> StationFit:
    station, visits, layout = study.stations[index], route_visits(study), lay_out(study)
    here = visits.station == index
    lots = (rates[visits.product] * visits.share)[here] + 1e-30
    held = (visits.minutes / np.maximum(visits.share, 1e-9))[here]
    mean = lots @ held / lots.sum() if here.any() else 0.0
    longest = raw_process_minutes(study).max()
    between_lots = mean / station.machines / np.clip(peak_load, 0.05, 1)
    memory = max(_REMEMBERED_LOTS * between_lots, tick, longest / _MEMORIES_PER_ROUTE)
    kinds = np.setdiff1d(layout.rules.steps["kind"][here], [NONE])
    waits_to_fill = station.batch_wait_minutes is None
    return StationFit(
        mark=_mark(study, index),
        top_load=np.clip(peak_load, 1e-6, 1),
        wait_minutes=(0.0,) * len(KNOTS),
        held_lots=waits_to_fill * (layout.rules.kinds["least"][kinds] - 1).sum() / 2,
        memory_minutes=min(memory, LARGEST),
        settling_minutes=min(max(_SETTLING_MEMORIES * memory, longest / 2), LARGEST),
        work_noise=lots @ visits.spread[here] ** 2 / (lots @ held) if mean else 0.0,
        wafers_per_minute=lots @ visits.wafers[here] / (lots @ (visits.work[here] + 1e-6) + 1e-60),
        stages=stages,
    )
