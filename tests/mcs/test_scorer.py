import math

import numpy as np
import pytest
from scipy import stats

from engine.des.model import Simulation
from engine.errors import Cancelled, InputError
from engine.mcs.ledger import COST
from engine.mcs.scorer import PILOT_REPLICATIONS, Scorer
from engine.progress import Progress
from tests.builders import build_study, product, reference_study, station


def instant_fab(demand=(10,)):
    """Lots take no time and a day is one step, so a day's output is Poisson."""
    return build_study([station("A", 0)], [product(demand=demand)], step_hours=24)


def scorer(study, **options):
    return Scorer(study, Simulation(), **options)


def test_a_plan_without_chance_scores_as_by_hand():
    # Lots enter at 3, 9, 15 and 21 hours, and leave 4 hours later; 3 of the 4 due are on time.
    study = build_study([station("A", 240)], [product(demand=[4])], releases="even")
    [score] = scorer(study).scores([[4]], 3)
    assert score.wip_cost.value == pytest.approx((4 + 4 + 4 + 4) / 24)
    assert score.stock_cost.value == pytest.approx(2 * (17 + 11 + 5) / 24)
    assert score.cost_mean.value == pytest.approx(82 / 24)
    assert (score.fill_rate.value, score.product_fill_rates[0].value) == (0.75, 0.75)
    assert (score.model, score.replications, score.cost_sd.value) == ("des", 3, pytest.approx(0))


def test_intervals_cover_the_exact_cost_and_fill_rate():
    made, trials = stats.poisson(11), 400
    cost = made.expect(lambda lots: 2 * np.maximum(lots - 10, 0), lb=10)
    fill_rate = made.expect(lambda lots: np.minimum(lots, 10) / 10)
    study = instant_fab()
    scores = [scorer(study, seed=seed, threads=1).scores([[11]], 256)[0] for seed in range(trials)]
    for measure, truth in [("cost_mean", cost), ("fill_rate", fill_rate)]:
        estimates = [getattr(score, measure) for score in scores]
        share = np.mean([each.low <= truth <= each.high for each in estimates])
        assert share == pytest.approx(0.95, abs=4 * math.sqrt(0.95 * 0.05 / trials))


def test_fill_rate_is_a_mean_of_replications_rates_not_a_ratio_of_totals():
    noise = {"ar": 0, "omega": 100, "alpha": 0, "beta": 0}
    stocked = product(demand={"mean": [10], "ar_garch": noise}, initial_stock=5)
    [score] = scorer(build_study(products=[stocked], step_hours=24)).scores([[0]], 4000)
    sizes = np.arange(-60, 80)
    chances = np.diff(stats.norm(10, 10).cdf(np.append(sizes, 80) - 0.5))
    exact = chances @ (5 / np.maximum(sizes, 5))
    assert score.fill_rate.value == pytest.approx(exact, abs=4 * score.fill_rate.standard_error)


@pytest.mark.parametrize(("lots", "measure"), [(14, "cost_mean"), (0.5, "fill_rate")])
@pytest.mark.parametrize("precision", [0.02, 0.01])
def test_the_two_stage_choice_reaches_its_precision_and_no_more(lots, measure, precision):
    [score] = scorer(instant_fab()).scores([[lots]], precision=precision)
    estimate = getattr(score, measure)
    # The pilot's sd over mean is itself out by about 1 / sqrt(replications).
    reached = estimate.standard_error / estimate.value / precision
    assert reached == pytest.approx(1, abs=4 / math.sqrt(PILOT_REPLICATIONS))


def test_the_second_stage_carries_on_from_the_pilot():
    [chosen] = scorer(instant_fab()).scores([[14]], precision=0.02)
    [fixed] = scorer(instant_fab()).scores([[14]], chosen.replications)
    assert chosen.replications > PILOT_REPLICATIONS
    assert chosen.cost_mean.value == pytest.approx(fixed.cost_mean.value)


