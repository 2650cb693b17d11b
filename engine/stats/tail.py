"""The bad tail of a sample of costs."""

import math

import numpy as np


def value_at_risk(costs: np.ndarray, level: float) -> np.ndarray:
    """The least cost that a share `level` of the sample does not exceed, along the last axis."""
    rank = max(math.ceil(level * costs.shape[-1] - 1e-9), 1) - 1
    return np.partition(costs, rank, axis=-1)[..., rank]


def cvar(costs: np.ndarray, level: float) -> np.ndarray:
    """The mean of the worst 1 - `level` of the sample, along the last axis."""
    threshold = value_at_risk(costs, level)
    return threshold + np.maximum(costs - threshold[..., None], 0).mean(axis=-1) / (1 - level)


def excesses(costs: np.ndarray, level: float) -> np.ndarray:
    """By run: what it adds to the value at risk. Their mean's error is that of the CVaR."""
    return np.maximum(costs - value_at_risk(costs, level), 0) / (1 - level)
