"""The design of experiments: Li's (2015) Appendix B, and the runs that widen it."""

import math
from itertools import permutations

import numpy as np

from engine.errors import InputError
from engine.limits import MOST_DAYS, MOST_LOTS
from engine.metamodel.design import Run, enough_lots
from engine.metamodel.moments.characteristics import Characteristics
from engine.study import Study
from engine.study.capacity import capacity, raw_process_minutes

LOWEST_LOAD, HIGHEST_LOAD, LEVELS = 0.5, 0.92, 5
MIDDLE_LOAD = (LOWEST_LOAD + HIGHEST_LOAD) / 2

# A widening run is so many spans long, and changes its rate on quarters of a span.
_SPANS, _QUARTERS = 12, 4
# Each kind draws its loads from one of its ranges, at random.
_JUMPS = "Jumps"  # the kind whose every spell is as short as can be
_WIDENING = {
    "Busy": ((0.55, 1.0), (0.75, 1.15)),
    "Overloads": ((0.3, 0.9), (0.7, 1.0), (1.0, 1.6)),
    "Stop and go": ((0.0, 0.0), (0.0, 0.6), (0.5, 1.3)),
    "Near capacity": ((0.85, 1.1), (0.85, 1.25), (0.4, 0.9)),
    "Bursts": ((0.0, 0.0), (0.0, 1.0), (1.0, 1.6), (1.3, 1.6)),
    "Pile-ups": ((0.0, 1.0), (1.0, 1.3), (1.0, 1.6)),
    _JUMPS: ((0.0, 0.0), (0.0, 1.6), (0.0, 1.6), (0.5, 1.2), (0.5, 1.2)),
}
_MOST_BACKLOG_SPANS = 1.25
_MOST_RUN_STEPS = 40_000
_SHORTEST_PERIOD_DAYS = 0.011

# A run has periods of its own, so it takes no key of the product that goes by period or by date.
_OF_THE_FAB = ("name", "route", "wafers_per_lot", "priority", "due_days", "hot_lots")


class Designer:
    """Lays out runs of a one-product fab, on the study's own time step."""

    def __init__(self, study: Study) -> None:
        self._study, horizon = study, study.horizon
        enough = enough_lots(study)
        self.full_rate = min(capacity(study).lots_per_period, enough) / horizon.steps_per_period
        """Lots a step at a load of 1."""
        self.raw_steps = float(raw_process_minutes(study)[0] / horizon.step_minutes)
        self.step_days = horizon.period_days / horizon.steps_per_period

    def settling_run(self, steps: int) -> Run:
        return self._run("Settling", np.array([MIDDLE_LOAD]), steps)

    def published_run(self, settling_steps: int) -> Run:
        """Each level lasts twice the settling time, so that half of it is steady."""
        return self._run("Five levels", ordered_levels(), 2 * settling_steps)

    def widening_runs(
        self, settling_steps: int, rounds: int, random: np.random.Generator
    ) -> list[Run]:
        """Spells of random length and load, from none to overload, and around the demand."""
        kinds: dict[str, tuple[tuple[float, float], ...]] = dict(_WIDENING)
        demand = self._study.mean_demand() / self._study.horizon.steps_per_period / self.full_rate
        if demand.any():
            low, high = min(0.8 * demand.min(), 1.0), min(1.2 * demand.max(), 1.6)
            kinds["Around demand"] = ((low, high), (low, (low + high) / 2))
        steps = self._quarter(settling_steps)
        return [
            self._run(f"{name} {number + 1}", _spells(ranges, name == _JUMPS, random), steps)
            for number in range(rounds)
            for name, ranges in kinds.items()
        ]

    def validation_runs(self, settling_steps: int) -> list[Run]:
        """The paper's two: levels with a temporary overload, and a sine wave."""
        quarter = self._quarter(settling_steps)
        levels = np.repeat([0.7, 0.7, 1.12, 0.85, 0.55, 0.55, 0.9, 0.9], _QUARTERS)
        wave = 0.75 + 0.15 * np.sin(np.linspace(0, 4 * np.pi, len(levels), endpoint=False))
        return [
            self._run("Temporary overload", levels, quarter),
            self._run("Sine wave", wave, quarter),
        ]

    def _quarter(self, settling_steps: int) -> int:
        """A span is long enough both for the fab to answer and for a plan to change."""
        return math.ceil(max(settling_steps, self._study.horizon.steps_per_period) / _QUARTERS)

    def _run(self, name: str, loads: np.ndarray, steps_each: int) -> Run:
        steps_each = max(steps_each, math.ceil(_SHORTEST_PERIOD_DAYS / self.step_days))
        steps, lots = steps_each * len(loads), loads * self.full_rate * steps_each
        if steps > _MOST_RUN_STEPS:
            raise InputError(
                f"the moment metamodel would need runs of {steps:,} time steps for this fab, and"
                f" its limit is {_MOST_RUN_STEPS:,}; lengthen step_hours, or use the flow metamodel"
            )
        if steps * self.step_days > MOST_DAYS or lots.max() > MOST_LOTS:
            raise InputError(
                "the moment metamodel would need runs too long to simulate for this fab;"
                " use the flow metamodel"
            )
        data = self._study.to_dict()
        horizon = {
            "periods": len(loads),
            "period_days": steps_each * self.step_days,
            "step_hours": 24 * self.step_days,
            "releases": self._study.horizon.releases,
        }
        product = {key: value for key, value in data["product"][0].items() if key in _OF_THE_FAB}
        product.update(wip_cost_per_day=0, stock_cost_per_day=0, demand={"mean": [0] * len(loads)})
        tables = {
            "horizon": horizon,
            "station": data["station"],
            "product": [product],
            "transport": data.get("transport", []),
            "calendar": [each | {"holidays": []} for each in data.get("calendar", [])],
        }
        return Run(name, Study.from_dict(tables), lots[None])


