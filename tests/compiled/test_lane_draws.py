import numpy as np
import pytest

from engine.compiled.jit import kernel
from engine.compiled.lane_draws import (
    advanced,
    draw_tails,
    exponentials_at,
    paired,
    quantiles_at,
    set_streams,
)
from engine.compiled.lanes import LANES, load, spread, store
from engine.compiled.quantiles import draw, quantile_table
from engine.compiled.streams import FAILURES, random_bits, stream

DRAWS = 5000


@kernel
def draw_three_ways(tables, pairs, keys, one_by_one, looked_up, computed):
    set_streams(keys, 9, 70, FAILURES, 3)
    for position in range(len(one_by_one)):
        store(looked_up, position, quantiles_at(pairs, draw_tails(keys, position)))
        store(computed, position, exponentials_at(draw_tails(keys, position)))
        for lane in range(LANES):
            bits = random_bits(stream(9, 70 + lane, FAILURES, 3), position)
            one_by_one[position, lane] = draw(tables, 0, bits)


@kernel
def add_up(steps, total):
    whole = fraction = spread(0)
    for row in range(len(steps)):
        whole, fraction = advanced(whole, fraction, load(steps, row))
    store(total, 0, whole)
    store(total, 1, fraction)


def draws_from(family, variation):
    table, drawn = quantile_table(family, variation), np.empty((3, DRAWS, LANES), np.float32)
    draw_three_ways(table[None], paired(table), np.empty(LANES, np.uint64), *drawn)
    return drawn


@pytest.mark.parametrize("shape", [("lognormal", 2.0), ("uniform", 0.3), ("weibull", 0.0)])
def test_lanes_draw_what_their_streams_draw_one_by_one(shape):
    one_by_one, looked_up, _ = draws_from(*shape)
    np.testing.assert_allclose(looked_up, one_by_one, rtol=1e-6)


def test_computed_exponentials_are_those_of_the_table():
    one_by_one, _, computed = draws_from("exponential", 1.0)
    np.testing.assert_allclose(computed, one_by_one, atol=3e-5, rtol=2e-5)


def test_a_long_total_keeps_the_digits_that_one_float32_would_lose():
    steps = np.random.default_rng(1).exponential(size=(100_000, LANES)).astype(np.float32)
    total = np.empty((2, LANES), np.float32)
    add_up(steps, total)
    exact = steps.sum(axis=0, dtype=float)
    assert np.abs(total.sum(axis=0, dtype=float) - exact).max() < 1e-3
    assert np.abs(steps.cumsum(axis=0)[-1] - exact).max() > 0.1
