import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from scipy import signal

from engine.demand.clinical import clinical_demand
from engine.demand.ims_var import Regimes, fit_ims_var
from engine.errors import Cancelled, InputError
from engine.progress import Progress

QUICK = {"sweeps": 40, "doublings": 0, "draws": 20}
LEVELS = np.array([[20.0, 50.0], [60.0, 30.0], [100.0, 120.0]])
LABELS = np.tile(np.repeat([2, 1, 0], [5, 10, 15]), 6)
VALUES = np.random.default_rng(1).normal(LEVELS[LABELS], 3).T


@pytest.fixture(scope="module")
def fit():
    return fit_ims_var(VALUES)


def test_known_regimes_are_recovered(fit):
    found = fit.regimes
    assert found.labels == tuple(LABELS)
    assert np.array([each.mean for each in found.regimes]) == pytest.approx(LEVELS, abs=2)
    assert [each.usual_length for each in found.regimes] == [15, 10, 5]
    assert [each.share for each in found.regimes] == pytest.approx([1 / 2, 1 / 3, 1 / 6])
    assert found.regimes[0].probability_now > 0.99
    assert Regimes.model_validate_json(found.model_dump_json()) == found
    assert fit.convergence.converged
    assert not fit.cautions


def test_scenarios_leave_a_regime_as_often_as_the_history_did(fit):
    leaving = np.mean(fit.scenarios(1, 1, range(5000))[:, 0, 0] > 40)
    assert leaving == pytest.approx(5 / 90, abs=0.02)


def test_one_autoregression_gives_the_least_squares_forecast():
    sigma = np.array([[4.0, 3.0], [3.0, 9.0]])
    errors = np.random.default_rng(2).multivariate_normal([0, 0], sigma, 1000).T
    values = 100 + signal.lfilter([1], [1, -0.8], errors)
    found = fit_ims_var(values, sweeps=200, doublings=0, order=1)
    assert max(each.share for each in found.regimes.regimes) > 0.95
    paths = found.scenarios(2, 1, range(4000))
    regressors = np.vstack([np.ones(999), values[:, :-1]])
    phi = np.linalg.lstsq(regressors.T, values[:, 1:].T)[0].T
    first = phi @ [1, *values[:, -1]]
    expected = np.column_stack([first, phi @ [1, *first]])
    assert paths.mean(axis=0) == pytest.approx(expected, abs=0.3)
    assert np.cov(paths[:, :, 0].T) == pytest.approx(sigma, rel=0.25)


def test_a_second_lag_is_followed():
    errors = np.random.default_rng(3).normal(size=(1, 400))
    values = 50 + signal.lfilter([1], [1, 0, -0.9], errors)
    found = fit_ims_var(values, most_regimes=1, order=2, **QUICK)
    paths = found.following(np.array([[50.0, 54.0, 46.0]])).scenarios(4, 1, range(2000))
    assert paths.mean(axis=0)[0] == pytest.approx([53.6, 46.4, 53.2, 46.8], abs=0.7)


def test_rare_orders_keep_their_mean_and_their_zeros():
    generator = np.random.default_rng(4)
    values = generator.gamma(4, 5, (2, 300)) * (generator.random((2, 300)) < 0.1)
    paths = fit_ims_var(values, sweeps=200, doublings=0).scenarios(20, 1, range(1000))
    # Taken as exact values, the zeros would raise the mean by about 80%.
    assert paths.mean() == pytest.approx(values.mean(), rel=0.25)
    assert np.mean(paths == 0) == pytest.approx(np.mean(values == 0), abs=0.04)


