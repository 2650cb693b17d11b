import numpy as np
import pytest
from scipy.stats import multivariate_normal

from engine.stats.kriging import Kriging, fit_kriging


def covariance(left, right, variance, roughness):
    return variance * np.exp(-((left[:, None] - right) ** 2) @ roughness)


@pytest.fixture
def sample():
    generator = np.random.default_rng(1)
    points, noise = generator.random((40, 2)) * [1, 100], generator.uniform(0.01, 0.1, 40)
    responses = 5 + np.sin(5 * points[:, 0]) + (points[:, 1] / 70) ** 2
    return points, responses + generator.normal(0, np.sqrt(noise)), noise


def test_predictions_solve_the_ordinary_kriging_system(sample):
    points, responses, noise = sample
    prior, at = (2.0, np.array([3.0, 1e-4])), np.array([[0.3, 20.0], [2.0, 300.0]])
    system = np.ones((41, 41))
    system[:40, :40], system[40, 40] = covariance(points, points, *prior) + np.diag(noise), 0
    sides = np.vstack([covariance(points, at, *prior), np.ones(2)])
    solution = np.linalg.solve(system, sides)

    model = Kriging.given(*sample, *prior)
    mean, variance = model.predict(at)
    assert mean == pytest.approx(responses @ solution[:40])
    assert model.mean(at) == pytest.approx(mean)
    assert variance == pytest.approx(2 - (solution * sides).sum(axis=0), rel=1e-5)


def test_no_nearby_hyperparameters_are_likelier(sample):
    points, responses, noise = sample

    def likelihood(variance, *roughness):
        trend = Kriging.given(*sample, variance, np.array(roughness)).trend
        spread = covariance(points, points, variance, np.array(roughness)) + np.diag(noise)
        return multivariate_normal(np.full(40, trend), spread).logpdf(responses)

    model = fit_kriging(*sample)
    best = np.array([model.variance, *model.roughness])
    for step in (*np.eye(3), *-np.eye(3)):
        assert likelihood(*best * 1.5**step) < likelihood(*best)


def test_joint_draws_have_the_posteriors_moments(sample):
    model, count = fit_kriging(*sample), 20_000
    at = np.array([[0.5, 50.0], [0.5, 50.0], [1.5, 0.0]])
    draws = model.draws(at, count, np.random.default_rng(2))
    mean, variance = model.predict(at)
    assert (np.abs(draws.mean(axis=0) - mean) < 4 * np.sqrt(variance / count)).all()
    assert draws.var(axis=0) == pytest.approx(variance, rel=4 * np.sqrt(2 / count))
    assert np.corrcoef(draws.T)[0, 1] > 0.999


@pytest.mark.parametrize("nugget", [False, True])
def test_a_flat_surface_without_noise_at_repeated_points_is_fitted(nugget):
    points = np.array([[0.0, 1], [0, 1], [1, 1], [2, 1]])
    mean, variance = fit_kriging(points, np.full(4, 7.0), 0, nugget=nugget).predict(points + 0.5)
    assert mean == pytest.approx(7)
    assert variance == pytest.approx(0)
