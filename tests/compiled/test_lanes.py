import numpy as np
from scipy import stats

from engine.compiled.jit import kernel
from engine.compiled.lanes import (
    LANES,
    floor,
    if_above,
    load,
    log,
    maximum,
    minimum,
    padded,
    spread,
    sqrt,
    store,
    uniform,
)


@kernel
def calculate(given, results):
    a, b = load(given, 0), load(given, (1, LANES))
    store(results, 0, a + b)
    store(results, 1, 2 - a)
    store(results, 2, a * b)
    store(results, 3, a / 0.3)
    store(results, 4, minimum(a, b))
    store(results, 5, maximum(a, 0))
    store(results, 6, sqrt(a * a))
    store(results, 7, floor(a))
    total = spread(1)
    total += a
    total *= b
    total -= 1
    total /= a
    store(results, 8, total)
    store(results, 9, if_above(a, b, 7, b))
    store(results, 10, log(a * a))


@kernel
def draw_uniforms(keys, by_number, by_lanes):
    for counter in range(len(by_number)):
        store(by_number, counter, uniform(load(keys, 0), counter))
        store(by_lanes, counter, uniform(load(keys, 0), spread(counter)))


def test_arithmetic_is_numpys_in_float32():
    given = np.random.default_rng(1).normal(0, 3, (2, 2 * LANES)).astype(np.float32)
    results = np.empty((11, LANES), np.float32)
    calculate(given, results)
    a, b = given[0, :LANES], given[1, LANES:]
    expected = [a + b, 2 - a, a * b, a / 0.3, np.minimum(a, b), np.maximum(a, 0), np.sqrt(a * a)]
    np.testing.assert_array_equal(results[:8], [*expected, np.floor(a)])
    np.testing.assert_array_equal(results[9], np.where(a > b, 7, b))
    # A product and a sum may share one rounding.
    np.testing.assert_allclose(results[8], ((1 + a) * b - 1) / a, rtol=1e-5)
    np.testing.assert_allclose(results[10], np.log(a * a), atol=1e-6)


def test_uniform_numbers_are_independent_across_lanes_and_counters():
    keys = np.random.default_rng(1).integers(2**32, size=LANES, dtype=np.uint32).view(np.float32)
    numbers, again = np.empty((2, 4000, LANES), np.float32)
    draw_uniforms(keys, numbers, again)
    np.testing.assert_array_equal(numbers, again)
    assert numbers.min() >= 0 and numbers.max() < 1
    assert stats.kstest(numbers.ravel(), "uniform").pvalue > 1e-3
    neighbours = np.hstack([numbers[1:], numbers[:-1]])
    assert abs(np.corrcoef(neighbours.T) - np.eye(2 * LANES)).max() < 5 / np.sqrt(4000)


def test_padding_rounds_up_to_whole_lanes():
    assert [padded(count) for count in (1, LANES, LANES + 1)] == [LANES, LANES, 2 * LANES]
