"""The map that gives the WIP at time 0 the simulation's distribution."""

import numpy as np
import pytest

import engine
from engine.fab_model import Paths
from engine.metamodel.flow.opening import fit_opening, move_opening
from engine.metamodel.flow.training import FlowTrainer
from tests.builders import build_study, exponential, product, station


def test_the_map_gives_each_product_its_distribution_and_both_their_correlation():
    random = np.random.default_rng(1)
    common = random.poisson(2, 4096)
    simulated = (common + random.poisson([[1], [5]], (2, 4096))).astype(float)
    blurred = random.poisson([[9], [2]], (2, 4096)) + random.random((2, 4096))
    mapped = fit_opening(simulated, blurred).lots(blurred)
    assert (np.sort(mapped) == np.sort(simulated)).mean() > 0.98
    assert np.corrcoef(mapped)[0, 1] == pytest.approx(np.corrcoef(simulated)[0, 1], abs=2 / 64)


def test_a_model_that_is_right_already_is_left_alone():
    random = np.random.default_rng(2)
    lots = random.geometric(0.3, (2, 4096)).astype(float)
    blurred = lots + random.random(lots.shape)
    assert (fit_opening(lots, blurred).lots(blurred) == lots).mean() > 0.99


def test_lots_added_finish_at_once_and_lots_taken_away_are_the_next_to_finish():
    wip = np.tile(np.float32([4, 2, 0])[:, None, None], (1, 1, 2))
    output = np.tile(np.float32([1, 2, 2])[:, None, None], (1, 1, 2))
    move_opening(Paths(wip, output), np.array([[2.0, -2.0]]))
    assert output[:, 0].T.tolist() == [[3, 2, 2], [0, 1, 2]]
    assert wip[:, 0].T.tolist() == [[4, 2, 0], [3, 2, 0]]


def test_a_warm_up_that_training_never_saw_opens_with_the_simulations_wip():
    def study(warm_up_days):
        stations = [station(name, exponential(150)) for name in "ABCDEF"]
        products = [product(route="ABCDEF", demand=[8] * 3)]
        return build_study(stations, products, releases="even", warm_up_days=warm_up_days)

    progress, replications, lots = engine.Progress(), range(2048), np.zeros((1, 3))
    model = FlowTrainer(study(5), 1, None).improve(1, progress)
    paths = (
        each.sampler(study(1.5), 7, replications)(lots, progress)
        for each in (engine.Simulation(), model)
    )
    simulated, predicted = ((wip + output)[0, 0].astype(float) for wip, output in paths)
    error = simulated.std() * (2 / 2048 + 2 / 4096) ** 0.5
    assert predicted.mean() == pytest.approx(simulated.mean(), abs=3 * error)
    assert predicted.std() == pytest.approx(simulated.std(), abs=3 * error / 2**0.5)


def test_lots_taken_away_never_leave_less_than_none_where_the_rest_are_scrapped():
    wip, output = np.float32([2, 0, 0])[:, None, None], np.zeros((3, 1, 1), np.float32)
    move_opening(Paths(wip, output), np.array([[-1.0]]))
    assert wip.ravel().tolist() == [1, 0, 0]
