"""Draws from any distribution by numerical inversion, at the cost of one table look-up.

A table holds the quantiles of a distribution with mean 1. Each half has 64 points for every
halving of the tail probability, down to 2^-41, and draws interpolate between them.
"""

import math
from functools import lru_cache

import numpy as np

from engine.compiled.bits import float_bits
from engine.compiled.jit import inlined

OCTAVES = 40
POINT_BITS = 6
_POINTS = 1 << POINT_BITS
HALF = OCTAVES * _POINTS + 1
_FRACTION_BITS = 52 - POINT_BITS
# Below this, sd / mean is lost in rounding and the shape parameters overflow.
_LEAST_VARIATION = 1e-6


@lru_cache(maxsize=4096)
def quantile_table(family: str, variation: float) -> np.ndarray:
    """The lower half, then the upper half, each from its far tail to the median."""
    tail = _tail_probabilities()
    if variation < _LEAST_VARIATION:
        return np.ones(2 * HALF)
    halves = np.array(_quantiles(family, variation, tail))
    # Interpolation overstates the mean by about 1e-5; take that out.
    return (halves / np.trapezoid(halves, tail).sum()).ravel()


def normal_table() -> np.ndarray:
    """A table of the same layout for the standard normal distribution."""
    from scipy import special

    lower = special.ndtri(_tail_probabilities())
    return np.concatenate([lower, -lower])


def _tail_probabilities() -> np.ndarray:
    index = np.arange(HALF)
    return (1 + index % _POINTS / _POINTS) * 2.0 ** (index // _POINTS - OCTAVES - 1)


def _quantiles(family: str, variation: float, tail: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The values with probability `tail` below them, and above them, at any scale."""
    from scipy import special

    if family == "uniform":
        reach = variation * math.sqrt(3) * (1 - 2 * tail)
        return np.maximum(1 - reach, 0), 1 + reach
    if family == "lognormal":
        deviate = math.sqrt(math.log1p(variation**2)) * special.ndtri(tail)
        return np.exp(deviate), np.exp(-deviate)
    if family == "gamma":
        return special.gammaincinv(variation**-2, tail), special.gammainccinv(variation**-2, tail)
    power = 1.0 if family == "exponential" else _weibull_power(variation)
    return (-np.log1p(-tail)) ** power, (-np.log(tail)) ** power


def _weibull_power(variation: float) -> float:
    """One over the shape, by bisection: the variation grows with it."""
    low, high = 0.0, 10.0
    for _ in range(60):
        power = (low + high) / 2
        if math.lgamma(1 + 2 * power) - 2 * math.lgamma(1 + power) < math.log1p(variation**2):
            low = power
        else:
            high = power
    return power


@inlined
def draw(tables: np.ndarray, row: int, bits: np.uint64) -> float:
    """A value with mean 1 from one row of stacked tables."""
    upper = np.int64(bits & np.uint64(1))
    # A float's exponent and leading digits are the index; its other digits are the fraction.
    tail = float_bits(float(np.int64(bits >> np.uint64(64 - OCTAVES)) | 1))
    index = np.uint64(upper * HALF + (tail >> _FRACTION_BITS) - (1023 << POINT_BITS))
    fraction = (tail & ((1 << _FRACTION_BITS) - 1)) * 2.0**-_FRACTION_BITS
    low = tables[np.uint64(row), index]
    return low + fraction * (tables[np.uint64(row), index + np.uint64(1)] - low)
