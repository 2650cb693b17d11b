"""Trained flow metamodels against the simulation and a queueing formula, on plans of our own."""

import numpy as np
import pytest

import engine
from engine.mcs.scorer import Scorer
from engine.metamodel.design import Run
from engine.metamodel.validation import check_run
from tests.builders import build_study, exponential, product, reference_study, station

WEEKS = {"period_days": 7, "step_hours": 4, "warm_up_days": 14}


def lognormal(mean, sd):
    return {"dist": "lognormal", "mean": mean, "sd": sd}


def assert_close(study, model, releases, cost=0.02, cost_sd=0.04, fill_rate=0.01):
    run = Run("", study, study.release_array(releases))
    check = check_run(run, model, 99, None, engine.Progress(), most_events=20e6)
    for key, limit in {"cost_mean": cost, "cost_sd": cost_sd, "fill_rate": fill_rate}.items():
        assert abs(getattr(check.errors, key)) <= limit + 2 * getattr(check.noise, key), key


@pytest.fixture(scope="module")
def shared_line():
    """Two products with even releases and firm demand share B, and C has long repairs."""
    repairs = {"minutes_to_failure": exponential(6000), "minutes_to_repair": lognormal(900, 500)}
    stations = [station("A", lognormal(90, 30)), station("B", lognormal(160, 50))]
    stations.append(station("C", lognormal(200, 60), **repairs))
    products = [product("P", "AB", [25] * 6), product("Q", "BCA", [25] * 6, initial_stock=3)]
    study = build_study(stations, products, releases="even", **WEEKS)
    return study, engine.train(study)


def test_the_reference_fab_through_an_overload():
    study = reference_study(3)
    model = engine.train(study)
    assert model.validation.sound
    for plan in ("demand x 1.05", "published 99"):
        assert_close(study, model, study.plan(plan), cost=0.015, cost_sd=0.025, fill_rate=0.007)


def test_wip_of_an_mm1_queue():
    study = build_study([station(minutes=exponential(144))], [product(demand=[49] * 8)], **WEEKS)
    [score] = Scorer(study, engine.train(study)).scores([[[49] * 8]], 4096)
    load, days = 0.7, 56
    wip, error = score.wip_cost.value / days, score.wip_cost.standard_error / days
    assert wip == pytest.approx(load / (1 - load), abs=0.03 * wip + 3 * error)


@pytest.mark.parametrize(
    ("releases", "cost_sd"),
    [
        ([[25] * 6, [26] * 6], 0.04),
        # A weak point, stated in docs/flow-metamodel.md: above the 4% that training aims at.
        ([[25, 60, 60, 60, 0, 0], [25] * 6], 0.06),
        ([[38, 38, 0] * 2, [0, 38, 38] * 2], 0.04),
    ],
    ids=["level", "flooded", "stop and go"],
)
def test_even_releases_firm_orders_and_long_repairs(shared_line, releases, cost_sd):
    assert_close(*shared_line, releases, cost_sd=cost_sd)


def test_releasing_more_of_one_product_slows_the_other_as_the_simulation_does(shared_line):
    study, model = shared_line

    def wip_of_q(fab):
        scorer = Scorer(study, fab)
        plans = ([[lots] * 6, [25] * 6] for lots in (10, 45))
        return np.array([scorer.outlook(plan, 512).wip.mean[1].mean() for plan in plans])

    predicted = wip_of_q(model)
    assert predicted[1] > 2 * predicted[0]
    assert predicted == pytest.approx(wip_of_q(engine.Simulation()), rel=0.1)


def test_a_fab_without_randomness_has_none_in_its_cost():
    study = build_study(
        [station("A", 60), station("B", 25)], [product("P", "ABB")], releases="even"
    )
    [score] = Scorer(study, engine.train(study)).scores([[[15]]], 64)
    assert score.cost_sd.value == 0


def test_a_batch_tool_keeps_back_the_lots_that_cannot_fill_a_batch():
    """A Poisson count leaves 0 to 4 lots over, each as likely."""
    study = build_study([station(minutes=120, batch=[5, 5])], [product(demand=[30, 30, 30])])
    outlook = Scorer(study, engine.train(study)).outlook([[40, 0, 0.01]], 512)
    assert outlook.wip.mean[0, -1] == pytest.approx(2, abs=0.5)
