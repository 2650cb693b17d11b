"""The release patterns that a metamodel is fitted to, and those that it is checked on."""

import math
from dataclasses import dataclass

import numpy as np

from engine.study import Study
from engine.study.capacity import demand_mix, load_per_lot, raw_process_minutes
from engine.study.fields import MOST_LOTS

PHASES = 10
WINDOWS_PER_PHASE = 4
STEPS_PER_WINDOW = 6

# Each phase's load on the busiest station. The first pattern is Li's (2015).
_LOAD_PATTERNS = {
    "Steps": (0.71, 0.71, 0.5, 0.5, 0.92, 0.92, 0.61, 0.61, 0.82, 0.82),
    "Light load": (0.3, 0.1, 0.1, 0.45, 0.0, 0.2, 0.6, 0.35, 0.0, 0.0),
    "Near capacity": (0.8, 0.96, 0.96, 0.88, 1.0, 1.0, 0.75, 0.9, 0.94, 0.85),
    "Bursts": (0.7, 1.5, 0.4, 0.8, 1.1, 0.0, 1.3, 0.7, 0.9, 0.5),
    "Long overload": (0.85, 1.25, 1.25, 1.25, 1.25, 1.1, 0.6, 0.3, 0.5, 0.8),
}
_DEMAND_SCALES = (1.0, 0.85, 1.2)


@dataclass(frozen=True)
class Run:
    """Releases by (product, period), in a study that has the same fab as the planner's."""

    name: str
    study: Study
    releases: np.ndarray

    def loads(self) -> np.ndarray:
        """By period, on the busiest station."""
        return (load_per_lot(self.study) @ self.releases).max(axis=0)


def fitting_runs(study: Study, random: np.random.Generator) -> list[Run]:
    """From an empty fab: loads from none to overload, then the neighbourhood of demand."""
    horizon, products = study.horizon, len(study.products)
    cycle_periods = raw_process_minutes(study).max() / horizon.period_minutes
    stretch = math.ceil(max(horizon.periods / 14, 0.6 * cycle_periods))
    phase_days = min(horizon.period_days * stretch, 3_000)
    stretch_to_phase = phase_days / horizon.period_days
    steps = WINDOWS_PER_PHASE * STEPS_PER_WINDOW
    data = study.to_dict()
    data["horizon"].update(
        periods=PHASES, period_days=phase_days, step_hours=24 * phase_days / steps, warm_up_days=0
    )
    bare = _with_demand(data, np.zeros((products, PHASES)), keep_noise=False)

    patterns = {}
    for repeat in range(1 if products == 1 else 2):
        for name, loads in _LOAD_PATTERNS.items():
            mixes = _mixes(study, random, concentration=(20, 2)[repeat])
            label = f"{name}, shifting mix" if repeat else name
            patterns[label] = _at_loads(bare, mixes, np.array(loads))
    demand = study.mean_demand() * stretch_to_phase
    for scale in _DEMAND_SCALES if demand.any() else ():
        # The first phases stand in for the warm-up.
        periods = np.linspace(-0.2, 1, PHASES, endpoint=False).clip(0) * horizon.periods
        jitter = random.uniform(0.75, 1.25, (products, PHASES)) ** (1 if scale == 1 else 1.5)
        lots = demand[:, periods.astype(int)] * scale * jitter
        if scale < 1:
            lots[:, PHASES // 2] = 0
        patterns[f"Around {scale:.0%} of demand"] = lots
    return [Run(name, bare, np.minimum(lots, MOST_LOTS)) for name, lots in patterns.items()]


def checking_runs(study: Study, random: np.random.Generator) -> list[Run]:
    """Over the planner's own horizon, at the planner's costs, with demand to score them by."""
    periods, products = study.horizon.periods, len(study.products)
    place = (np.arange(periods) + 0.5) / periods
    mixes = np.tile(demand_mix(study)[:, None], periods)
    # Li's (2015) two shapes.
    shapes = {
        "Temporary overload": np.where((place > 0.25) & (place <= 0.5), 1.12, 0.72),
        "Sine wave": 0.75 + 0.15 * np.sin(4 * np.pi * place),
    }
    runs = []
    for name, loads in shapes.items():
        lots = np.minimum(_at_loads(study, mixes, loads), MOST_LOTS)
        data = study.to_dict()
        for product, first in zip(data["product"], lots[:, 0].tolist(), strict=True):
            product.update(warm_up_lots_per_period=first, initial_stock=0)
        runs.append(Run(name, _with_demand(data, 0.95 * lots, keep_noise=True), lots))
    if (demand := study.mean_demand()).any():
        runs.append(Run("Following demand", study, demand))
        uneven = demand * random.uniform(0.75, 1.35, (products, periods))
        runs.append(Run("Uneven releases", study, np.minimum(uneven, MOST_LOTS)))
    return runs


def _mixes(study: Study, random: np.random.Generator, concentration: float) -> np.ndarray:
    """Shares by (product, phase), scattered about the demand's mix; each holds for two phases."""
    centre = 0.8 * demand_mix(study) + 0.2 / len(study.products)
    shares = random.dirichlet(centre * concentration * len(centre) ** 0.5, PHASES // 2 + 1)
    return np.repeat(shares, 2, axis=0)[1 : PHASES + 1].T


def _at_loads(study: Study, mixes: np.ndarray, loads: np.ndarray) -> np.ndarray:
    per_lot = (load_per_lot(study) @ mixes).max(axis=0)
    return mixes * loads / np.maximum(per_lot, 1e-4)


def _with_demand(data: dict, lots: np.ndarray, keep_noise: bool) -> Study:
    data["plan"] = []
    for product, mean in zip(data["product"], lots.tolist(), strict=True):
        product["demand"]["mean"] = mean
        product.pop("least_release", None)
        product.pop("most_release", None)
        if not keep_noise:
            product.update(wip_cost_per_day=0, stock_cost_per_day=0, demand={"mean": mean})
    return Study.from_dict(data)
