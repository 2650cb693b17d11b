"""Each step of the sampler against a closed form, brute force or scipy."""

from itertools import product

import numpy as np
import pytest
from scipy import signal, special, stats

from engine.demand.ims_var.convergence import split_diagnostics
from engine.demand.ims_var.equations import Prior, draw_equations
from engine.demand.ims_var.paths import MOST_GROWTH, damp_explosive
from engine.demand.ims_var.switching import (
    draw_transitions,
    filter_forward,
    log_densities,
    sample_backward,
)
from engine.demand.ims_var.variates import new_cursor, next_gamma
from engine.demand.ims_var.zeros import censored_densities, draw_censored

PHI = np.array([[0.3, 0.5, -0.2], [-1.0, 0.1, 0.4]])
SIGMA = np.array([[1.0, 0.6], [0.6, 2.0]])


def equations_of(phi, sigma=SIGMA):
    whitener = np.linalg.inv(np.linalg.cholesky(sigma))
    return np.hstack([-whitener @ phi, whitener])


def parameters_of(equations):
    root = np.linalg.inv(equations[..., -2:])
    return -root @ equations[..., :-2], root @ root.swapaxes(-1, -2)


def assert_mean(draws, expected):
    draws = np.asarray(draws, float)
    error = draws.std(axis=0) / np.sqrt(len(draws))
    assert np.all(np.abs(draws.mean(axis=0) - expected) <= 4 * error)


@pytest.mark.parametrize("shape", [0.125, 1.0, 7.5])
def test_gamma_variates(shape):
    cursor = new_cursor(1)
    draws = [next_gamma(cursor, shape) for _ in range(10_000)]
    assert stats.kstest(draws, stats.gamma(shape).cdf).pvalue > 0.001


def test_a_regime_is_drawn_from_the_papers_normal_inverse_wishart():
    rows = np.random.default_rng(1).normal(size=(20, 5))
    rows[:, 0] = 1
    states = np.arange(20, dtype=np.int8) % 2
    prior = Prior(np.array([0.5, 3.0, 6.0]), np.array([1.0, 2.0]), 5.0, np.array([0.7, -0.4]))
    draws, cursor = np.empty((20_000, 2, 5)), new_cursor(2)
    for draw in draws:
        draw_equations(rows, states, 1, prior, cursor, np.empty((5, 5)), draw)
    phi, sigma = parameters_of(draws)

    x, y, precision = rows[1::2, :3], rows[1::2, 3:], np.diag(prior.precision)
    mean = np.array([[0, 0.7, 0], [0, 0, -0.4]])
    a = x.T @ x + precision
    d = (y.T @ x + mean @ precision) @ np.linalg.inv(a)
    errors = y - x @ d.T
    c = np.diag(prior.scatter) + errors.T @ errors + (d - mean) @ precision @ (d - mean).T
    expected = stats.invwishart(5 + 10, c).mean()
    assert_mean(sigma, expected)
    assert_mean(phi, d)
    away = (phi - d).reshape(-1, 6)
    assert_mean(away[:, :, None] * away[:, None], np.kron(expected, np.linalg.inv(a)))


def test_densities_are_multivariate_normal():
    rows, densities = np.random.default_rng(2).normal(size=(6, 5)), np.empty((1, 6))
    log_densities(rows.T.copy(), equations_of(PHI)[None], np.empty(6), densities)
    errors = rows[:, 3:] - rows[:, :3] @ PHI.T
    assert densities[0] == pytest.approx(stats.multivariate_normal(cov=SIGMA).logpdf(errors))


def test_filtering_and_sampling_agree_with_every_path_enumerated():
    generator = np.random.default_rng(3)
    densities, transitions = generator.normal(size=(3, 4)), generator.dirichlet([3] * 3, 3)
    first, filtered = np.array([0.5, 0.2, 0.3]), np.empty((4, 3))
    paths = np.array(list(product(range(3), repeat=4)))
    joint = first[paths[:, 0]] * transitions[paths[:, :-1], paths[:, 1:]].prod(axis=1)
    joint *= np.exp(densities[paths, range(4)].sum(axis=1))

    likelihood = filter_forward(densities, transitions, first, filtered)
    assert likelihood == pytest.approx(np.log(joint.sum()))
    assert filtered[-1] == pytest.approx(np.bincount(paths[:, -1], joint) / joint.sum())

    draws, cursor = np.empty((40_000, 4), np.int8), new_cursor(3)
    for states in draws:
        sample_backward(filtered, transitions, cursor, np.empty(3), states)
    counts = np.bincount(draws @ [27, 9, 3, 1], minlength=81)
    assert stats.chisquare(counts, joint / joint.sum() * len(draws)).pvalue > 0.001


