"""Each sampler, fed known moments, gives them back."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine.metamodel.moments.sampling import sample_pair
from engine.metamodel.moments.series import fit_pair
from engine.metamodel.moments.yule_walker import AR, INAR, SINAR
from tests.metamodel.moments.known import pair, series

STEPS, COUNT = 16, 120_000
WAVE = 1 + 0.2 * np.sin(np.arange(STEPS) / 3)
SIZES = st.sampled_from([0, 1e-12, 1e-9, 1e-4, 0.05, 0.7, 2, 15, 300])
SERIES = {
    "AR": (AR, series(30 * WAVE, 40 * WAVE**2, [0.9, 0.75, 0.6])),
    "INAR, too wide for Poisson": (INAR, series(3 * WAVE, 5 * WAVE, [0.4, 0.3])),
    "INAR, too narrow": (INAR, series(4 * WAVE, 3 * WAVE, [0.25])),
    "INAR, large": (INAR, series(90 * WAVE, 120 * WAVE, [0.6])),
    "SINAR": (SINAR, series(20 * WAVE, 45 * WAVE, [-0.4, 0.3])),
}


def sampled(moments, families, count=COUNT):
    fitted, projections = fit_pair(moments, *families)
    paths = sample_pair(fitted, 7, range(count))
    return *(lots[:, 0, :count].astype(float) for lots in paths), projections


def assert_means(values, expected):
    """Every step's, within 4.5 standard errors; and their average's, which is sharper."""
    misses = values - expected[:, None]
    for rows in (misses, misses.mean(axis=0, keepdims=True)):
        errors = rows.std(axis=1) / np.sqrt(rows.shape[1])
        assert (abs(rows.mean(axis=1)) <= 4.5 * errors + 1e-6).all()


@pytest.mark.parametrize(
    ("first", "second", "correlation"),
    [
        ("AR", "AR", 0.5),
        ("AR", "INAR, too narrow", -0.2),
        ("INAR, too wide for Poisson", "AR", 0.2),
        ("INAR, large", "INAR, too wide for Poisson", 0.4),
        ("SINAR", "INAR, too narrow", -0.3),
        ("AR", "SINAR", 0.1),
    ],
)
def test_the_samples_have_the_moments_asked_for(first, second, correlation):
    families, both = zip(SERIES[first], SERIES[second], strict=True)
    moments = pair(*both, correlation)
    *paths, projections = sampled(moments, families)
    assert sum(projections.model_dump().values()) == projections.steps
    centred = []
    for family, wanted, lots in zip(families, both, paths, strict=True):
        assert (lots == lots.round()).all() == (family != AR)
        assert family != INAR or lots.min() >= 0
        assert_means(lots, wanted.mean)
        centred.append(spread := lots - wanted.mean[:, None])
        for lag in range(wanted.order + 1):
            assert_means(spread[lag:] * spread[: STEPS - lag], wanted.covariance[lag:, lag])
    assert_means(centred[0] * centred[1], moments.cross)


@pytest.mark.parametrize(
    ("family", "impossible", "counted"),
    [
        (INAR, series(1.5 * WAVE, 0.1 * WAVE, [0.0]), "output_variance"),
        (INAR, series(0.2 * WAVE, 30 * WAVE, [0.0]), "output_variance"),
        (INAR, series(3 * WAVE, 3 * WAVE, [-0.4]), "output_coefficients"),
        (INAR, series(9 * 0.5 ** np.arange(STEPS), 9 * WAVE, [0.9]), "output_coefficients"),
        (SINAR, series(5 * WAVE, WAVE, [-0.3]), "output_variance"),
        (AR, series(5 * WAVE, WAVE, [0.9, -0.9]), "output_coefficients"),
    ],
)
def test_impossible_moments_are_counted_and_the_mean_is_still_met(family, impossible, counted):
    _, lots, projections = sampled(pair(SERIES["AR"][1], impossible, 0), (AR, family))
    assert getattr(projections, counted) >= STEPS // 2
    assert_means(lots[:10], impossible.mean[:10])


def test_a_covariance_out_of_the_copulas_reach_takes_the_nearest():
    rare, normal = series(0.1 * WAVE, 0.1 * WAVE, [0.0]), series(WAVE, WAVE, [0.0])
    wip, output, projections = sampled(pair(normal, rare, 0.9), (AR, INAR))
    assert projections.copula == STEPS
    # No pairing of two samples has a larger covariance than that of their ranks.
    assert np.cov(wip[5], output[5])[0, 1] == pytest.approx(
        np.cov(np.sort(wip[5]), np.sort(output[5]))[0, 1]
    )


def test_an_empty_fab_gives_nothing():
    nothing = series(np.zeros(STEPS), np.zeros(STEPS), [0.0, 0.0])
    for family in (AR, INAR, SINAR):
        wip, output, _ = sampled(pair(nothing, nothing, 0), (family, family), 64)
        assert not wip.any() and not output.any()


def test_a_replication_depends_only_on_the_seed_and_its_number():
    fitted, _ = fit_pair(pair(SERIES["SINAR"][1], SERIES["INAR, large"][1], 0.2), SINAR, INAR)
    whole, part, other = (
        np.array(sample_pair(fitted, seed, span))
        for seed, span in ((1, range(64)), (1, range(37, 42)), (2, range(64)))
    )
    assert np.array_equal(whole[..., 37:42], part[..., :5])
    assert not np.array_equal(whole, other)


@given(
    st.lists(st.tuples(SIZES, SIZES, SIZES, SIZES), min_size=1, max_size=8),
    st.tuples(*[st.floats(-2, 2)] * 3),
    st.tuples(*[st.sampled_from([AR, INAR, SINAR])] * 2),
)
def test_any_moments_at_all_give_finite_paths_with_the_right_means(steps, correlations, families):
    columns = np.array(steps).T
    both = series(*columns[:2], correlations[:2]), series(*columns[2:], correlations[1:2])
    *paths, _ = sampled(pair(*both, correlations[2]), families, 2_000)
    for wanted, lots in zip(both, paths, strict=True):
        # A count may be too rare for the sample to show its spread.
        errors = np.sqrt((lots.var(axis=1) + 1) / 2_000)
        assert (abs(lots.mean(axis=1) - wanted.mean) < 5 * errors).all()