def test_zero_demand_and_a_plan_of_zeros_need_only_the_pilot():
    [score] = scorer(instant_fab([0])).scores([[0]])
    assert (score.cost_mean.high, score.fill_rate.low) == (0, 1)
    assert score.replications == PILOT_REPLICATIONS


def test_an_overloaded_plan_is_scored():
    study = reference_study()
    usual, flooded = scorer(study).scores([study.plans[0], [1000] * 8], 4)
    assert flooded.wip_cost.low > 100 * usual.wip_cost.value


def test_common_random_numbers_sharpen_the_difference_between_plans():
    study = reference_study()
    plans, costs = [study.mean_demand(), study.mean_demand() + 1], [[], []]
    for position, outcomes in scorer(study).outcomes(plans, range(64), Progress()):
        costs[position].extend(outcomes[COST])
    # On independent numbers the difference would vary 1.4 times as much as either cost.
    assert np.std(np.subtract(*costs)) < 0.1 * np.std(costs[0])


def test_a_score_does_not_depend_on_threads_company_or_kept_draws():
    study, plans = instant_fab([10, 12]), [[lots, 11] for lots in range(20)]
    together = scorer(study, threads=1).scores(plans, 100)
    assert scorer(study, threads=4).scores(plans, 100) == together
    keeping = scorer(study, keep_draws=True)
    assert [keeping.scores([plan], 100)[0] for plan in plans] == together
    assert scorer(study, seed=2).scores(plans, 100)[9].cost_mean != together[9].cost_mean


def test_the_reference_fab_scores_the_same_on_any_number_of_threads():
    study = reference_study()
    one, three = (scorer(study, threads=n).scores(study.plans[:2], 100) for n in (1, 3))
    assert one == three


def test_an_outlook_has_the_same_score_and_bands_that_hold_nine_runs_in_ten():
    plan, scoring = [400, 100], scorer(instant_fab([300, 300]))
    outlook = scoring.outlook(plan, 500)
    assert [outlook.score] == scoring.scores([plan], 500)
    assert outlook.days.tolist() == [1, 2]
    assert not outlook.wip.high.any()
    made, band, asked = stats.poisson([400, 500]), outlook.net_stock, np.array([300, 600])
    error = made.std() / math.sqrt(500)
    assert (abs(band.mean[-1] + asked - made.mean()) < 4 * error).all()
    # The 5% quantile of a normal sample has 2.1 times the error of its mean.
    for edge, share in [(band.low, 0.05), (band.high, 0.95)]:
        assert (abs(edge[-1] + asked - made.ppf(share)) < 4 * 2.1 * error).all()


@pytest.mark.parametrize("replications", [None, 10, 1000])
@pytest.mark.parametrize("lots", [0, 14])
def test_progress_rises_to_one(replications, lots):
    fractions = []
    progress = Progress(lambda fraction, _: fractions.append(fraction))
    scorer(instant_fab()).scores([[lots]], replications, precision=0.02, progress=progress)
    assert fractions == sorted(fractions)
    assert fractions[-1] == pytest.approx(1)


@pytest.mark.parametrize("threads", [1, 2])
def test_cancel_stops_the_scoring(threads):
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        scorer(reference_study(), threads=threads).scores([[100] * 8], 10**6, progress=progress)


@pytest.mark.parametrize("replications", [0, -5, 10**9, 2.5, "9"])
def test_a_bad_number_of_replications_is_refused(replications):
    with pytest.raises(InputError, match="number of replications"):
        scorer(instant_fab()).scores([[10]], replications)
    with pytest.raises(InputError, match="number of replications"):
        scorer(instant_fab()).outlook([10], replications)


@pytest.mark.parametrize("precision", [0, 1, float("nan")])
def test_a_bad_precision_is_refused(precision):
    with pytest.raises(InputError, match="precision"):
        scorer(instant_fab()).scores([[10]], precision=precision)
