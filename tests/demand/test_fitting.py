import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.linalg import solve_toeplitz

from engine.demand.composite import CEILING
from engine.demand.fit import MODELS
from engine.demand.fitting import fit_demand
from engine.demand.history import History, Series
from engine.demand.period import DAY, MONTH, WEEK
from engine.demand.series.ar import fit_ar
from engine.errors import InputError
from tests.demand.histories import ar_garch_series, history_of, noise

FITTED = MODELS[1:]
STEADY = 50 + 5 * noise(60)
SHAPES = {
    "noise": lambda time, chance: chance,
    "constant": lambda time, chance: 1 + 0 * time,
    "zero": lambda time, chance: 0 * time,
    "line": lambda time, chance: time,
    "decline": lambda time, chance: (1 - time) * (1 + chance / 9),
    "growth": lambda time, chance: np.exp(20 * (time - 1)),
    "spike": lambda time, chance: np.where(chance == chance.max(), 1e6, chance),
    "last spike": lambda time, chance: np.where(time == 1, 1e6, 1),
    "sparse": lambda time, chance: chance * (chance > 0.85),
    "late": lambda time, chance: chance * (time > 0.6),
    "ended": lambda time, chance: chance * (time < 0.6),
    "flip": lambda time, chance: np.arange(len(time)) % 2,
    "step": lambda time, chance: 1.0 + (time > 0.5),
    "wild": lambda time, chance: 1 / chance**3,
}


