"""A plan's releases, step by step from the empty fab."""

import math

import numpy as np

from engine.study.horizon import Horizon


def warm_up_steps(horizon: Horizon) -> int:
    """The first may be only partly in the warm-up."""
    return math.ceil(horizon.warm_up_minutes / horizon.step_minutes - 1e-9)


def releases_by_step(horizon: Horizon, warm_up_rate: float, lots: np.ndarray) -> np.ndarray:
    """Mean lots in each step of the warm-up, then of the horizon. Rates are in lots a period."""
    periods = horizon.warm_up_days / horizon.period_days
    edges = np.concatenate([[-periods], np.arange(horizon.periods + 1)])
    by_edge = np.concatenate([[0, warm_up_rate * periods], lots]).cumsum()
    ends = np.arange(1 - warm_up_steps(horizon), horizon.steps + 1) / horizon.steps_per_period
    total = np.interp(ends, edges, by_edge)
    if horizon.releases == "even":
        total = np.floor(total + 0.5 + 1e-9)
    return np.diff(total, prepend=0)
