"""The parts of the method, each against an independent reference."""

import numpy as np
import pytest
from scipy import signal, stats
from statsmodels.distributions.discrete import genpoisson_p
from statsmodels.regression.linear_model import OLS, yule_walker
from statsmodels.tsa.stattools import acovf, pacf

from engine.des.model import Simulation
from engine.metamodel.moments.characteristics import MOST_ORDER, ProductSums, SeriesMoments
from engine.metamodel.moments.design import ordered_levels, replications_for, settling_time
from engine.metamodel.moments.elimination import eliminate
from engine.metamodel.moments.generalised_poisson import tabulate
from engine.metamodel.moments.identification import identify
from engine.metamodel.moments.memory import Memory
from engine.metamodel.moments.recursion import Anchors, Recursion
from engine.metamodel.moments.refinement import Target, multi_step_error, refine
from engine.metamodel.moments.series import fit_pair
from engine.metamodel.moments.timeline import releases_by_step, warm_up_steps
from engine.metamodel.moments.variables import Scales, candidate_terms, variance_of
from engine.metamodel.moments.yule_walker import AR, INAR, fit_autoregression
from engine.progress import Progress
from tests.builders import build_study, product, station
from tests.metamodel.moments.known import pair, series

SCALES = Scales(rate=1, queue=3, spread=2, raw_steps=1.5)


def autoregressive(*alpha, size=40_000):
    noise = np.random.default_rng(1).normal(size=size)
    return signal.lfilter([1], [1, *np.negative(alpha)], noise)


def identified(values):
    steady = SeriesMoments(np.array([values.mean()]), acovf(values, nlag=MOST_ORDER)[None])
    return identify(steady, len(values), values[None, ::80])


def counts(alpha, thin, mean):
    random, values = np.random.default_rng(2), [0]
    for innovation in random.poisson(mean, 40_000):
        values.append(thin(random, values[-1], alpha) + innovation)
    return np.array(values, float)


def test_moments_from_paths_agree_with_numpy():
    wip, output = np.random.default_rng(0).poisson(4, (2, 9, 50)).cumsum(axis=1)
    sums = ProductSums(9, 2)
    for part in (slice(20), slice(20, 50)):
        sums.add(wip[:, part], output[:, part])
    moments = sums.characteristics()
    assert moments.output.mean == pytest.approx(output.mean(axis=1))
    assert moments.wip.covariance[5] == pytest.approx(np.cov(wip)[5, [5, 4, 3]])
    assert moments.wip.change_variance(2)[5] == pytest.approx(np.var(wip[5] - wip[3], ddof=1))
    assert moments.cross[7] == pytest.approx(np.cov(wip[7], output[7])[0, 1])
    assert moments.releases[3] == pytest.approx((wip[3] - wip[2] + output[3]).mean())


def test_the_levels_are_the_papers_in_the_papers_order():
    assert ordered_levels() == pytest.approx([0.71, 0.50, 0.92, 0.61, 0.82], abs=0.0051)


def test_the_pilot_gives_the_settling_time_and_the_replications():
    steps = np.arange(1, 401)
    rising = series(10 * (1 - np.exp(-steps / 20)), np.full(400, 25.0), [0])
    # 1 - exp(-t / 20) passes 99% at t = 92.1.
    assert settling_time(pair(rising, rising, 0), 10**6) == 93
    growing = series(steps / 10, np.full(400, 25.0), [0])
    assert settling_time(pair(growing, growing, 0), 10**6) is None
    peaked = series([5, 8, 20], np.array([1.0, 16.0, 9.0]), [0])
    assert replications_for(pair(peaked, peaked, 0), 0.03) == 278  # (4 / (8 x 0.03))^2


@pytest.mark.parametrize("warm_up_days", [0, 0.3, 2])
def test_even_releases_by_step_are_the_simulations(warm_up_days):
    lots = product(demand=[7.3, 0, 30.5], warm_up_lots_per_period=11)
    # No lot ever leaves, so WIP counts the releases.
    study = build_study(
        [station(minutes=1e6)], [lots], step_hours=3, warm_up_days=warm_up_days, releases="even"
    )
    wip = Simulation().sampler(study, 1, range(1))(study.mean_demand(), Progress()).wip[:, 0, 0]
    released = releases_by_step(study.horizon, 11, study.mean_demand()[0]).cumsum()
    assert released[warm_up_steps(study.horizon) :].tolist() == wip.tolist()


def test_elimination_keeps_the_true_terms_and_agrees_with_a_plain_fit():
    random = np.random.default_rng(4)
    terms = random.normal(size=(300, 8))
    terms[:, 7] = terms[:, 0] + terms[:, 2]
    target = 2 * terms[:, 1] - 0.3 * terms[:, 4] + random.normal(size=300)
    expected = list(range(7))
    while (fit := OLS(target, terms[:, expected]).fit()).pvalues.max() > 0.05:
        del expected[fit.pvalues.argmax()]
    kept, coefficients = eliminate(terms, target, Progress())
    assert kept.tolist() == expected == [1, 4]
    assert coefficients == pytest.approx(fit.params)


def linear_recursion(output, spread):
    factors = np.vstack([candidate_terms(1)] * 2)
    return Recursion(SCALES.packed(), factors, np.array([*output, *spread], float), 7)


