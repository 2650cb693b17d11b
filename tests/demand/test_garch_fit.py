from pathlib import Path

import numpy as np
import pytest
from scipy.stats import norm

from engine.demand.fitting import fit_demand
from engine.demand.period import DAY, MONTH
from engine.demand.series.garch import fit_garch
from tests.demand.histories import ar_garch_series, history_of, noise

BENCHMARK = Path(__file__).parents[3] / "shared" / "data" / "demand" / "garch_dem2gbp.csv.gz"


def fitted(*rows, **settings):
    return fit_demand(history_of(*rows, **settings), "ar-garch")


def paths_of(fit, periods, count=4000):
    return fit.scenarios(periods, 1, range(count))[:, 0]


@pytest.mark.skipif(not BENCHMARK.exists(), reason="the public data is absent")
def test_the_published_benchmark_is_met():
    terms = fit_garch(np.loadtxt(BENCHMARK, skiprows=1), ar=False)
    published = -0.00619041, 0.0107613, 0.153134, 0.805974
    assert (terms.mean, *terms[3:]) == pytest.approx(published, rel=2e-5)


def test_no_small_step_raises_the_likelihood():
    series = ar_garch_series(600, 0.5, 1.0, 0.2, 0.6)[0]

    def likelihood(mean, ar, _, omega, alpha, beta):
        errors = series - mean - ar * np.append(0, series[:-1] - mean)
        variances = [omega + (alpha + beta) * np.mean(errors**2)]
        for error in errors[:-1]:
            variances.append(omega + alpha * error**2 + beta * variances[-1])
        return norm.logpdf(errors, scale=np.sqrt(variances)).sum()

    best = np.array(fit_garch(series))
    steps = 1e-3 * np.vstack([np.eye(6), -np.eye(6)])
    assert max(likelihood(*best + step) for step in steps) <= likelihood(*best)


def test_a_known_process_is_recovered_and_forecast():
    series, variance = ar_garch_series(4000, 0.6, 4.0, 0.15, 0.7)
    fit = fitted(200 + series)
    terms = fit.ar_garch["P1"]
    # Three standard errors, which are about 0.013, 0.018 and 0.04.
    assert terms.ar == pytest.approx(0.6, abs=0.04)
    assert terms.alpha == pytest.approx(0.15, abs=0.055)
    assert terms.beta == pytest.approx(0.7, abs=0.12)
    assert terms.omega / (1 - terms.alpha - terms.beta) == pytest.approx(4 / 0.15, rel=0.15)
    first = paths_of(fit, 1)
    assert first.mean() == pytest.approx(200 + 0.6 * series[-1], abs=0.5)
    assert first.std() == pytest.approx(variance**0.5, rel=0.15)


def test_ranges_hold_on_short_histories_of_a_known_process():
    rows = [100 + ar_garch_series(50, 0.6, 25.0, seed=seed)[0] for seed in range(40)]
    low, high = np.quantile(fitted(*rows).scenarios(1, 1, range(1000))[..., 0], [0.05, 0.95], 0)
    truth = norm(100 + 0.6 * (np.array(rows)[:, -1] - 100), 5)
    held = truth.cdf(high) - truth.cdf(low)
    assert held.mean() == pytest.approx(0.9, abs=3 * held.std() / 40**0.5)


def test_the_forecast_lies_around_the_planners_own():
    own = 300 + 80 * noise(203, seed=1)
    actual = own[:200] + 10 + ar_garch_series(200, 0.0, 4.0)[0]
    figures = own.tolist()
    figures[50] = figures[201] = None
    fit = fitted(actual, own=figures)
    paths = paths_of(fit, 5)
    assert paths.mean(axis=0)[[0, 2]] == pytest.approx(own[[200, 202]] + 10, abs=1)
    assert paths.std(axis=0)[[0, 2]] == pytest.approx(2, rel=0.2)
    assert (paths.std(axis=0)[[1, 3, 4]] > 60).all()
    assert fit.ar_garch["P1"].omega == pytest.approx(4, rel=0.3)
    assert any("errors of your own forecast" in note for note in fit.notes)


def test_an_own_forecast_with_no_past_is_only_the_centre():
    paths = paths_of(fitted(50 + 5 * noise(100), own=[None] * 100 + [900]), 1)
    assert (paths.mean(), paths.std()) == pytest.approx((900, 5), abs=1.5)


def test_a_new_product_follows_the_planners_forecast():
    paths = paths_of(fitted([11, 19, 32, 38], own=[10, 20, 30, 40, 500]), 2)
    assert np.median(paths, axis=0) == pytest.approx([500, 25], abs=1.5)


def test_a_week_with_a_day_off_goes_on_in_step():
    week = np.resize([100, 60, 60, 60, 20, 0, 0], 150)
    values = week * (1 + 0.1 * noise(150))
    fit = fitted(values[:140], period=DAY).following(values[None, :143])
    assert paths_of(fit, 7).mean(axis=0) == pytest.approx(week[143:], rel=0.08)


def test_orders_on_one_day_a_week_stay_on_it():
    values = np.resize([0, 0, 50, 0, 0, 0, 0], 140) * (1 + 0.1 * noise(140))
    means = paths_of(fitted(values, period=DAY), 7).mean(axis=0)
    assert means == pytest.approx([0, 0, 50, 0, 0, 0, 0], rel=0.1)


def test_an_off_season_is_not_taken_for_the_end():
    values = np.resize([40.0] * 6 + [0] * 6, 72) * (1 + 0.1 * noise(72))
    means = paths_of(fitted(values, period=MONTH), 12).mean(axis=0)
    assert means == pytest.approx([40] * 6 + [0] * 6, abs=6)


def test_a_new_level_is_kept():
    fit = fitted(np.repeat([50, 90], [80, 30]) + 4 * noise(110))
    assert np.median(paths_of(fit, 20)[:, -1]) == pytest.approx(90, abs=3)
    assert any("new level in period 81" in note for note in fit.notes)


def test_a_trend_goes_on_but_fades():
    median = np.median(paths_of(fitted(20 + 2 * np.arange(60) + noise(60)), 500, 200), axis=0)
    assert median[2] == pytest.approx(20 + 2 * 62, abs=2)
    assert median[-1] < 20 + 2 * 120


def test_products_that_moved_together_go_on_doing_so():
    shared = noise(300, seed=5)
    rows = [100 + 4 * shared + 3 * noise(300, seed) for seed in (1, 2)]
    paths = fitted(*rows).scenarios(1, 1, range(4000))[..., 0]
    assert np.corrcoef(paths.T)[0, 1] == pytest.approx(np.corrcoef(rows)[0, 1], abs=0.05)
