"""The curve of a duration's distribution. scipy.stats would stall the window as it loads."""

import math

import numpy as np

from engine.study import Distribution

_POINTS, _DEVIATIONS = 240, 4
_WEIBULL_SHAPES = np.geomspace(0.15, 2000, 400)


def density(minutes: Distribution) -> tuple[np.ndarray, np.ndarray]:
    """Places, and the density at each. The distribution must have some spread."""
    mean, variation = minutes.mean, minutes.variation
    low, high = max(1 - _DEVIATIONS * variation, 0), 1 + _DEVIATIONS * variation
    x = np.linspace(low, high, _POINTS + 1)[1:]  # in means
    if minutes.dist == "uniform":
        half = math.sqrt(3) * variation
        heights = (np.abs(x - 1) <= half) / (2 * half)
    elif minutes.dist == "lognormal":
        spread = math.log1p(variation**2)
        heights = np.exp(-((np.log(x) + spread / 2) ** 2) / (2 * spread))
        heights /= x * math.sqrt(2 * math.pi * spread)
    elif minutes.dist == "weibull":
        shape = _weibull_shape(variation)
        logs = shape * (np.log(x) + math.lgamma(1 + 1 / shape))
        heights = shape / x * np.exp(logs - np.exp(logs))
    else:  # the exponential is a gamma
        shape = variation**-2
        heights = np.exp(shape * (np.log(shape * x) - x) - math.lgamma(shape)) / x
    return x * mean, heights / mean


def _weibull_shape(variation: float) -> float:
    logs = [math.lgamma(1 + 2 / k) - 2 * math.lgamma(1 + 1 / k) for k in _WEIBULL_SHAPES]
    return float(np.interp(-math.log1p(variation**2), np.negative(logs), _WEIBULL_SHAPES))
