"""Each regime's vector autoregression, and its conjugate draw: the paper's equation (4).

A period is a row: 1, the lagged values (latest first), then its own d values. A regime is held
as d `equations` that turn a row into independent standard normal errors: [-U phi | U], where U is
lower triangular and U'U is the inverse of Sigma. Densities and paths then need no inverse.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.demand.ims_var.variates import next_gamma, next_normal

# The prior of a product's dependence on its own last period, which the regimes share.
# Like the other coefficients, it is tighter by the square of the lag.
OWN_LAG_PRECISION = 4.0


class Prior(NamedTuple):
    """Normal-inverse-Wishart, with diagonal matrices."""

    precision: np.ndarray
    """By regressor: the inverse of the paper's V."""
    scatter: np.ndarray
    """By product: the paper's Psi."""
    freedom: float
    own_lags: np.ndarray
    """By lagged value: the mean of its coefficient for the same product. Other means are 0."""


@kernel
def draw_equations(
    rows: np.ndarray,
    states: np.ndarray,
    regime: int,
    prior: Prior,
    cursor: np.ndarray,
    moments: np.ndarray,
    equations: np.ndarray,
) -> None:
    """Draw one regime from its posterior. `moments` is square scratch, as wide as a row.

    The Cholesky factor L of the prior's and the rows' joint moments holds the paper's A, D and C.
    With Z standard normal and Q a Bartlett factor, the draw is [Z | Q] times the inverse of L.
    """
    products, width = equations.shape
    _prior_moments(prior, moments)
    freedom = prior.freedom
    for period in range(len(states)):
        if states[period] == regime:
            freedom += 1
            for i in range(width):
                _add_multiple(moments[i], rows[period], rows[period, i], i + 1)
    factorise(moments)
    for product in range(products):
        equation, own = equations[product], width - products + product
        for j in range(width):
            equation[j] = next_normal(cursor) if j < own else 0.0
        equation[own] = math.sqrt(2 * next_gamma(cursor, (freedom - products + 1 + product) / 2))
        for j in range(own, -1, -1):
            equation[j] /= moments[j, j]
            _add_multiple(equation, moments[j], -equation[j], j)


@inlined
def draw_own_lags(
    equations: np.ndarray, visits: np.ndarray, prior: Prior, cursor: np.ndarray
) -> None:
    """Draw the prior's means, given the regimes that are in use."""
    regimes, products, width = equations.shape
    for lagged in range(len(prior.own_lags)):
        own, weight = width - products + lagged % products, prior.precision[1 + lagged]
        lag = 1 + lagged // products
        precision, pull = OWN_LAG_PRECISION * lag * lag, 0.0
        for regime in range(regimes):
            if visits[regime] > 0:
                for i in range(products):
                    term = weight * equations[regime, i, own]
                    precision += term * equations[regime, i, own]
                    pull -= term * equations[regime, i, 1 + lagged]
        prior.own_lags[lagged] = pull / precision + next_normal(cursor) / math.sqrt(precision)


@inlined
def solve_product(equations: np.ndarray, row: np.ndarray, product: int, error: float) -> float:
    """The product's value that has this error, given all that stands before it in the row."""
    own = len(row) - len(equations) + product
    for j in range(own):
        error -= equations[product, j] * row[j]
    return error / equations[product, own]


@inlined
def _add_multiple(target: np.ndarray, source: np.ndarray, factor: float, count: int) -> None:
    for at in range(count):
        target[at] += factor * source[at]


@inlined
def _prior_moments(prior: Prior, moments: np.ndarray) -> None:
    regressors, products = len(prior.precision), len(prior.scatter)
    for i in range(len(moments)):
        for j in range(i):
            moments[i, j] = 0.0
        moments[i, i] = prior.precision[i] if i < regressors else prior.scatter[i - regressors]
    for lagged in range(regressors - 1):
        own, mean = regressors + lagged % products, prior.own_lags[lagged]
        moments[own, 1 + lagged] = prior.precision[1 + lagged] * mean
        moments[own, own] += prior.precision[1 + lagged] * mean * mean


@inlined
def factorise(matrix: np.ndarray) -> None:
    """Cholesky's factor, in the lower triangle. The upper one is scratch."""
    for j in range(len(matrix)):
        pivot = matrix[j, j] = math.sqrt(matrix[j, j])
        for i in range(j + 1, len(matrix)):
            matrix[i, j] = matrix[j, i] = matrix[i, j] / pivot
            _add_multiple(matrix[i, j + 1 :], matrix[j, j + 1 :], -matrix[i, j], i - j)
