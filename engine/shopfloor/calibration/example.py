"""Made-up observations, for trying calibration without a factory's data."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.errors import InputError
from engine.progress import Progress
from engine.shopfloor.calibration.parameters import Parameter, tunable, with_values
from engine.shopfloor.calibration.runs import plan_runs
from engine.study import Study
from engine.study.capacity import load_per_lot, raw_calendar_minutes

_EXAMPLE_LOTS = 600
_MOST_CHANGE, _MOST_LOAD = 0.15, 0.92


@dataclass(frozen=True, eq=False)
class Example:
    cycle_minutes: np.ndarray
    parameter: Parameter
    hidden_value: float


def simulated_cycle_times(
    study: Study,
    values: Mapping[str, float],
    lots: int = _EXAMPLE_LOTS,
    *,
    plan: str | None = None,
    product: str | None = None,
    seed: int = DEFAULT_SEED,
    progress: Progress | None = None,
) -> np.ndarray:
    """Minutes in order of completion, from the study with some parameters changed."""
    hidden = with_values(study, values)
    runs = plan_runs(hidden, lots, 2 * raw_calendar_minutes(hidden).max(), plan, product)
    whole = replace(runs, length=lots, blocks=1)
    return whole.simulate(hidden, child_seed(seed, 2), 1, progress or Progress())[0, 1]


def example(study: Study, *, seed: int = DEFAULT_SEED, progress: Progress | None = None) -> Example:
    """The busiest station is slower than the study says, or faster if it has no time to spare."""
    loads = load_per_lot(study) @ [product.warm_up_rate for product in study.products]
    if not loads.any():
        raise InputError("an example needs a station that has work at the warm-up's release rates")
    found = tunable(study, f"{study.stations[loads.argmax()].name}.process_minutes.mean")
    room = _MOST_LOAD / loads.max() - 1
    change = min(room, _MOST_CHANGE) if room > _MOST_CHANGE / 2 else -_MOST_CHANGE
    low, hidden, high = (float(f"{found.value * x:.3g}") for x in (0.7, 1 + change, 1.3))
    minutes = simulated_cycle_times(study, {found.name: hidden}, seed=seed, progress=progress)
    return Example(minutes, Parameter(found.name, low, high), hidden)