def ordered_levels() -> np.ndarray:
    """Even levels, in the order whose smallest jump is largest, and then whose jumps sum highest.

    The run starts at the middle level, whose settling time from empty is known.
    """
    middle = LEVELS // 2
    orders = [order for order in permutations(range(LEVELS)) if order[0] == middle]
    best = max(orders, key=lambda order: (min(jumps := abs(np.diff(order))), sum(jumps)))
    return np.linspace(LOWEST_LOAD, HIGHEST_LOAD, LEVELS)[list(best)]


def settling_time(pilot: Characteristics, replications: int) -> int | None:
    """The steps until mean WIP reaches its plateau, by Welch's method; None if there is none yet.

    The plateau is the run's second half, and must be reached well before it.
    """
    mean, half = pilot.wip.mean, len(pilot.wip.mean) // 2
    noise = math.sqrt(pilot.wip.covariance[half:, 0].mean() / replications)
    plateau = mean[half:].mean()
    steps = int(np.argmax(mean >= min(0.99 * plateau, plateau - noise / 2))) + 1
    return steps if steps <= 0.75 * half else None


def replications_for(pilot: Characteristics, precision: float) -> int:
    """Enough for mean WIP to have this relative standard error where it varies most."""
    worst = pilot.wip.covariance[:, 0].argmax()
    mean, variance = pilot.wip.mean[worst], pilot.wip.covariance[worst, 0]
    return math.ceil(variance / (mean * precision) ** 2) if mean > 0 else 0


def _spells(
    ranges: tuple[tuple[float, float], ...], short: bool, random: np.random.Generator
) -> np.ndarray:
    """Loads by quarter span. Overload gives way to a rest once its backlog is large."""
    loads: list[float] = []
    backlog = 0.0
    while len(loads) < _SPANS * _QUARTERS:
        load = random.uniform(*ranges[random.integers(len(ranges))])
        spans = (1 if short else random.integers(1, 2 * _QUARTERS)) / _QUARTERS
        if backlog + (load - 1) * spans > _MOST_BACKLOG_SPANS:
            load = max(random.uniform(-0.2, 1), 0)
        backlog = max(backlog + (load - 1) * spans, 0)
        loads += [load] * round(spans * _QUARTERS)
    return np.array(loads[: _SPANS * _QUARTERS])
