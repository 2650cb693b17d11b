import numpy as np
import pytest
from scipy.linalg import solve_toeplitz
from scipy.signal import lfilter

from engine.stats.autoregression import order_by_bic, yule_walker


def process(coefficients, shape):
    noise = np.random.default_rng(0).standard_normal(shape)
    return 10 + lfilter([1], [1, *np.negative(coefficients)], noise)


def test_each_series_solves_its_own_yule_walker_equations():
    series = process([0.5, 0.3], (2, 80))
    fit = yule_walker(series, 3)
    for index, row in enumerate(series - series.mean(axis=1, keepdims=True)):
        lags = np.correlate(row, row, "full")[79:83] / 80
        expected = solve_toeplitz(lags[:3], lags[1:])
        assert fit.coefficients[index] == pytest.approx(expected)
        assert fit.noise_variance[index] == pytest.approx(lags[0] - expected @ lags[1:])
        ahead = fit.predictions(series)[index, -1]
        assert ahead == pytest.approx(fit.mean[index] + expected @ row[:-4:-1])


@pytest.mark.parametrize("coefficients", [[], [0.8], [0.4, 0.0, 0.3]])
def test_bic_finds_the_order(coefficients):
    assert order_by_bic(process(coefficients, 2_000), 6) == len(coefficients)


def test_a_constant_series_has_no_memory():
    assert not yule_walker(np.full(30, 0.1), 2).coefficients.any()
    assert order_by_bic(np.full(30, 0.1), 3) == order_by_bic(np.arange(5.0), 0) == 0
