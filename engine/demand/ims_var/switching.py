"""The hidden regimes: forward filtering, backward sampling and the transitions' prior."""

import math

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.demand.ims_var.variates import choose, draw_dirichlet, next_uniform

# A regime this far below the best in log density has no chance, whatever the transitions.
_NEGLIGIBLE = -120.0


@kernel
def log_densities(
    columns: np.ndarray, equations: np.ndarray, errors: np.ndarray, densities: np.ndarray
) -> None:
    """Fill `densities`, by (regime, period). `columns` holds the rows transposed."""
    regimes, products, width = equations.shape
    periods = len(errors)
    for regime in range(regimes):
        constant = -products * math.log(2 * math.pi) / 2
        for product in range(products):
            constant += math.log(equations[regime, product, width - products + product])
        for period in range(periods):
            densities[regime, period] = constant
        for product in range(products):
            for period in range(periods):
                errors[period] = 0.0
            for j in range(width - products + product + 1):
                weight = equations[regime, product, j]
                for period in range(periods):
                    errors[period] += weight * columns[j, period]
            for period in range(periods):
                densities[regime, period] -= errors[period] * errors[period] / 2


@kernel
def filter_forward(
    densities: np.ndarray, transitions: np.ndarray, first: np.ndarray, filtered: np.ndarray
) -> float:
    """Fill in each period's regime probabilities given the past, and return the log likelihood.

    `first` holds the first period's probabilities before it is seen.
    """
    regimes, periods = densities.shape
    likelihood = 0.0
    for period in range(periods):
        best = densities[0, period]
        for regime in range(regimes):
            if densities[regime, period] > best:
                best = densities[regime, period]
        total = 0.0
        for regime in range(regimes):
            chance, gap = 0.0, densities[regime, period] - best
            if gap > _NEGLIGIBLE:
                if period == 0:
                    chance = first[regime]
                else:
                    for before in range(regimes):
                        chance += filtered[period - 1, before] * transitions[before, regime]
                chance *= math.exp(gap)
            filtered[period, regime] = chance
            total += chance
        for regime in range(regimes):
            filtered[period, regime] /= total
        likelihood += best + math.log(total)
    return likelihood


@kernel
def sample_backward(
    filtered: np.ndarray,
    transitions: np.ndarray,
    cursor: np.ndarray,
    weights: np.ndarray,
    states: np.ndarray,
) -> None:
    """Draw all the periods' regimes at once. `weights` is scratch, by regime."""
    last = len(states) - 1
    for period in range(last, -1, -1):
        for regime in range(len(weights)):
            onward = transitions[regime, states[period + 1]] if period < last else 1.0
            weights[regime] = filtered[period, regime] * onward
        states[period] = choose(weights, next_uniform(cursor))


@kernel
def draw_transitions(
    states: np.ndarray,
    concentrations: tuple[float, float, float],
    cursor: np.ndarray,
    tables: np.ndarray,
    popularity: np.ndarray,
    transitions: np.ndarray,
) -> None:
    """Draw the paper's pi (`popularity`) and p from the weak limit of the HDP (Fox et al. 2011).

    Pi depends on the counts of tables in the Chinese restaurant franchise, not on those of
    visits as in the paper's equation (3). The first period's regime is a draw from pi itself.
    """
    alpha, eta, stickiness = concentrations
    regimes = len(popularity)
    for regime in range(regimes):
        tables[regime] = alpha / regimes
        for after in range(regimes):
            transitions[regime, after] = stickiness if after == regime else 0.0
    tables[states[0]] += 1
    for period in range(1, len(states)):
        before, after = states[period - 1], states[period]
        # A move opens a table, joins an earlier one, or is put down to stickiness.
        opening = eta * popularity[after]
        if next_uniform(cursor) * (opening + transitions[before, after]) <= opening:
            tables[after] += 1
        transitions[before, after] += 1
    draw_dirichlet(cursor, tables)
    for after in range(regimes):
        popularity[after] = tables[after]
    for regime in range(regimes):
        for after in range(regimes):
            transitions[regime, after] += eta * popularity[after]
        draw_dirichlet(cursor, transitions[regime])


@inlined
def count_visits(states: np.ndarray, visits: np.ndarray) -> None:
    for regime in range(len(visits)):
        visits[regime] = 0.0
    for period in range(len(states)):
        visits[states[period]] += 1
