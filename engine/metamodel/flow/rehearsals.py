"""Runs like the plans that a planner tries: near demand, and changing from period to period."""

import math

import numpy as np

from engine.compiled.streams import child_seed
from engine.des.snapshot import snapshot_after
from engine.limits import MOST_LOTS
from engine.metamodel.design import WINDOWS, Run, usual_rates, windowed
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import load_per_lot, raw_calendar_minutes, starts_for_demand

# A run lasts at least this many raw process times.
_RAW_TIMES = 8
# Releases are cut back where they would load a station beyond this for long.
_LASTING_LOAD, _LASTING_WINDOWS = 1.08, 9
_OTHER_SNAPSHOTS = 6
# Multiples of demand. A plan's level holds, or moves steadily to another.
_NEAR, _FAR, _NEAR_SHARE, _SMOOTH_SHARE = (0.95, 1.08), (0.65, 1.1), 0.7, 0.3


def rehearsals(study: Study, count: int, seed: int, progress: Progress) -> list[Run]:
    """With a snapshot, two in three start from it, and the others from those it could lead to."""
    random, horizon = np.random.default_rng(seed), study.horizon
    raw_periods = raw_calendar_minutes(study).max() / horizon.period_minutes
    bare = windowed(study, math.ceil(_RAW_TIMES * raw_periods / WINDOWS + 1e-9), keep_snapshot=True)
    periods = bare.horizon.period_days / horizon.period_days

    def releases() -> np.ndarray:
        return np.minimum(_releases(study, periods, random) * periods, MOST_LOTS)

    starts = [bare]
    for index in range(_OTHER_SNAPSHOTS if study.snapshot else 0):
        later = snapshot_after(bare, releases(), 1 + 2 * index, child_seed(seed, index), progress)
        starts += [bare.model_copy(update={"snapshot": later[0]}), bare, bare]
    return [
        Run(
            f"Like a plan, {index + 1}",
            starts[index % max(len(starts) - 1, 1)],
            releases(),
            focus=2,
            shapes=False,
            window=periods,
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

    def level() -> float:
        return random.uniform(*(_NEAR if random.random() < _NEAR_SHARE else _FAR))

    first = level()
    lots = lots * np.linspace(first, random.choice([first, level()]), WINDOWS)
    if random.random() > _SMOOTH_SHARE:
        lots *= _roughness(products, random)
    lots = np.maximum(lots, 0)
    around = np.ones(_LASTING_WINDOWS) / _LASTING_WINDOWS
    lasting = np.convolve((load_per_lot(study) @ lots).max(axis=0), around, "same")
    lots /= np.maximum(lasting / _LASTING_LOAD, 1)
    warm_up = round(study.warm_up_days / study.horizon.period_days / periods)
    lots[:, : min(warm_up, WINDOWS // 4)] = usual
    return lots


def _roughness(products: int, random: np.random.Generator) -> np.ndarray:
    """Factors by (product, window): spells, noise from window to window, and perhaps pauses."""
    windows = np.arange(WINDOWS)

    def spells(rows: int, sizes: list[float]) -> np.ndarray:
        length, steps = (
            random.integers(3, 15),
            random.normal(0, random.choice(sizes), (rows, WINDOWS)),
        )
        return steps[:, (windows + random.integers(length)) // length]

    noise = random.uniform(-1, 1, (random.choice([1, products]), WINDOWS))
    factors = 1 + spells(1, [0, 0.04, 0.1]) + spells(products, [0, 0.04, 0.12])
    factors *= 1 + noise * random.choice([0, 0.1, 0.3])
    if random.random() < 0.3:
        every = random.integers(3, 7)
        factors *= ((windows + random.integers(every)) % every > 0) * every / (every - 1)
    return factors