def test_following_moves_to_the_regime_of_the_new_periods(fit):
    longer = np.hstack([VALUES, LEVELS[[0, 2, 2]].T])
    followed = fit.following(longer)
    assert followed.regimes.labels[-3:] == (0, 2, 2)
    assert followed.posterior.equations is fit.posterior.equations
    paths = followed.scenarios(1, 1, range(500))
    assert np.median(paths[:, :, 0], axis=0) == pytest.approx(LEVELS[2], abs=5)
    in_steps = fit.following(longer[:, :-2]).following(longer)
    from_the_start = fit.following(longer[:, 1:])
    for other in (in_steps, from_the_start):
        assert other.posterior.now == pytest.approx(followed.posterior.now, abs=1e-9)


def test_a_path_depends_only_on_its_seed_and_replication(fit):
    paths = fit.scenarios(8, 5, range(40))
    assert np.array_equal(fit.scenarios(3, 5, range(32, 40)), paths[32:, :, :3])
    assert not np.array_equal(fit.scenarios(8, 6, range(40)), paths)


def test_a_fit_depends_on_its_seed_and_not_on_the_unit():
    def paths(unit, seed):
        found = fit_ims_var(VALUES * unit, seed=seed, **QUICK)
        return found.scenarios(3, 1, range(10)) / unit

    assert np.array_equal(paths(2.0**40, 1), paths(1, 1))
    assert not np.array_equal(paths(1, 2), paths(1, 1))


@settings(max_examples=40, deadline=None, derandomize=True)
@given(
    arrays(
        float,
        st.tuples(st.integers(1, 6), st.integers(8, 16)),
        elements=st.just(0.0) | st.floats(1e-6, 1e12),
    )
)
def test_any_history_gives_bounded_demand(values):
    found = fit_ims_var(values[:, :-4], **QUICK)
    for each in (found, found.following(values)):
        paths = each.scenarios(50, 1, range(20))
        assert np.all((paths >= 0) & (paths <= 4.001 * each.values.max(axis=1)[:, None]))
        assert sum(regime.probability_now for regime in each.regimes.regimes) == pytest.approx(1)


def test_intervals_from_ten_periods_are_wide_enough():
    generator, covered = np.random.default_rng(5), []
    for _ in range(30):
        values = generator.normal(100, 10, (5, 11))
        paths = fit_ims_var(values[:, :10], sweeps=100, doublings=0).scenarios(1, 1, range(400))
        low, high = np.quantile(paths[:, :, 0], [0.05, 0.95], axis=0)
        covered += list((low <= values[:, 10]) & (values[:, 10] <= high))
    assert np.mean(covered) == pytest.approx(0.9, abs=3 * np.sqrt(0.09 / len(covered)))


def test_chains_that_disagree_run_longer_and_then_caution():
    found = fit_ims_var(clinical_demand(200).values, sweeps=20, doublings=1)
    assert found.convergence.sweeps == 40
    assert not found.convergence.converged
    assert "did not settle" in found.cautions[0]
    assert len(found.posterior.now) == 200


def test_progress_rises_to_the_end_and_can_cancel():
    fractions = []
    fit_ims_var(VALUES, progress=Progress(lambda done, _: fractions.append(done)), sweeps=40)
    assert fractions == sorted(fractions)
    assert fractions[-1] == 1
    progress = Progress(lambda done, _: progress.cancel())
    with pytest.raises(Cancelled):
        fit_ims_var(VALUES, progress=progress)


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([[1, 2, 3]], {}, "at least 4 periods, not 3"),
        ([1, 2, 3, 4], {}, "a row for each product"),
        ([[1, 2, np.nan, 4]], {}, "product 1, period 3"),
        ([[1, -2, 3, 4]], {}, "0 or more, not -2"),
        ([[1, 2, 3, 4]], {"chains": 1}, "chains"),
        ([[1, 2, 3, 4]], {"sweep": 100}, "sweep"),
        ([[1, 2, 3, 4]], {"seed": -1}, "seed"),
    ],
)
def test_bad_input_is_refused(values, options, message):
    with pytest.raises(InputError, match=message):
        fit_ims_var(values, **options)


def test_following_needs_the_same_products(fit):
    with pytest.raises(InputError, match="of 2 products, not of 1"):
        fit.following(VALUES[:1])