@st.composite
def awkward_histories(draw):
    count = draw(st.sampled_from([3, 5, 12, 13, 25, 40, 90]))
    series = []
    for name in "AB":
        shape = SHAPES[draw(st.sampled_from(list(SHAPES)))]
        chance = np.random.default_rng(draw(st.integers(0, 99))).random(count)
        size = draw(st.sampled_from([1e-40, 1e-3, 7.0, 1e40]))
        values = size * shape(np.linspace(0, 1, count), chance)
        life = draw(st.sampled_from([(0, count)] * 3 + [(count // 2, count), (0, count - 1)]))
        values[: life[0]] = values[life[1] :] = 0
        own = draw(st.sampled_from([[], [], [*values, size], [None] * count + [0.0]]))
        series.append(Series(product=name, values=values.tolist(), life=life, own_forecast=own))
    return History(series=series, period=draw(st.sampled_from([None, DAY, WEEK, MONTH])))


@pytest.mark.parametrize("model", MODELS)
def test_no_history_gives_nan_negative_demand_or_an_explosion(model):
    @settings(max_examples=8 if model == "ims-var" else 30, derandomize=True, deadline=None)
    @given(awkward_histories())
    def check(history):
        fit = fit_demand(history, model)
        longer = np.hstack([history.values, history.values[:, :3]])
        for known in fit, fit.following(longer):
            paths = known.scenarios(500, 1, range(8))
            assert (paths >= 0).all()
            for series, own in zip(history.series, paths.swapaxes(0, 1), strict=True):
                most = max([*series.values, *filter(None, series.own_forecast)])
                assert own.max() <= 6 * CEILING * most

    check()


@pytest.mark.parametrize("model", MODELS)
def test_a_path_depends_only_on_its_seed_and_number(model):
    sparse = np.where(noise(60) > 1, 9, 0)
    fit = fit_demand(history_of(STEADY, sparse, [3] * 60), model)
    paths = fit.scenarios(40, 7, range(10))
    assert np.array_equal(fit.scenarios(5, 7, range(4, 9)), paths[4:9, :, :5])
    assert not np.array_equal(fit.scenarios(40, 8, range(10)), paths)
    assert np.array_equal(
        fit.following(np.array([STEADY, sparse, [3] * 60])).scenarios(40, 7, range(10)), paths
    )


@pytest.mark.parametrize("model", FITTED)
@pytest.mark.parametrize(
    ("values", "life", "words", "median"),
    [
        ([8, 12, 10, 9, 11], None, "too short", 10),
        ([0.3] * 30, None, "constant", 0.3),
        ([0] * 30, None, "all zeros", 0),
        ([0, 0, 0, 7, 0, 0, 0, 0, 0, 4] * 3, None, "mostly zero", 0),
        ([*STEADY, 0], (0, 60), "stops early", 0),
        ([*STEADY, *[0] * 12], None, "run of zeros", 0),
        ([*[0] * 99, *STEADY], None, "since demand began", 50),
        ([*STEADY[:30], 1e7, *STEADY[30:]], None, "one-off", 50),
    ],
)
def test_a_poor_series_is_forecast_sensibly_with_a_note(model, values, life, words, median):
    fit = fit_demand(history_of(values, life=life), model)
    assert any(words in note and '"P1"' in note for note in fit.notes + fit.cautions)
    assert np.median(fit.scenarios(10, 1, range(200))) == pytest.approx(median, rel=0.06)


@pytest.mark.parametrize("model", ["ar", "ar-garch"])
@pytest.mark.parametrize("unit", [1e-50, 1e9])
def test_the_unit_does_not_matter(model, unit):
    plain, scaled = (fit_demand(history_of(STEADY * each), model) for each in (1, unit))
    paths = scaled.scenarios(5, 1, range(9)) / unit
    assert paths == pytest.approx(plain.scenarios(5, 1, range(9)), rel=1e-4)


def test_a_late_product_does_not_cost_the_others_their_history():
    fit = fit_demand(history_of(STEADY, np.where(np.arange(60) < 40, 0, STEADY)), "ims-var")
    assert (fit.joint.rows, fit.joint.first) == ((0,), 0)
    assert np.median(fit.scenarios(3, 1, range(200))[:, 1]) == pytest.approx(50, abs=4)


def test_sparse_demand_keeps_its_mean():
    values = np.where(np.random.default_rng(3).random(400) < 0.2, 30, 0)
    paths = fit_demand(history_of(values), "ar-garch").scenarios(20, 1, range(2000))
    assert paths.mean() == pytest.approx(6, abs=3 * 30 * (0.16 / 400) ** 0.5)


@pytest.mark.parametrize(
    ("values", "model", "words"),
    [
        ([4, 5], "ar", "too short"),
        ([1, 2, 1e300], "ar", "too large"),
        ([1, 2, 1e-300], "ar", "too small"),
        ([1, 2, 3], "garch", 'did you mean "ar-garch"'),
    ],
)
def test_refusals(values, model, words):
    with pytest.raises(InputError, match=words):
        fit_demand(history_of(values), model)


def test_the_ar_order_has_the_least_aic():
    values = np.convolve(noise(300), [1, 0.8, 0.5], "valid")
    count, centred = len(values), values - values.mean()
    covariances = np.correlate(centred, centred, "full")[count - 1 :] / count
    fits = [solve_toeplitz(covariances[:lags], covariances[1 : lags + 1]) for lags in range(1, 25)]

    def aic(terms):
        variance = covariances[0] - terms @ covariances[1 : len(terms) + 1]
        return count * np.log(variance) + 2 * len(terms)

    assert fit_ar(values).terms.coefficients == pytest.approx(min(fits, key=aic))


def test_ar_forecasts_have_the_textbook_mean_and_variance():
    values = 100 + ar_garch_series(3000, 0.7, 9.0, seed=2)[0]
    paths = fit_demand(history_of(values), "ar").scenarios(4, 1, range(5000))[:, 0]
    fading = 0.7 ** np.arange(1, 5)
    assert paths.mean(axis=0) == pytest.approx(100 + fading * (values[-1] - 100), abs=0.6)
    assert paths.var(axis=0) == pytest.approx(9 * (1 - fading**2) / 0.51, rel=0.12)


def test_the_naive_forecast_spreads_like_a_random_walk_around_the_last_value():
    values = 1000 + noise(3000).cumsum()
    paths = fit_demand(history_of(values), "naive").scenarios(4, 1, range(5000))[:, 0]
    assert paths.mean(axis=0) == pytest.approx(values[-1], abs=0.1)
    assert paths.var(axis=0) == pytest.approx([1, 2, 3, 4], rel=0.15)
