"""Joins the two series' innovations by a Gaussian copula (Li 2015, Appendices F and G).

Each innovation is a rising function of a normal number. By Mehler's formula their covariance is
the sum over n of a(n) b(n) correlation^n, where a and b are the two functions' Hermite
coefficients. That one series serves for counts, for normal innovations and for one of each.
"""

import math

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.metamodel.moments.generalised_poisson import CountTables
from engine.metamodel.moments.yule_walker import AR, Autoregression

# For two counts the series converges slowly near 1. Cut off here, it is within 1e-4.
_TERMS, _MOST_FOR_COUNTS = 64, 0.95
_HALVINGS = 30


def fit_copula(
    wip: Autoregression,
    wip_counts: CountTables,
    output: Autoregression,
    output_counts: CountTables,
    cross: np.ndarray,
) -> tuple[np.ndarray, np.ndarray]:
    """By step: the correlation that gives the series this covariance, and whether none could."""
    terms = 1 if AR in (wip.family, output.family) else _TERMS
    products = _hermite(wip, wip_counts, terms) * _hermite(output, output_counts, terms)
    correlation, projected = np.zeros(len(cross)), np.zeros(len(cross), np.bool_)
    recent = np.zeros((wip.alpha.shape[1] + 1, output.alpha.shape[1] + 1))
    most = 1.0 if terms == 1 else _MOST_FOR_COUNTS
    wanted = np.ascontiguousarray(cross, dtype=float)
    _match(wip.alpha, output.alpha, products, wanted, most, recent, correlation, projected)
    return correlation, projected


def _hermite(series: Autoregression, counts: CountTables, terms: int) -> np.ndarray:
    """By (step, n - 1), for Hermite polynomials of variance 1."""
    coefficients = np.zeros((len(series.mean), terms))
    if series.family == AR:
        coefficients[:, 0] = np.sqrt(series.variance)
    else:
        _add_jumps(counts, np.sqrt(np.arange(terms + 1.0)), coefficients)
    return coefficients


@kernel
def _add_jumps(counts: CountTables, roots: np.ndarray, coefficients: np.ndarray) -> None:
    """A jump of 1 at z adds density(z) h(n - 1, z) / sqrt(n) to coefficient n."""
    for step in range(len(coefficients)):
        for z in counts.thresholds[counts.starts[step] : counts.starts[step + 1]]:
            before, now = 0.0, math.exp(-z * z / 2) / math.sqrt(2 * math.pi)
            for n in range(coefficients.shape[1]):
                coefficients[step, n] += now / roots[n + 1]
                before, now = now, (z * now - roots[n] * before) / roots[n + 1]


@kernel
def _match(
    wip_alpha: np.ndarray,
    output_alpha: np.ndarray,
    products: np.ndarray,
    wanted: np.ndarray,
    most: float,
    recent: np.ndarray,
    correlation: np.ndarray,
    projected: np.ndarray,
) -> None:
    """`recent[i, j]` is the covariance of WIP i steps ago and output j steps ago."""
    rows, columns = recent.shape
    for step in range(len(wanted)):
        for row in range(rows - 1, 0, -1):
            for column in range(columns - 1, 0, -1):
                recent[row, column] = recent[row - 1, column - 1]
        # Equations F.27, F.28 and F.25.
        for column in range(columns):
            recent[0, column] = 0.0
        for row in range(1, rows):
            recent[row, 0] = 0.0
            for column in range(1, columns):
                recent[0, column] += wip_alpha[step, row - 1] * recent[row, column]
                recent[row, 0] += output_alpha[step, column - 1] * recent[row, column]
            recent[0, 0] += wip_alpha[step, row - 1] * recent[row, 0]

        series, needed = products[step], wanted[step] - recent[0, 0]
        lowest, highest = _covariance(series, -most), _covariance(series, most)
        projected[step] = not lowest - 1e-9 <= needed <= highest + 1e-9
        if highest > lowest:
            correlation[step] = _root(series, needed, most)
        recent[0, 0] += _covariance(series, correlation[step])


@inlined
def _covariance(products: np.ndarray, correlation: float) -> float:
    total = 0.0
    for n in range(len(products) - 1, -1, -1):
        total = (total + products[n]) * correlation
    return total


@inlined
def _root(products: np.ndarray, covariance: float, most: float) -> float:
    """The covariance rises with the correlation. Out of reach, this ends at the nearer limit."""
    if len(products) == 1:
        return min(max(covariance / products[0], -most), most)
    low, high = -most, most
    for _ in range(_HALVINGS):
        middle = (low + high) / 2
        if _covariance(products, middle) < covariance:
            low = middle
        else:
            high = middle
    return (low + high) / 2
