"""The release patterns that a metamodel is fitted to, and those that it is checked on."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.limits import LEAST_PERIOD_DAYS, MOST_DAYS, MOST_LOTS
from engine.study import Study
from engine.study.capacity import demand_mix, load_per_lot, raw_calendar_minutes, starts_for_demand
from engine.study.operations import yields

# A fitting run has phases, each of some windows. A window is a period of the run's own study.
PHASES = 10
WINDOWS_PER_PHASE = 4
WINDOWS = PHASES * WINDOWS_PER_PHASE
STEPS_PER_WINDOW = 6
_MOST_PERIODS_PER_PHASE = 6

# Each phase's load on the busiest station. The first pattern is Li's (2015).
_LOAD_PATTERNS = {
    "Steps": (0.71, 0.71, 0.5, 0.5, 0.92, 0.92, 0.61, 0.61, 0.82, 0.82),
    "Light load": (0.3, 0.1, 0.1, 0.45, 0.0, 0.2, 0.6, 0.35, 0.0, 0.0),
    "Near capacity": (0.8, 0.96, 0.96, 0.88, 1.0, 1.0, 0.75, 0.9, 0.94, 0.85),
    "Bursts": (0.7, 1.5, 0.4, 0.8, 1.1, 0.0, 1.3, 0.7, 0.9, 0.5),
    "Long overload": (0.85, 1.25, 1.25, 1.25, 1.25, 1.1, 0.6, 0.3, 0.5, 0.8),
}
# A multiple of demand, and how far each phase strays from it at random.
_AROUND_DEMAND = ((1.0, 0.1), (1.05, 0.25), (0.85, 0.4), (1.2, 0.4))
_PAUSE_EVERY = 5
_ENOUGH_LOTS, _ENOUGH_DEMANDS = 2_000, 3


@dataclass(frozen=True)
class Run:
    """Releases by (product, period), in a study that has the same fab as the planner's."""

    name: str
    study: Study
    releases: np.ndarray
    focus: float = 1.0
    """Its weight in the fit, and in the sharing of simulation time."""
    steady: bool = False
    """Whether it holds the fab in the state in which plans find it."""
    shapes: bool = True
    """Whether stations are fitted to it, as well as the correction."""
    window: float = 1.0
    """The length of its periods, in those of the planner's study."""

    def loads(self) -> np.ndarray:
        """By period, on the busiest station."""
        return (load_per_lot(self.study) @ self.releases).max(axis=0)

    def rates_by_window(self) -> np.ndarray:
        """Lots released per minute, by (window, product)."""
        return self.releases.T / self.study.horizon.period_minutes


