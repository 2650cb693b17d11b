"""Periods without demand, as censored values (Tobin 1958).

Scenarios cut the autoregression off at 0, so the fit must too: a 0 says only that the value was
at or below its `floor`. Taken as exact, zeros would inflate a rarely ordered product's mean.
Lags are always the demand that was seen.
"""

import math

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.demand.ims_var.equations import factorise
from engine.demand.ims_var.variates import next_normal_below

_LOG_ROOT_TWO_PI = math.log(2 * math.pi) / 2


@kernel
def draw_censored(
    equations: np.ndarray,
    zeros: np.ndarray,
    floor: np.ndarray,
    cursor: np.ndarray,
    errors: np.ndarray,
    row: np.ndarray,
) -> None:
    """Draw the value behind each of one period's zeros, given the rest of its row."""
    products, width = equations.shape
    _fill_errors(equations, row, errors)
    for product in range(products):
        if zeros[product]:
            own, precision, pull = width - products + product, 0.0, 0.0
            for i in range(product, products):
                precision += equations[i, own] * equations[i, own]
                pull += equations[i, own] * errors[i]
            mean, root = row[own] - pull / precision, math.sqrt(precision)
            value = mean + next_normal_below(cursor, (floor[product] - mean) * root) / root
            for i in range(product, products):
                errors[i] += equations[i, own] * (value - row[own])
            row[own] = value


@kernel
def censored_densities(
    equations: np.ndarray,
    row: np.ndarray,
    censored: np.ndarray,
    vectors: np.ndarray,
    moments: np.ndarray,
    densities: np.ndarray,
) -> None:
    """One period's log density by regime, with the values behind its zeros integrated out.

    `censored` lists their places in the row, which holds the floors. `vectors` and `moments` are
    scratch, with a row more than there are zeros. One zero is exact; with more, the chance that
    all are below their floors is taken one by one, given the means of those before.
    """
    regimes, products, width = equations.shape
    count = len(censored)
    for regime in range(regimes):
        _fill_errors(equations[regime], row, vectors[count])
        density = -(products - count) * _LOG_ROOT_TWO_PI
        for i in range(products):
            density += math.log(equations[regime, i, width - products + i])
            density -= vectors[count, i] * vectors[count, i] / 2
            for j in range(count):
                vectors[j, i] = equations[regime, i, censored[j]]
        for i in range(count + 1):
            for j in range(i + 1):
                moments[i, j] = _dot(vectors[i], vectors[j])
        factorise(moments)
        for i in range(count - 1, -1, -1):
            bound = moments[count, i]
            density += bound * bound / 2 - math.log(moments[i, i])
            for j in range(i + 1, count):
                bound += moments[j, i] * vectors[j, 0]
            chance = _log_normal_below(bound)
            mean = -math.exp(-bound * bound / 2 - _LOG_ROOT_TWO_PI - chance)
            vectors[i, 0] = (mean - bound) / moments[i, i]
            density += chance
        densities[regime] = density


@inlined
def _log_normal_below(bound: float) -> float:
    if bound > -30:
        return math.log(math.erfc(-bound / math.sqrt(2)) / 2)
    return -bound * bound / 2 - _LOG_ROOT_TWO_PI - math.log(-bound - 1 / bound)


@inlined
def _fill_errors(equations: np.ndarray, row: np.ndarray, errors: np.ndarray) -> None:
    for product in range(len(equations)):
        errors[product] = _dot(equations[product], row)


@inlined
def _dot(left: np.ndarray, right: np.ndarray) -> float:
    total = 0.0
    for at in range(len(left)):
        total += left[at] * right[at]
    return total