def test_refining_recovers_known_equations_from_a_start_that_runs_away():
    true = linear_recursion([1.2, -0.1, 0.2, 0, 0.1, 0, 0], [0.1, -0.6, 0, 0.3, 0, 0, 0])
    targets = []
    for loads in np.random.default_rng(6).uniform(0.2, 1.4, (6, 10)):
        wip, spread, output, _ = true.run(SCALES.inputs(releases := loads.repeat(12)))[1:].T
        moments = pair(series(wip, variance_of(spread), [0]), series(output, output, [0]), 0)
        targets.append(Target(moments._replace(releases=releases), SCALES))
    found = linear_recursion([0.1, 0, 0, 0, 0, 0, 0], [0.5, 0.5, 0, 0, 0, 0, 0])
    assert multi_step_error(found, targets) > 5
    for stretches in (36, 6, 1):
        found = refine(found, targets, 1e-12, Progress(), stretches)
    assert found.coefficients == pytest.approx(true.coefficients, abs=1e-4)


@pytest.mark.parametrize("every", [7, 100])
def test_the_recursions_slopes_agree_with_finite_differences(every):
    random = np.random.default_rng(5)
    recursion = linear_recursion([0.9, 0, 0.1, -0.3, 0.2, 0, 0], [0.1, -0.6, 0, 0.3, 0, 0, 0])
    inputs, coefficients = SCALES.inputs(random.uniform(0.2, 1.2, 60)), recursion.coefficients
    anchors = Anchors(random.uniform(0, 0.1, (61, 4)), every)
    states = recursion.run(inputs, anchors)
    assert states[:, 3].any(), "output must meet a bound somewhere"
    slopes = recursion.slopes(inputs, states, 5, anchors)
    for term, nudge in enumerate(1e-7 * np.eye(14)):
        moved = recursion._replace(coefficients=coefficients + nudge).run(inputs, anchors)
        assert slopes[:, :, term] == pytest.approx((moved - states)[5::5] / 1e-7, abs=1e-3)


@pytest.mark.filterwarnings("ignore:yule_walker currently returns")
def test_steady_steps_have_statsmodels_yule_walker_coefficients():
    values = autoregressive(0.7, -0.3, 0.2)
    steady = SeriesMoments(np.zeros(12), np.tile(acovf(values, nlag=3), (12, 1)))
    fitted = fit_autoregression(AR, steady)
    alpha, sigma = yule_walker(values, 3, "mle")
    assert fitted.alpha[-1] == pytest.approx(alpha)
    assert fitted.variance[-1] == pytest.approx(sigma**2)


@pytest.mark.parametrize("alpha", [(0.6,), (0.9, -0.3), (0.5, 0.2, -0.25)])
def test_the_order_comes_from_the_partial_autocorrelation(alpha):
    found = identified(values := autoregressive(*alpha))
    assert (found.family, found.order) == ("N-AR", len(alpha))
    assert found.partial_autocorrelations == pytest.approx(pacf(values, 6, "ywm")[1:], abs=1e-6)
    # Least squares is the same estimator but for the ends.
    lagged = np.column_stack([np.roll(values, lag + 1) for lag in range(len(alpha))])
    assert found.z_scores == pytest.approx(OLS(values, lagged).fit().tvalues, rel=0.01)


def test_small_counts_get_the_family_that_made_them():
    def signed(random, units, alpha):
        return np.sign(units) * (random.binomial(2 * abs(units), (1 + alpha) / 2) - abs(units))

    thinned = counts(0.4, lambda random, units, alpha: random.binomial(units, alpha), 0.5)
    assert identified(thinned).family == "N-INAR"
    assert identified(counts(-0.4, signed, 0.8)).family == "N-SINAR"


def test_a_family_that_cannot_have_the_variance_gives_way():
    # Lots that leave like clockwork: 1, 2, 1, 2, with a slip now and then.
    found = identified(1.0 + (np.random.default_rng(3).random(40_000) < 0.8).cumsum() % 2)
    assert found.family == "N-AR" and "N-SINAR" in found.reason


@pytest.mark.parametrize(("mean", "variance"), [(0.3, 0.3), (2, 7), (1, 20), (6, 3), (200, 90)])
def test_the_tables_hold_the_generalised_poisson(mean, variance):
    tables = tabulate(np.array([mean], float), np.array([variance], float))
    chances = np.diff(stats.norm.cdf(tables.thresholds), prepend=0, append=1)
    values = tables.least[0] + np.arange(len(chances))
    expected = genpoisson_p.pmf(values, mean, np.sqrt(variance / mean) - 1, 1)
    assert chances == pytest.approx(np.nan_to_num(expected), abs=1e-6)
    assert chances @ (values - mean) ** 2 == pytest.approx(variance, rel=1e-4)


def test_the_mean_is_exact_where_the_distribution_is_cut_short():
    means = np.linspace(0.05, 3, 40)
    tables = tabulate(means, means * np.maximum(1 - means / 4, 0.5) ** 2)
    for mean, start, end in zip(means, tables.starts, tables.starts[1:], strict=False):
        assert stats.norm.sf(tables.thresholds[start:end]).sum() == pytest.approx(mean, abs=1e-7)


@pytest.mark.parametrize("correlation", [-0.55, 0.3, 0.8])
def test_the_copula_agrees_with_summing_the_bivariate_normal(correlation):
    one, other = (series([mean], np.array([spread]), [0]) for mean, spread in ((1, 1.5), (3, 2.5)))
    moments = pair(one, other, correlation)
    fitted, projections = fit_pair(moments, INAR, INAR)
    assert not projections.copula
    (shared,) = fitted.correlation
    corners = np.stack(
        np.meshgrid(fitted.wip_counts.thresholds, fitted.output_counts.thresholds), 2
    )
    both_above = stats.multivariate_normal(cov=[[1, shared], [shared, 1]]).cdf(-corners)
    assert both_above.sum() - 1 * 3 == pytest.approx(moments.cross[0], abs=1e-4)


def test_memory_makes_a_value_once_and_forgets_the_least_used():
    memory, made = Memory(room=2), []
    for key in "abacab":
        assert memory.recall(key, 1, lambda key=key: made.append(key) or key.upper()) == key.upper()
    assert made == list("abcb")
