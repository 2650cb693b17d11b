import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.stats.tail import cvar, value_at_risk
from engine.stats.tail_error import bootstrap_cvar, cvar_errors

# Of a unit exponential at 0.95: the CVaR, and the variance of its estimate times the sample's size.
CVAR, VARIANCE = 1 + np.log(20), 39


def test_the_tail_of_a_small_sample():
    costs = np.array([[7.0, 1, 10, 4, 2, 9, 3, 8, 5, 6], [5] * 10])
    assert value_at_risk(costs, 0.7).tolist() == [7, 5]
    assert cvar(costs, 0.7) == pytest.approx([9, 5])
    assert cvar(costs[0], 0.75) == pytest.approx((10 + 9 + 8 / 2) / 2.5)
    assert cvar(costs[0], 0.99) == pytest.approx(10)


@given(st.lists(st.integers(-1000, 1000), min_size=1, max_size=40), st.floats(0.01, 0.99))
def test_cvar_is_the_minimum_of_rockafellar_and_uryasev(sample, level):
    costs = np.array(sample, float)
    least = min(each + np.maximum(costs - each, 0).mean() / (1 - level) for each in costs)
    assert cvar(costs, level) == pytest.approx(least, abs=1e-5)
    assert value_at_risk(costs, level) == np.quantile(costs, level - 1e-12, method="inverted_cdf")


@pytest.mark.parametrize("size", [100, 130])
def test_the_bootstrap_removes_the_bias_and_knows_the_variance(size):
    generator = np.random.default_rng(1)
    costs = generator.exponential(size=(8_000, size))
    estimates, variances = bootstrap_cvar(costs, 0.95, generator)
    error = estimates.std() / np.sqrt(len(costs))
    assert cvar(costs, 0.95).mean() < CVAR - 6 * error
    assert estimates.mean() == pytest.approx(CVAR, abs=3 * error)
    # A variance from 400 resamples is itself uncertain by 7%.
    assert variances.mean() == pytest.approx(estimates.var(), rel=0.21)


@pytest.mark.parametrize(("size", "level"), [(20, 0.95), (50, 0.3), (600, 0.9)])
def test_the_bias_is_that_of_plain_resampling(size, level):
    generator = np.random.default_rng(2)
    costs = generator.lognormal(size=size)
    resampled = cvar(generator.choice(costs, (4_000, size)), level)
    assert bootstrap_cvar(costs, level, generator)[0] == pytest.approx(
        2 * cvar(costs, level) - resampled.mean(), abs=3.5 * resampled.std() / np.sqrt(4_000)
    )


def test_the_errors_of_a_large_sample_have_the_asymptotic_spread():
    generator = np.random.default_rng(3)
    errors = cvar_errors(generator.exponential(size=100_003), 0.95, 2_000, generator)
    # 500 blocks and 2,000 draws leave a standard error of 4%.
    assert errors.std() == pytest.approx(np.sqrt(VARIANCE / 100_003), rel=0.12)
    assert abs(errors.mean()) < 3 * errors.std() / np.sqrt(2_000)
