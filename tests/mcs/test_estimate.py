import math

import numpy as np
import pytest
from scipy import stats

from engine.estimate import Estimate, Moments, Ratios

TRIALS = 2000


def moments_of(samples):
    moments = Moments()
    for piece in np.array_split(np.atleast_2d(samples), min(3, np.shape(samples)[-1]), axis=1):
        moments.add(piece)
    return moments


def assert_covers(estimates, truth):
    share = np.mean([each.low <= truth <= each.high for each in estimates])
    assert share == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 / TRIALS))


@pytest.mark.parametrize("offset", [10, 1e9])
def test_sums_taken_in_pieces_give_scipys_figures(offset):
    samples = offset + np.random.default_rng(1).gamma(2, size=50)
    mean, error = moments_of(samples).mean(0), stats.sem(samples)
    assert mean.standard_error == pytest.approx(error)
    interval = np.array(stats.t.interval(0.95, 49, samples.mean(), error))
    assert [mean.low - offset, mean.high - offset] == pytest.approx(interval - offset)
    assert moments_of(samples).deviation(0).value == pytest.approx(samples.std(ddof=1))


def test_the_interval_of_a_mean_covers_it_even_with_few_samples():
    moments = moments_of(np.random.default_rng(2).normal(100, 5, (TRIALS, 5)))
    assert_covers(map(moments.mean, range(TRIALS)), 100)


def test_the_interval_of_a_deviation_covers_it_for_skewed_samples():
    moments = moments_of(np.random.default_rng(3).gamma(4, size=(TRIALS, 1500)))
    assert_covers(map(moments.deviation, range(TRIALS)), 2)


def test_the_interval_of_a_ratio_covers_it():
    random, ratios = np.random.default_rng(4), Ratios(TRIALS)
    for _ in range(4):
        lots = random.poisson(50, (TRIALS, 5)).astype(float)
        ratios.add(random.gamma(lots, 3), lots)
    assert_covers(map(ratios.ratio, range(TRIALS)), 3)


def test_an_interval_stays_within_the_measures_range():
    share = moments_of([0.0, 1.0, 1.0]).mean(0, most=1)
    assert (share.low, share.high) == (0, 1)


@pytest.mark.parametrize("samples", [[3.0], [3.0] * 9])
def test_samples_without_spread_give_no_width(samples):
    mean, deviation = moments_of(samples).mean(0), moments_of(samples).deviation(0)
    assert (mean.low, mean.high, deviation.value, deviation.high) == (3, 3, 0, 0)


def test_an_interval_that_is_cut_short_reaches_as_far_as_its_longer_side():
    assert Estimate(value=0.75, standard_error=0.25, low=0.25, high=1).reach == 0.5
    assert Estimate(value=1, standard_error=1, low=0, high=3).reach == 2
