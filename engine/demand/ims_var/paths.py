"""Paths from the posterior predictive distribution, and what keeps them from exploding."""

import math

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.compiled.streams import DEMAND, normal, open_uniform, random_bits, stream
from engine.demand.ims_var.equations import solve_product
from engine.demand.ims_var.variates import choose

MOST_GROWTH = 0.995
_SETTLING_STEPS, _MEASURED_STEPS = 50, 150


@kernel
def draw_paths(
    equations: np.ndarray,
    transitions: np.ndarray,
    now: np.ndarray,
    next_row: np.ndarray,
    bounds: np.ndarray,
    seed: int,
    replications: np.ndarray,
    row: np.ndarray,
    paths: np.ndarray,
) -> None:
    """Fill `paths`, by (replication, product, period). Each follows one posterior draw."""
    _, products, periods = paths.shape
    first = len(row) - products
    for at in range(len(paths)):
        noise = stream(seed, replications[at], DEMAND, 0)
        switches = stream(seed, replications[at], DEMAND, 1)
        draw = int(open_uniform(random_bits(switches, 0)) * len(now))
        regime = choose(now[draw], open_uniform(random_bits(switches, 1)))
        for j in range(first):
            row[j] = next_row[j]
        for period in range(periods):
            uniform = open_uniform(random_bits(switches, 2 + period))
            regime = choose(transitions[draw, regime], uniform)
            for product in range(products):
                error = normal(noise, period * products + product)
                row[first + product] = solve_product(equations[draw, regime], row, product, error)
            for product in range(products):
                value = min(max(row[first + product], bounds[0, product]), bounds[1, product])
                row[first + product] = paths[at, product, period] = value
            _move_on(row, products)


def damp_explosive(equations: np.ndarray, states: np.ndarray, rows: np.ndarray) -> None:
    """Shrink the lags of each drawn regime that is not stationary, until it just is.

    Its prediction for the average of its own periods stays as it was.
    """
    products, width = equations.shape[2:]
    growth = np.empty(equations.shape[:2])
    _measure_growth(equations.reshape(-1, products, width), np.empty(width), growth.reshape(-1))
    lagged = slice(1, width - products)
    lags = 1 + np.arange(width - products - 1) // products
    for draw, regime in np.argwhere(growth > MOST_GROWTH):
        own = rows[states[draw] == regime, lagged]
        pivot = own.mean(axis=0) if len(own) else 0.0
        chosen = equations[draw, regime]
        removed = chosen[:, lagged] * (1 - (MOST_GROWTH / growth[draw, regime]) ** lags)
        chosen[:, lagged] -= removed
        chosen[:, 0] += (removed * pivot).sum(axis=1)


@kernel
def _measure_growth(equations: np.ndarray, row: np.ndarray, growth: np.ndarray) -> None:
    """Each regime's spectral radius by power iteration, or 0 where a disturbance soon dies out."""
    regimes, products, width = equations.shape
    first = width - products
    for regime in range(regimes):
        for j in range(first):
            row[j] = math.sin(j)
        logarithm = settled = 0.0
        for step in range(_SETTLING_STEPS + _MEASURED_STEPS):
            if step == _SETTLING_STEPS:
                settled = logarithm
            for product in range(products):
                row[first + product] = solve_product(equations[regime], row, product, 0.0)
            _move_on(row, products)
            square = 1e-300
            for j in range(first):
                square += row[j] * row[j]
            for j in range(first):
                row[j] /= math.sqrt(square)
            logarithm += math.log(square) / 2
            if logarithm < -12:
                logarithm = -math.inf
                break
        growth[regime] = math.exp((logarithm - settled) / _MEASURED_STEPS)


@inlined
def _move_on(row: np.ndarray, products: int) -> None:
    """Make the row's own values its latest lag."""
    first = len(row) - products
    for j in range(first - 1, 0, -1):
        row[j] = row[j - products] if j > products else row[first + j - 1]
