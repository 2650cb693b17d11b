"""Consul's generalised Poisson distribution, tabulated for each step's innovation.

P(k) = theta (theta + lambda k)^(k - 1) exp(-theta - lambda k) / k!, with mean theta / (1 - lambda)
and variance mean / (1 - lambda)^2.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel

# Beyond this the tail is too long to tabulate. It allows a variance of 25 times the mean.
_MOST_LAMBDA = 0.8
_TAIL = 1e-9
_LEAST_MEAN = 1e-10


class CountTables(NamedTuple):
    """A step's count is `least`, plus 1 for each of its thresholds that a normal number passes."""

    least: np.ndarray
    starts: np.ndarray  # where each step's thresholds start, and where the last ones end
    thresholds: np.ndarray

    @classmethod
    def unused(cls, steps: int) -> "CountTables":
        return cls(np.zeros(steps, np.int64), np.zeros(steps + 1, np.int64), np.zeros(0))


@inlined
def nearest_variance(mean: float, variance: float) -> float:
    """The nearest that this mean allows. Consul's lower bound on lambda is max(-1, -theta / 4)."""
    least_lambda = -1.0 if mean >= 2 else -mean / (4 - mean)
    return min(max(variance, mean / (1 - least_lambda) ** 2), mean / (1 - _MOST_LAMBDA) ** 2)


def tabulate(mean: np.ndarray, variance: np.ndarray) -> CountTables:
    """For means and variances that the distribution can reach."""
    from scipy.special import ndtri

    # A mean of nothing, or of rounding error, becomes a Poisson count that is as good as 0.
    variance, mean = (np.where(mean > _LEAST_MEAN, each, _LEAST_MEAN) for each in (variance, mean))
    lambdas = 1 - np.sqrt(mean / variance)
    # The far tail falls by a factor of lambda exp(1 - lambda) a count.
    heavy = np.clip(lambdas, 1e-3, _MOST_LAMBDA)
    reach, tail = 6.5 * np.sqrt(variance), math.log(_TAIL) / (1 - heavy + np.log(heavy))
    least = np.maximum(mean - reach, 0).astype(np.int64)
    sizes = (mean + reach + tail).astype(np.int64) + 2 - least
    starts, below = np.zeros(len(mean) + 1, np.int64), np.empty(sizes.sum())
    _accumulate(mean, lambdas, least, sizes, np.empty(sizes.max()), starts, below)
    return CountTables(least, starts, ndtri(np.maximum(below[: starts[-1]], 1e-300)))


@kernel
def _accumulate(
    means: np.ndarray,
    lambdas: np.ndarray,
    least: np.ndarray,
    sizes: np.ndarray,
    scratch: np.ndarray,
    starts: np.ndarray,
    below: np.ndarray,
) -> None:
    """Fill `below` with each step's distribution function, short of its far tail."""
    at = 0
    for step in range(len(means)):
        chances, spread = scratch[: sizes[step]], lambdas[step]
        theta = means[step] * (1 - spread)
        log_factor = math.log(theta) - math.lgamma(least[step] + 1.0)
        for index in range(len(chances)):
            count = least[step] + index
            rate = theta + spread * count
            chances[index] = (
                math.exp(log_factor + (count - 1) * math.log(rate) - rate) if rate > 0 else 0.0
            )
            log_factor -= math.log(count + 1.0)
        _tilt(chances, means[step] - least[step])
        total = 0.0
        for chance in chances:
            total += chance
            if total > 1 - _TAIL:
                break
            below[at] = total
            at += 1
        starts[step + 1] = at


@inlined
def _tilt(chances: np.ndarray, mean: float) -> None:
    """Make the chances sum to 1 and have exactly this mean, by Newton steps on a geometric weight.

    A negative lambda cuts the distribution short. That moves its mean only a little, but an error
    in mean output adds up over the horizon.
    """
    for last in (False, False, True):
        total = first = second = 0.0
        for index in range(len(chances)):
            total += chances[index]
            first += chances[index] * (index - mean)
            second += chances[index] * (index - mean) ** 2
        slope = 0.0 if last or second <= 0 else -first / second
        weight, ratio = math.exp(-slope * mean) / total, math.exp(slope)
        for index in range(len(chances)):
            chances[index] *= weight
            weight *= ratio
