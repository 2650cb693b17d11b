"""The simulation against two that were written independently of it."""

import math

import numpy as np
import pytest

from benchmarks.des_accuracy import expected_figures, published_figures, z_scores
from benchmarks.simpy_fab import SimPyFab
from engine.des.model import Simulation
from engine.mcs.scorer import Scorer
from engine.progress import Progress
from tests.builders import build_study, constant, exponential, product, reference_study, station


def paths(model, study, replications):
    sampled = model.sampler(study, 1, range(replications))(study.mean_demand(), Progress())
    return np.array(sampled)[..., :replications].astype(float)


def mixed_fab(time, releases):
    """Two products, with every kind of station. `time` turns a mean into a distribution."""
    spells = {"minutes_to_failure": time(401.9), "minutes_to_repair": time(83.3)}
    stations = [
        station("A", time(47.31), machines=2, **spells),
        station("B", time(101.17), batch=[2, 3], **spells),
        station("C", time(23.71)),
    ]
    slow = {"station": "B", "process_minutes": time(130.73)}
    products = [product("P", "ABCA", [11, 17, 5]), product("Q", ["C", slow, "A", "B"], [4.3, 0, 7])]
    return build_study(stations, products, releases=releases, warm_up_days=1.3)


def test_without_chance_simpy_gives_the_same_paths():
    study = mixed_fab(constant, "even")
    ours = paths(Simulation(), study, 1)
    assert ours[1].sum() > 30
    np.testing.assert_array_equal(ours, paths(SimPyFab(), study, 1))


@pytest.mark.parametrize(
    ("study", "replications"),
    [(mixed_fab(exponential, "poisson"), 600), (reference_study(3), 40)],
    ids=["mixed", "reference"],
)
def test_with_chance_simpy_gives_the_same_wip_and_output_by_period(study, replications):
    def by_period(model, count):
        shape = (2, study.horizon.periods, -1, len(study.products), count)
        return paths(model, study, count).reshape(shape).mean(axis=2)

    ours, theirs = by_period(Simulation(), 10 * replications), by_period(SimPyFab(), replications)
    error = ours.std(axis=-1) * math.sqrt(1.1 / replications)
    assert (abs(ours.mean(axis=-1) - theirs.mean(axis=-1)) < 4 * error).all()


@pytest.mark.parametrize(
    ("scenario", "plan"),
    [(1, "published 95"), (2, "demand x 0.95"), (3, "demand x 1.05"), (4, "flat 120")],
)
def test_the_reference_studies_meet_their_expected_figures(scenario, plan):
    study = reference_study(scenario)
    [score] = Scorer(study, Simulation()).scores([study.plan(plan)], 1500)
    assert max(map(abs, z_scores(score, expected_figures(scenario)[plan]))) < 4
    if plan in published_figures(scenario):
        cost, fill_rate = published_figures(scenario)[plan]
        assert abs(score.cost_mean.value - cost) < 0.02 * cost + 3 * score.cost_mean.standard_error
        assert abs(score.fill_rate.value - fill_rate) < 0.012 + 3 * score.fill_rate.standard_error
