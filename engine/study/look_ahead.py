"""Makes a plan answer for the demand just past its horizon.

Lots started in the last cycle time meet no demand inside the horizon, so a search would start none
and hand over an empty fab. With a look-ahead, a plan is scored over some more periods, in which
the fab simply releases what customers are expected to want.
"""

import math
from typing import Any

import numpy as np

from engine.study.capacity import load_per_lot, raw_calendar_minutes, starts_for_demand
from engine.study.horizon import BY_PERIOD
from engine.study.study import Study

# With its waits, a lot commonly takes about twice its raw process time.
_CYCLE_TIME_FACTOR = 2


def look_ahead_periods(study: Study) -> int:
    """The study's setting as a number. "auto" covers the slowest product's cycle time."""
    setting = study.horizon.look_ahead_periods
    if isinstance(setting, int):
        return setting
    cycle = _CYCLE_TIME_FACTOR * raw_calendar_minutes(study).max() / study.horizon.period_minutes
    return int(np.clip(math.ceil(cycle), 1, study.horizon.most_look_ahead))


class LookAhead:
    """A study and its plans, carried on past the horizon."""

    def __init__(self, study: Study) -> None:
        extra = look_ahead_periods(study)
        self.study = _extended(study, extra) if extra else study
        demand = starts_for_demand(self.study)[:, study.horizon.periods :]
        # No later plan would go on overloading the fab.
        self._later = demand / np.maximum((load_per_lot(study) @ demand).max(axis=0), 1)

    def releases(self, lots: np.ndarray) -> np.ndarray:
        return np.hstack([lots, self._later])


def _extended(study: Study, extra: int) -> Study:
    def carried_on(values: Any, count: int) -> Any:
        return (*values, *[values[-1]] * count) if isinstance(values, tuple) else values

    products = []
    for product in study.products:
        known = product.demand.beyond[:extra]
        mean = carried_on(product.demand.mean + known, extra - len(known))
        update = {key: carried_on(getattr(product, key), extra) for key in BY_PERIOD["product"]}
        demand = product.demand.model_copy(update={"mean": mean, "beyond": ()})
        products.append(product.model_copy(update=update | {"demand": demand}))
    components = tuple(
        each.model_copy(
            update={key: carried_on(getattr(each, key), extra) for key in BY_PERIOD["component"]}
        )
        for each in study.components
    )
    longer = {"periods": study.horizon.periods + extra, "look_ahead_periods": 0}
    horizon = study.horizon.model_copy(update=longer)
    tables = {"products": tuple(products), "components": components, "plans": ()}
    return study.model_copy(update={"horizon": horizon, **tables})
