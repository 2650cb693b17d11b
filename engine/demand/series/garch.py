"""AR(1)-GARCH(1, 1) by Gaussian maximum likelihood, around a level that may drift.

    x(t) = mean + level(t) + v(t)        v(t) = ar v(t - 1) + e(t)
    variance(t) = omega + alpha e(t - 1)^2 + beta variance(t - 1)
    level(t) = FADING level(t - 1) + drift e(t - 1)

With a drift of 0 this is Li's (2015) model. Before the sample, the variance and the squared error
are both the mean squared error, as in Fiorentini, Calzolari and Panattoni (1996).
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from engine.compiled.jit import inlined, kernel

# Below 1, so that the level cannot wander off for good.
FADING = 0.98
MOST_AR = 0.98
_MOST_PERSISTENCE = 0.995
_LEAST_DRIFT, _MOST_DRIFT = 0.05, 0.8
# What a drift, and then alpha and beta, must add to the log likelihood to be kept.
_WORTH_KEEPING = 2.0
_STEP = 1e-6


class Terms(NamedTuple):
    mean: float
    ar: float
    drift: float
    omega: float
    alpha: float
    beta: float


class State(NamedTuple):
    """After the last value. The variance is that of the next error."""

    level: float
    deviation: float
    variance: float


def fit_garch(series: np.ndarray, *, ar: bool = True, drift: bool = False) -> Terms:
    """The most likely terms for a series that varies. A term that is switched off is 0."""
    return _most_likely(series, ar, drift, garch=True)[0]


def fit_sparingly(series: np.ndarray, unsettled: bool = False) -> Terms:
    """Without a drift or a changing variance where the series gives no evidence of it.

    Where alpha is 0 the likelihood says nothing of beta, and a fitted one would mislead. A level
    that is known to be `unsettled` always drifts a little.
    """
    plain, drifting = (_most_likely(series, True, drift, garch=False) for drift in (False, True))
    drift = unsettled or drifting[1] > plain[1] + _WORTH_KEEPING
    steady, changing = drifting if drift else plain, _most_likely(series, True, drift, garch=True)
    return (changing if changing[1] > steady[1] + _WORTH_KEEPING else steady)[0]


def filtered(series: np.ndarray, terms: Terms) -> tuple[np.ndarray, State]:
    """Each error over its standard deviation, and the state at the end."""
    errors, variances = np.empty((2, len(series)))
    _, *state = _filter(series, tuple(terms), errors, variances)
    return errors / np.sqrt(variances), State(*state)


def _most_likely(series: np.ndarray, ar: bool, drift: bool, garch: bool) -> tuple[Terms, float]:
    """With the log likelihood of the standardised series. See `_terms` for the coordinates."""
    centre, spread = series.mean(), series.std()
    standard = (series - centre) / spread
    errors, variances = np.empty((2, len(series)))

    def cost(point: np.ndarray) -> tuple[float, np.ndarray]:
        slopes = np.empty(len(point))
        return _cost_and_slopes(standard, point.copy(), errors, variances, slopes), slopes

    bounds = [
        (standard.min(), standard.max()),
        (-MOST_AR * ar, MOST_AR * ar),
        (_LEAST_DRIFT * drift, _MOST_DRIFT * drift),
        (-12, 2),
        (0, _MOST_PERSISTENCE * garch),
        (0, 1.0 * garch),
    ]
    lagged = ar * np.clip(standard[1:] @ standard[:-1] / len(series), -0.9, 0.9)
    level = [0, lagged / (1 + drift), 0.1 * drift, math.log(1 - lagged**2)]
    # The likelihood often has one peak with a long memory and another with a short one.
    starts = [(0.9, 0.1), (0.4, 0.6)] if garch else [(0, 0)]
    options = {"ftol": 1e-13, "gtol": 1e-7, "maxiter": 200}
    runs = (
        minimize(cost, [*level, *start], jac=True, bounds=bounds, options=options)
        for start in starts
    )
    best = min(runs, key=lambda run: run.fun)
    terms = Terms(*map(float, _terms.py_func(best.x)))  # type: ignore[attr-defined]
    mean, omega = float(centre + spread * terms.mean), float(spread**2 * terms.omega)
    return terms._replace(mean=mean, omega=omega), -best.fun * len(series)


@inlined
def _terms(point: np.ndarray) -> tuple[float, ...]:
    """A box holds every stationary model in these coordinates.

    The last three are the log of the long-run variance, alpha + beta, and alpha's share of that.
    """
    omega, alpha = math.exp(point[3]) * (1 - point[4]), point[4] * point[5]
    return point[0], point[1], point[2], omega, alpha, point[4] - alpha


@kernel
def _filter(
    series: np.ndarray, terms: tuple[float, ...], errors: np.ndarray, variances: np.ndarray
) -> tuple[float, float, float, float]:
    """Minus the log likelihood per value, without its constant, and then the state."""
    mean, ar, drift, omega, alpha, beta = terms
    level = deviation = squares = 0.0
    for period in range(len(series)):
        before, deviation = deviation, series[period] - mean - level
        errors[period] = deviation - ar * before
        level = FADING * level + drift * errors[period]
        squares += errors[period] ** 2
    variance, cost = omega + (alpha + beta) * squares / len(series), 0.0
    for period in range(len(series)):
        variances[period] = variance
        cost += math.log(variance) + errors[period] ** 2 / variance
        variance = omega + alpha * errors[period] ** 2 + beta * variance
    return cost / (2 * len(series)), level, deviation, variance


@kernel
def _cost_and_slopes(
    series: np.ndarray,
    point: np.ndarray,
    errors: np.ndarray,
    variances: np.ndarray,
    slopes: np.ndarray,
) -> float:
    cost = _filter(series, _terms(point), errors, variances)[0]
    for axis in range(len(point)):
        middle = point[axis]
        point[axis] = middle + _STEP
        above = _filter(series, _terms(point), errors, variances)[0]
        point[axis] = middle - _STEP
        below = _filter(series, _terms(point), errors, variances)[0]
        point[axis] = middle
        # A step over a bound can make a variance negative.
        if math.isnan(below):
            slopes[axis] = (above - cost) / _STEP
        elif math.isnan(above):
            slopes[axis] = (cost - below) / _STEP
        else:
            slopes[axis] = (above - below) / (2 * _STEP)
    return cost