def fitting_runs(study: Study, random: np.random.Generator) -> list[Run]:
    """From an empty fab: loads from none to overload, then the neighbourhood of demand."""
    horizon, products = study.horizon, len(study.products)
    cycle_periods = raw_calendar_minutes(study).max() / horizon.period_minutes
    spanning = min(horizon.periods / (PHASES - 1), _MOST_PERIODS_PER_PHASE)
    stretch = math.ceil(2 * max(1, spanning, cycle_periods)) / 2
    bare = windowed(study, stretch / WINDOWS_PER_PHASE)
    window = bare.horizon.period_days / horizon.period_days

    def run(name: str, lots: np.ndarray, focus: float = 1.0, steady: bool = False) -> Run:
        by_window = np.repeat(lots, WINDOWS // lots.shape[1], axis=1) * window
        return Run(name, bare, np.minimum(by_window, MOST_LOTS), focus, steady, window=window)

    runs = [
        run(name + label, _at_loads(study, _mixes(study, random, sameness), np.array(loads)))
        for label, sameness in [("", 20), (", shifting mix", 2)][: min(products, 2)]
        for name, loads in _LOAD_PATTERNS.items()
    ]
    periods = np.linspace(0, horizon.periods, PHASES - 1, endpoint=False).astype(int)
    warm_up = [product.warm_up_rate for product in study.products]
    demand = np.column_stack([warm_up, starts_for_demand(study)[:, periods]])
    for scale, scatter in _AROUND_DEMAND if demand.any() else ():
        lots = demand * scale * random.uniform(1 - scatter, 1 + scatter, demand.shape)
        if scale < 1:
            lots[:, PHASES // 2] = 0
        runs.append(run(f"Around {scale:.0%} of demand", lots, focus=2))
    usual = usual_rates(study)
    # A long route has long phases, but its plans still change from period to period.
    going = np.ceil(np.arange(1, WINDOWS + 1) * window) % _PAUSE_EVERY != 0
    runs.append(run("Pauses", usual * going / max(going.mean(), 0.5), focus=2))
    return [*runs, run("Steady", usual, focus=3, steady=True)]


def windowed(study: Study, periods: float, keep_snapshot: bool = False) -> Study:
    """The same fab in ordinary weeks, over `WINDOWS` windows of so many periods, with no costs."""
    days = np.clip(study.horizon.period_days * periods, LEAST_PERIOD_DAYS, MOST_DAYS / WINDOWS)
    data = study.to_dict()
    step_hours = 24 * days / STEPS_PER_WINDOW
    data["horizon"].update(periods=WINDOWS, period_days=days, step_hours=step_hours, warm_up_days=0)
    data["downtime"] = []
    for calendar in data.get("calendar", ()):
        calendar["holidays"] = []
    for product in data["product"]:
        product.update(wip_cost_per_day=0, stock_cost_per_day=0)
    if not keep_snapshot:
        data.pop("snapshot", None)
    return _with_demand(data, np.zeros((len(study.products), WINDOWS)))


def usual_rates(study: Study) -> np.ndarray:
    """A column of lots per period: the warm-up's, or else the demand's, kept below capacity."""
    warm_up = np.array([[product.warm_up_rate] for product in study.products])
    demand = starts_for_demand(study).mean(axis=1, keepdims=True)
    rates = np.where((warm_up > 0) & (study.warm_up_days > 0), warm_up, demand)
    if not rates.any():
        return _at_loads(study, demand_mix(study)[:, None], np.array([0.7]))
    return rates / max((load_per_lot(study) @ rates).max() / 0.98, 1)


def checking_runs(study: Study, random: np.random.Generator, stops: bool = True) -> list[Run]:
    """Over the planner's own horizon, at the planner's costs, with demand to score them by."""
    place = (np.arange(study.horizon.periods) + 0.5) / study.horizon.periods
    # Li's (2015) two shapes.
    shapes = {
        "Temporary overload": np.where((place > 0.25) & (place <= 0.5), 1.12, 0.72),
        "Sine wave": 0.75 + 0.15 * np.sin(4 * np.pi * place),
    }
    runs = []
    for name, loads in shapes.items():
        lots = np.minimum(_at_loads(study, demand_mix(study)[:, None], loads), MOST_LOTS)
        data = study.to_dict()
        for product, first in zip(data["product"], lots[:, 0].tolist(), strict=True):
            product.update(warm_up_lots_per_period=first, initial_stock=0)
        runs.append(Run(name, _with_demand(data, 0.95 * lots * yields(study)[:, None]), lots))
    if (demand := starts_for_demand(study)).any():
        uneven = np.minimum(demand * random.uniform(0.7, 1.35, demand.shape), MOST_LOTS)
        runs += [Run("Following demand", study, demand), Run("Uneven releases", study, uneven)]
        if stops:
            pauses = np.where(np.arange(demand.shape[1]) % 5 == 2, 0, 1.25)
            runs.append(Run("Stop and go", study, np.minimum(demand * pauses, MOST_LOTS)))
    return runs


def _mixes(study: Study, random: np.random.Generator, sameness: float) -> np.ndarray:
    """Shares by (product, phase), scattered about the demand's mix; each holds for two phases."""
    centre = 0.8 * demand_mix(study) + 0.2 / len(study.products)
    shares = random.dirichlet(centre * sameness * len(centre) ** 0.5, PHASES // 2 + 1)
    return np.repeat(shares, 2, axis=0)[1 : PHASES + 1].T


def enough_lots(study: Study) -> float:
    """A fab with vast spare capacity is loaded only up to so many lots a period."""
    return max(_ENOUGH_LOTS, _ENOUGH_DEMANDS * study.mean_demand().sum(axis=0).max())


def _at_loads(study: Study, mixes: np.ndarray, loads: np.ndarray) -> np.ndarray:
    enough = enough_lots(study)
    return mixes * loads / np.maximum((load_per_lot(study) @ mixes).max(axis=0), 1 / enough)


def _with_demand(data: dict[str, Any], lots: np.ndarray) -> Study:
    data["plan"] = data["component"] = []
    for product, mean in zip(data["product"], lots.tolist(), strict=True):
        product["demand"]["mean"] = mean
        for key in ("least_release", "most_release", "frozen_releases", "bill_of_materials"):
            product.pop(key, None)
    return Study.from_dict(data)
