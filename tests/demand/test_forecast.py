import numpy as np
import pytest
from scipy.stats import norm

from engine.demand.backtest import backtest, crps, recommend
from engine.demand.fit import MODELS
from engine.demand.forecast import Forecast, forecast
from engine.demand.outlook import Score
from engine.errors import Cancelled, InputError
from engine.progress import Progress
from tests.demand.histories import history_of, noise

STEADY = history_of(50 + 5 * noise(48), 20 + 3 * noise(48, seed=1))


def test_crps_is_that_of_a_normal_distribution():
    samples = norm.ppf((np.arange(2000) + 0.5) / 2000)[:, None]
    outcomes = np.array([-2.0, 0.0, 0.7])
    exact = outcomes * (2 * norm.cdf(outcomes) - 1) + 2 * norm.pdf(outcomes) - np.pi**-0.5
    assert crps(samples, outcomes) == pytest.approx(exact, abs=1e-3)


def test_on_white_noise_the_scores_are_those_of_theory():
    tested = backtest(
        history_of(*(100 + 5 * noise(200, seed) for seed in range(12))), models=["ar"]
    )
    # The best CRPS is sd / root pi, the mean change is twice that, and the naive CRPS root 2 times.
    assert tested.score("ar").crps == pytest.approx(0.5, abs=0.04)
    assert tested.score("ar").against_naive == pytest.approx(0.5**0.5, abs=0.04)
    # Estimates taken as true cost about a point, and 1,200 outcomes give an error of another.
    assert tested.score("ar").coverage == pytest.approx(0.89, abs=0.03)
    assert tested.recommended == "ar"


def test_a_trial_forecast_cannot_see_what_follows():
    values = np.repeat([50, 90], [40, 8]) + noise(48)
    tested = backtest(history_of(values), origins=[40])
    assert [each.coverage for each in tested.scores] == [0] * len(MODELS)


def test_a_late_product_is_tested_inside_its_life():
    values = np.append(np.zeros(100), 50 + noise(30))
    tested = backtest(history_of(values, life=(100, 130)), models=["ar"])
    assert tested.origins[0] == 115
    assert tested.score("ar").crps > 0


@pytest.mark.parametrize(("rival", "chosen"), [(1.03, "ims-var"), (1.2, "ar")])
def test_narrow_ranges_lose_only_to_a_close_rival(rival, chosen):
    def score(model, error, coverage):
        return Score.model_construct(model=model, crps=error, against_naive=0.7, coverage=coverage)

    assert recommend([score("ar", 1, 0.7), score("ims-var", rival, 0.9)])[0] == chosen


def test_every_model_is_compared_whatever_the_threads():
    found = forecast(STEADY, periods=200, threads=1)
    assert found.models == MODELS
    assert found.model == found.recommended != "naive"
    assert len(found.regimes["labels"]) == 48
    assert backtest(STEADY, threads=3) == found.backtest
    assert Forecast.model_validate_json(found.model_dump_json()) == found
    for fan in found.fans:
        lines = [fan.low, fan.lower_quartile, fan.median, fan.upper_quartile, fan.high]
        assert (np.diff(lines, axis=0) > 0).all()


def test_a_named_model_is_not_backtested():
    found = forecast(STEADY, periods=2, model="ar")
    assert (found.models, found.backtest) == (("ar",), None)


def test_a_history_too_short_to_test_is_still_forecast():
    found = forecast(history_of([4, 6, 5, 7]), periods=2)
    assert found.backtest is None
    assert "not compared" in found.notes[0]


@pytest.mark.parametrize("value", [0, 2.5])
def test_a_constant_history_is_forecast_exactly(value):
    found = forecast(history_of([value] * 30), periods=2)
    assert found.fan().low == found.fan().high == ((value, value),)
    assert found.backtest.score(found.model).against_naive is None


@pytest.mark.parametrize("periods", [0, 1001, 2.5, True])
def test_the_periods_are_checked(periods):
    with pytest.raises(InputError, match="from 1 to 1,000"):
        forecast(STEADY, periods=periods)


def test_it_can_be_cancelled():
    progress = Progress(on_report=lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        forecast(STEADY, periods=2, progress=progress)