@pytest.mark.parametrize("stickiness", [0.0, 3.0])
def test_table_counts_give_the_posterior_found_by_quadrature(stickiness):
    states = np.array([0] * 20 + [1, 0, 0, 0, 1, 1, 0], np.int8)
    moves = np.zeros((2, 2))
    np.add.at(moves, (states[:-1], states[1:]), 1)
    grid = stats.beta(0.5, 0.5).ppf((np.arange(2000) + 0.5) / 2000)
    prior = 2 * np.column_stack([grid, 1 - grid])[:, None] + stickiness * np.eye(2)
    weights = grid * special.poch(prior, moves).prod(axis=(1, 2))
    leaving = (prior + moves)[:, 1, 0] / (prior + moves)[:, 1].sum(axis=1)

    cursor, popularity, transitions = new_cursor(4), np.full(2, 0.5), np.empty((2, 2))
    draws = np.empty((30_000, 2))
    for draw in draws:
        settings = (1.0, 2.0, stickiness)
        draw_transitions(states, settings, cursor, np.empty(2), popularity, transitions)
        draw[:] = popularity[0], transitions[1, 0]
    batches = draws.reshape(100, -1, 2).mean(axis=1)
    assert_mean(batches, np.average([grid, leaving], axis=1, weights=weights))


def first_given_second(row):
    mean = PHI @ row[:3]
    slope = SIGMA[0, 1] / SIGMA[1, 1]
    return mean[0] + slope * (row[4] - mean[1]), np.sqrt(SIGMA[0, 0] - slope * SIGMA[0, 1])


@pytest.mark.parametrize("floor", [-4.0, 0.0, 1.5])
def test_the_value_behind_a_zero_is_a_truncated_normal(floor):
    row, cursor, draws = np.array([1, 0.5, -1, floor, 0.8]), new_cursor(5), []
    fixed = equations_of(PHI), np.array([True, False]), np.full(2, floor)
    for _ in range(5000):
        draw_censored(*fixed, cursor, np.empty(2), row)
        draws.append(row[3])
    mean, spread = first_given_second(row)
    expected = stats.truncnorm(-np.inf, (floor - mean) / spread, mean, spread)
    assert stats.kstest(draws, expected.cdf).pvalue > 0.001


def censored_density(row, places):
    size, density = len(places) + 1, np.empty(1)
    scratch = np.empty((size, 2)), np.empty((size, size))
    censored_densities(equations_of(PHI)[None], row, np.array(places), *scratch, density)
    return density[0]


@pytest.mark.parametrize("floor", [-40.0, -1.0, 2.0])
def test_one_zero_is_integrated_out_exactly(floor):
    row = np.array([1, 0.5, -1, floor, 0.8])
    seen = stats.norm.logpdf(0.8, PHI[1] @ row[:3], np.sqrt(SIGMA[1, 1]))
    expected = seen + stats.norm.logcdf(floor, *first_given_second(row))
    assert censored_density(row, [3]) == pytest.approx(expected)


def test_two_zeros_are_integrated_out_nearly():
    row = np.array([1, 0.5, -1, -0.5, -1.0])
    expected = stats.multivariate_normal(PHI @ row[:3], SIGMA, seed=1).logcdf(row[3:])
    assert censored_density(row, [3, 4]) == pytest.approx(expected, abs=0.1)


def test_only_an_explosive_regime_is_damped_and_it_keeps_its_level():
    explosive = np.array([[0.3, 1.1, 0.4], [-1.0, -0.3, 1.0]])
    equations = np.array([[equations_of(PHI), equations_of(explosive)]])
    rows = np.array([[1.0, 2, 3, 0, 0], [1, 4, 1, 0, 0]])
    damp_explosive(equations, np.ones((1, 2), np.int8), rows)
    (calm, damped), _ = parameters_of(equations[0])
    assert calm == pytest.approx(PHI)
    assert np.abs(np.linalg.eigvals(damped[:, 1:])).max() == pytest.approx(MOST_GROWTH, abs=0.004)
    assert damped @ [1, 3, 2] == pytest.approx(explosive @ [1, 3, 2])


def test_diagnostics_know_an_autoregression_and_a_stray_chain():
    trace = signal.lfilter([1], [1, -0.6], np.random.default_rng(6).normal(size=(4, 5000)))
    r_hat, size = split_diagnostics(trace)
    assert r_hat < 1.01
    assert size == pytest.approx(trace.size * 0.4 / 1.6, rel=0.15)
    trace[0] += 2
    r_hat, size = split_diagnostics(trace)
    assert r_hat > 1.1
    assert size < 100
