import numpy as np
import pytest
from scipy.stats import norm

import engine
from engine.errors import InputError
from engine.mcs.ledger import COST
from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.score import cvar_estimate
from tests.small_fab import small_study


def test_the_interval_of_a_cvar_covers_that_of_the_normal_distribution():
    exact = 10 + norm.pdf(norm.ppf(0.9)) / 0.1
    samples = np.random.default_rng(1).normal(10, 1, (400, 2000))
    estimates = [cvar_estimate(costs, 0.9) for costs in samples]
    covered = np.mean([each.low <= exact <= each.high for each in estimates])
    assert covered == pytest.approx(0.95, abs=3 * np.sqrt(0.95 * 0.05 / 400))


def test_a_front_by_cvar_is_ranked_by_the_mean_of_the_worst_costs(small_project):
    study, model = small_study(), small_project.metamodels["flow"]
    front = engine.search(
        study, model, population=8, generations=3, replications=40, cvar_level=0.9
    )
    assert front.measure == "CVaR of cost at 90%"
    assert (np.diff([point.cost.value for point in front.points]) > 0).all()
    plans = [np.array(point.releases, float) for point in front.points]
    scorer = SampleScorer(study, model, seed=front.points[0].score.seed)
    costs = np.sort(scorer.samples(plans, range(320), engine.Progress())[:, COST])
    assert [point.cost.value for point in front.points] == pytest.approx(
        costs[:, -32:].mean(axis=1)
    )


@pytest.mark.parametrize("level", [0, 1, 95, float("nan")])
def test_a_level_that_is_no_share_is_refused(level):
    with pytest.raises(InputError, match="level"):
        engine.search(small_study(), engine.Simulation(), cvar_level=level)
