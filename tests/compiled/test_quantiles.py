import math

import numpy as np
import pytest
from scipy import optimize, stats

from engine.compiled.jit import kernel
from engine.compiled.quantiles import draw, quantile_table
from engine.compiled.streams import random_bits

SHAPES = [
    ("exponential", 1.0),
    ("uniform", 0.1),
    ("uniform", 1 / math.sqrt(3)),
    *((family, cv) for family in ("lognormal", "weibull", "gamma") for cv in (0.05, 0.7, 3.0)),
]


def exact(family, variation):
    """The scipy distribution with mean 1."""
    if family == "exponential":
        return stats.expon()
    if family == "uniform":
        return stats.uniform(1 - variation * math.sqrt(3), 2 * variation * math.sqrt(3))
    kind = {"lognormal": stats.lognorm, "weibull": stats.weibull_min, "gamma": stats.gamma}[family]
    bracket = (0.01, 3) if family == "lognormal" else (0.1, 1000)
    shape = optimize.brentq(lambda s: kind.std(s) / kind.mean(s) - variation, *bracket)
    return kind(shape, scale=1 / kind.mean(shape))


@kernel
def look_up(tables, bits, values):
    for index in range(len(bits)):
        values[index] = draw(tables, 1, bits[index])


@kernel
def fill_with_bits(bits):
    for index in range(len(bits)):
        bits[index] = random_bits(np.uint64(5), index)


def drawn(family, variation, bits):
    table, values = quantile_table(family, variation), np.empty(len(bits))
    look_up(np.array([np.zeros_like(table), table]), bits, values)
    return values


def at_tail(family, variation, tail, upper):
    """The value that has the probability `tail` below it, or above it."""
    return drawn(family, variation, (tail * 2.0**65).astype(np.uint64) >> 1 << 1 | upper)


@pytest.mark.parametrize(("family", "variation"), SHAPES)
def test_quantiles_match_scipy_far_into_both_tails(family, variation):
    tail, truth = np.geomspace(1e-8, 0.4999, 500), exact(family, variation)
    for upper, expected in enumerate([truth.ppf(tail), truth.isf(tail)]):
        values = at_tail(family, variation, tail, upper)
        np.testing.assert_allclose(values, expected, rtol=5e-4, atol=2e-5)


@pytest.mark.parametrize(("family", "variation"), SHAPES)
def test_draws_from_a_stream_follow_the_distribution(family, variation):
    bits = np.empty(50_000, np.uint64)
    fill_with_bits(bits)
    assert stats.kstest(drawn(family, variation, bits), exact(family, variation).cdf).pvalue > 1e-3


@pytest.mark.parametrize(("family", "variation"), [*SHAPES, ("gamma", 10.0), ("weibull", 10.0)])
def test_mean_and_deviation_are_those_asked_for(family, variation):
    tail = np.geomspace(2.0**-41, 0.5 - 1e-12, 100_000)
    halves = np.array([at_tail(family, variation, tail, upper) for upper in (0, 1)])
    assert np.trapezoid(halves, tail).sum() == pytest.approx(1, rel=1e-6)
    deviation = math.sqrt(np.trapezoid((halves - 1) ** 2, tail).sum())
    assert deviation == pytest.approx(variation, rel=1e-3)


@pytest.mark.parametrize("family", ["constant", "lognormal", "weibull", "gamma", "uniform"])
def test_no_variation_gives_exactly_the_mean(family):
    assert drawn(family, 0.0, np.array([0, 12345, 2**64 - 1], np.uint64)).tolist() == [1, 1, 1]


def test_the_extreme_bits_stay_inside_the_table():
    least, most, *medians = drawn("exponential", 1.0, np.array([0, 1, -2, -1]).astype(np.uint64))
    assert (least, most) == pytest.approx((2.0**-41, 41 * math.log(2)), rel=1e-4)
    assert medians == pytest.approx([math.log(2)] * 2, rel=1e-4)
