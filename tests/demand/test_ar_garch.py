import numpy as np
import pytest
from scipy import stats

from engine.demand.ar_garch import StatedDemand
from tests.builders import build_study, product

COUNT = 20_000
NOISE = {"ar": 0.8, "omega": 2e4, "alpha": 0.2, "beta": 0.6}


def deliveries(*demands, replications=range(1), seed=1):
    products = [product(f"P{n}", demand=demand) for n, demand in enumerate(demands)]
    drawn = StatedDemand().deliveries(build_study(products=products), seed, replications)
    return drawn.steps.tolist(), drawn.lots[:, :, : len(replications)].astype(float)


def test_firm_demand_falls_at_the_end_of_each_period():
    steps, lots = deliveries({"mean": [7, 0, 3]})
    assert (steps, lots.ravel().tolist()) == ([23, 47, 71], [7, 0, 3])


def test_a_delivery_falls_in_the_step_that_ends_its_share_of_the_period():
    # Fifths of a day end at 4.8, 9.6, 14.4, 19.2 and 24 hours.
    steps, lots = deliveries({"mean": [10], "deliveries_per_period": 5})
    assert (steps, lots.ravel().tolist()) == ([4, 9, 14, 19, 23], [2] * 5)


def test_each_delivery_is_rounded_and_halves_go_up():
    _, lots = deliveries({"mean": [5, 4.8], "deliveries_per_period": 2})
    assert lots.ravel().tolist() == [3, 3, 2, 2]


def test_deliveries_in_one_step_add_up():
    steps, lots = deliveries({"mean": [144], "deliveries_per_period": 48})
    assert (steps, lots.ravel().tolist()) == (list(range(24)), [6] * 24)


def test_products_keep_their_own_delivery_times():
    steps, lots = deliveries(*({"mean": [6], "deliveries_per_period": n} for n in (2, 3)))
    assert (steps, lots[:, :, 0].T.tolist()) == ([7, 11, 15, 23], [[0, 3, 0, 3], [2, 0, 2, 2]])


def test_undoing_the_recursion_leaves_independent_standard_normals():
    # The noise is large, so that rounding is nothing beside it.
    demand = {"mean": [2e5, 4e5, 1e5], "deliveries_per_period": 2, "ar_garch": NOISE}
    lots = deliveries(demand, replications=range(COUNT))[1][:, 0]
    previous, variance, scores = 0, 2e4 / (1 - 0.2 - 0.6), []
    for deviation in lots - np.repeat([1e5, 2e5, 5e4], 2)[:, None]:
        error = deviation - 0.8 * previous
        scores.append(error / np.sqrt(variance))
        previous, variance = deviation, 2e4 + 0.2 * error**2 + 0.6 * variance
    assert min(stats.kstest(each, "norm").pvalue for each in scores) > 1e-3
    for values in (scores, np.square(scores)):
        assert abs(np.corrcoef(values) - np.eye(6)).max() < 4 / np.sqrt(COUNT)


def test_a_delivery_is_at_least_zero_but_the_deviation_carries_on_unclipped():
    _, lots = deliveries({"mean": [0, 1e5], "ar_garch": NOISE}, replications=range(COUNT))
    assert lots.min() == 0
    assert (lots[0] == 0).mean() == pytest.approx(0.5, abs=4 * 0.5 / np.sqrt(COUNT))
    assert lots[1].mean() == pytest.approx(1e5, abs=4 * lots[1].std() / np.sqrt(COUNT))


def test_products_are_independent():
    demand = {"mean": [1e5], "ar_garch": NOISE}
    _, lots = deliveries(demand, demand, replications=range(COUNT))
    assert abs(np.corrcoef(lots[0])[0, 1]) < 4 / np.sqrt(COUNT)


def test_a_replication_depends_only_on_the_seed_and_its_number():
    demand = {"mean": [1e5] * 4, "ar_garch": NOISE}
    whole = deliveries(demand, replications=range(50))[1]
    np.testing.assert_array_equal(
        whole[..., 45:], deliveries(demand, replications=range(45, 50))[1]
    )
    assert (whole != deliveries(demand, replications=range(50), seed=2)[1]).mean() > 0.9
