"""Fits one non-stationary autoregression to given moments, step by step (Li 2015, Appendix F).

Each step starts from the covariances that the series really has so far. So where a step cannot
meet its moments and takes the nearest that it can, the steps after it make up for that.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.metamodel.moments.characteristics import SeriesMoments
from engine.metamodel.moments.generalised_poisson import nearest_variance

AR, INAR, SINAR = range(3)
Family = Literal["N-AR", "N-INAR", "N-SINAR"]
FAMILIES: tuple[Family, ...] = ("N-AR", "N-INAR", "N-SINAR")
# What can be projected in a step.
COEFFICIENTS, VARIANCE = range(2)

_ROUNDING = 1e-9


class Autoregression(NamedTuple):
    family: int
    alpha: np.ndarray  # by (step, lag - 1); a lag whose coefficient is 0 is not thinned at all
    mean: np.ndarray  # of the innovation, by step
    variance: np.ndarray  # of the innovation
    reached: np.ndarray  # the series' own covariances, by (step, lag)
    projected: np.ndarray  # by (step, what): whether it was moved to a feasible value


def fit_autoregression(family: int, moments: SeriesMoments) -> Autoregression:
    """The first steps use only the lags that exist, so the series needs no history."""
    steps, order = len(moments.mean), moments.order
    series = Autoregression(
        family,
        alpha=np.zeros((steps, order)),
        mean=np.zeros(steps),
        variance=np.zeros(steps),
        reached=np.zeros((steps, order + 1)),
        projected=np.zeros((steps, 2), np.bool_),
    )
    mean, covariance = (np.ascontiguousarray(each, dtype=float) for each in moments)
    _fit(mean, covariance, series, np.empty((order, order + 1)), np.empty(order, np.bool_))
    return series


@kernel
def _fit(
    mean: np.ndarray,
    wanted: np.ndarray,
    series: Autoregression,
    system: np.ndarray,
    used: np.ndarray,
) -> None:
    for step in range(len(mean)):
        alpha = series.alpha[step, : min(len(used), step)]
        moved = _coefficients(series, wanted, step, alpha, system, used)

        carried = explained = 0.0
        for lag in range(len(alpha)):
            carried += alpha[lag] * mean[step - 1 - lag]
            for other in range(len(alpha)):
                explained += alpha[lag] * alpha[other] * _between(series, step, lag, other)
        # The past may explain no more than the whole variance, nor a count's whole mean.
        share = math.sqrt(wanted[step, 0] / explained) if explained > wanted[step, 0] else 1.0
        if series.family != AR and share * carried > mean[step]:
            share = mean[step] / carried
        series.projected[step, COEFFICIENTS] = moved or share < 1 - _ROUNDING

        explained *= share * share
        for lag in range(len(alpha)):
            alpha[lag] *= share
            before = step - 1 - lag
            explained += _thinning(series.family, alpha[lag], mean[before], wanted[before, 0])
        series.mean[step] = mean[step] - share * carried
        left = wanted[step, 0] - explained
        if series.family == AR:
            series.variance[step] = max(left, 0.0)
        else:
            series.variance[step] = nearest_variance(max(series.mean[step], 0.0), left)
        series.projected[step, VARIANCE] = abs(series.variance[step] - left) > _ROUNDING

        series.reached[step, 0] = explained + series.variance[step]
        for lag in range(len(alpha)):
            for other in range(len(alpha)):
                series.reached[step, lag + 1] += alpha[other] * _between(series, step, lag, other)


@inlined
def _between(series: Autoregression, step: int, one: int, other: int) -> float:
    """The covariance of two of a step's predecessors, of which the latest is number 0."""
    return series.reached[step - 1 - min(one, other), abs(one - other)]


@inlined
def _coefficients(
    series: Autoregression,
    wanted: np.ndarray,
    step: int,
    alpha: np.ndarray,
    system: np.ndarray,
    used: np.ndarray,
) -> bool:
    """Solve equation F.9 within the family's range. True if the range was in the way."""
    order, moved = len(alpha), False
    for lag in range(order):
        used[lag] = True
    while order:
        for row in range(order):
            for column in range(order):
                both = used[row] and used[column]
                system[row, column] = _between(series, step, row, column) if both else 0.0
            system[row, order] = wanted[step, row + 1]
        _solve(system, alpha)
        lowest = 0
        for lag in range(order):
            lowest = lag if alpha[lag] < alpha[lowest] else lowest
        if series.family != INAR or alpha[lowest] >= -_ROUNDING:
            break
        used[lowest], moved = False, True
    if series.family != AR:
        for lag in range(order):
            moved |= abs(alpha[lag]) > 1
            alpha[lag] = min(max(alpha[lag], 0.0 if series.family == INAR else -1.0), 1.0)
    return moved


@inlined
def _solve(system: np.ndarray, unknowns: np.ndarray) -> None:
    """Gaussian elimination of a covariance matrix. A lag with no variance of its own gets 0."""
    size, largest = len(unknowns), 1.0
    for row in range(size):
        largest = max(largest, system[row, row])
    for pivot in range(size):
        if system[pivot, pivot] > _ROUNDING * largest:
            for row in range(pivot + 1, size):
                factor = system[row, pivot] / system[pivot, pivot]
                for column in range(pivot, size + 1):
                    system[row, column] -= factor * system[pivot, column]
    for row in range(size - 1, -1, -1):
        rest = system[row, size]
        for column in range(row + 1, size):
            rest -= system[row, column] * unknowns[column]
        unknowns[row] = rest / system[row, row] if system[row, row] > _ROUNDING * largest else 0.0


@inlined
def _thinning(family: int, alpha: float, mean: float, variance: float) -> float:
    """The variance that thinning a count of this mean and variance adds."""
    if family == AR or alpha == 0:
        return 0.0
    if family == INAR:
        return alpha * (1 - alpha) * mean
    # A signed count is thinned by its size, whose mean is taken as a folded normal's.
    scale = math.sqrt(2 * max(variance, _ROUNDING))
    ratio = mean / scale
    size = scale / math.sqrt(math.pi) * math.exp(-ratio * ratio) + mean * math.erf(ratio)
    return (1 - alpha * alpha) / 2 * size
