"""Runs like the plans that a planner tries: near demand, and changing from period to period."""

import math

import numpy as np

from engine.compiled.streams import child_seed
from engine.des.snapshot import snapshot_after
from engine.metamodel.design import WINDOWS, Run, usual_rates, windowed
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import load_per_lot, raw_calendar_minutes, starts_for_demand
from engine.study.fields import MOST_LOTS

# A run lasts at least this many raw process times.
_RAW_TIMES = 8
# Releases are cut back where they would load a station beyond this for long.
_LASTING_LOAD, _LASTING_WINDOWS = 1.06, 9
_OTHER_SNAPSHOTS = 6


def rehearsals(study: Study, count: int, seed: int, progress: Progress) -> list[Run]:
    """Half start from the study's snapshot, if it has one, and half from those it could lead to."""
    random, horizon = np.random.default_rng(seed), study.horizon
    raw_periods = raw_calendar_minutes(study).max() / horizon.period_minutes
    bare = windowed(study, math.ceil(_RAW_TIMES * raw_periods / WINDOWS + 1e-9), keep_snapshot=True)
    periods = bare.horizon.period_days / horizon.period_days

    def releases() -> np.ndarray:
        return np.minimum(_releases(study, periods, random) * periods, MOST_LOTS)

    starts = [bare]
    for index in range(_OTHER_SNAPSHOTS if study.snapshot else 0):
        later = snapshot_after(bare, releases(), 1 + 2 * index, child_seed(seed, index), progress)
        starts += [bare.model_copy(update={"snapshot": later[0]}), bare]
    return [
        Run(
            f"Like a plan, {index + 1}",
            starts[index % max(len(starts) - 1, 1)],
            releases(),
            focus=2,
            shapes=False,
        )
        for index in range(count)
    ]


def _releases(study: Study, periods: float, random: np.random.Generator) -> np.ndarray:
    """Lots per period, by (product, window)."""
    demand, usual = starts_for_demand(study), usual_rates(study)
    windows, products = np.arange(WINDOWS), len(demand)
    if demand.any() and random.random() < 0.5:
        lots = demand[
            :, ((windows + random.integers(WINDOWS)) * periods).astype(int) % demand.shape[1]
        ]
    else:
        lots = np.tile(demand.mean(axis=1, keepdims=True) if demand.any() else usual, WINDOWS)

    def drift(rows: int, size: float) -> np.ndarray:
        spell = random.integers(3, 15)
        steps = random.normal(0, size, (rows, WINDOWS))
        return steps[:, (windows + random.integers(spell)) // spell]

    lots = lots * random.choice(
        [random.uniform(0.97, 1.05), random.uniform(0.65, 1.1)], p=[0.65, 0.35]
    )
    lots *= (
        1
        + drift(1, random.choice([0, 0.04, 0.12]))
        + drift(products, random.choice([0, 0.05, 0.15]))
    )
    lots *= 1 + random.uniform(-1, 1, (random.choice([1, products]), WINDOWS)) * random.choice(
        [0, 0.1, 0.3]
    )
    if random.random() < 0.25:
        every = random.integers(3, 7)
        lots *= ((windows + random.integers(every)) % every > 0) * every / (every - 1)
    lots = np.maximum(lots, 0)
    around = np.ones(_LASTING_WINDOWS) / _LASTING_WINDOWS
    lasting = np.convolve((load_per_lot(study) @ lots).max(axis=0), around, "same")
    lots /= np.maximum(lasting / _LASTING_LOAD, 1)
    warm_up = round(study.warm_up_days / study.horizon.period_days / periods)
    lots[:, : min(warm_up, WINDOWS // 4)] = usual
    return lots
