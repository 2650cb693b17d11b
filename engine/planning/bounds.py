"""How many lots the search may release."""

import math
from typing import NamedTuple

import numpy as np

from engine.study import Study
from engine.study.capacity import load_per_lot
from engine.study.fields import MOST_LOTS
from engine.study.look_ahead import LookAhead

# Without a bound from the planner, a product may load the fab this far by itself in one period.
_DEFAULT_PEAK_LOAD = 1.2


class Bounds(NamedTuple):
    """Whole lots by (product, period)."""

    least: np.ndarray
    most: np.ndarray

    def snap(self, lots: np.ndarray) -> np.ndarray:
        """The nearest whole lots inside the bounds. Rounding errors do not add up over periods."""
        inside = np.clip(lots, self.least, self.most)
        whole = np.diff(np.floor(inside.cumsum(axis=-1) + 0.5), axis=-1, prepend=0)
        return np.clip(whole, self.least, self.most)


def release_bounds(study: Study) -> Bounds:
    """The planner's bounds, and where there is no upper one, more than any sound plan needs."""
    least = np.ceil(study.by_period("least_release"))
    alone = _DEFAULT_PEAK_LOAD / np.maximum(load_per_lot(study).max(axis=0), 1e-12)
    backlog = np.array([max(-product.initial_stock, 0) for product in study.products])
    peak = LookAhead(study).study.mean_demand().max(axis=1)
    useful = 3 * peak + 4 * np.sqrt(peak) + 4 * demand_spread(study) + backlog
    default = np.minimum(np.ceil(np.minimum(alone, useful)), MOST_LOTS)[:, None]
    given = np.floor(study.by_period("most_release"))
    return Bounds(least, np.where(np.isnan(given), np.maximum(default, least), given))


def demand_spread(study: Study) -> np.ndarray:
    """By product: roughly how far a period's demand strays from its mean, in lots."""
    spread = np.zeros(len(study.products))
    for index, product in enumerate(study.products):
        if noise := product.demand.ar_garch:
            variance = noise.omega / (1 - noise.alpha - noise.beta) / max(1 - noise.ar**2, 0.05)
            spread[index] = math.sqrt(variance) * product.demand.deliveries_per_period
    return spread
