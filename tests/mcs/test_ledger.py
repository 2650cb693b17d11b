import numpy as np
import pytest

from engine.demand.ar_garch import StatedDemand
from engine.fab_model import Paths
from engine.mcs.ledger import COST, FILL_RATE, PRODUCT_FILL, STOCK_COST, WIP_COST, Ledger
from tests.builders import build_study, product


def outcome(products, output, wip=0):
    """One replication in steps of half a day. Paths are given by (product, step)."""
    study = build_study(products=products, step_hours=12)
    paths = Paths.zeros(study, 1)
    paths.output[:, :, 0], paths.wip[:, :, 0] = np.transpose(output), np.transpose(wip)
    return Ledger(study).outcomes(paths, StatedDemand().deliveries(study, 1, range(1)), 1)[:, 0]


def test_cost_counts_wip_and_stock_at_the_end_of_each_step():
    # Stock is 3, 1, 1 and 0.
    result = outcome([product(demand=[4, 2])], output=[[3, 2, 0, 1]], wip=[[5, 4, 0, 1]])
    assert result[[WIP_COST, STOCK_COST, COST]].tolist() == [0.5 * 1 * 10, 0.5 * 2 * 5, 10]


def test_costs_may_change_by_period():
    prices = {"wip_cost_per_day": [2, 20], "stock_cost_per_day": [200, 2000]}
    result = outcome([product(demand=[0, 0], **prices)], [[1, 0, 0, 0]], wip=[[1, 2, 3, 4]])
    assert result[[WIP_COST, STOCK_COST]].tolist() == [3 + 70, 200 + 2000]


def test_a_steps_output_meets_its_own_demand():
    assert outcome([product(demand=[4])], [[0, 4]])[FILL_RATE] == 1


def test_unmet_demand_is_backlogged_and_costs_nothing():
    # 3 of the first 4 are late. They take 3 of the next 5 lots, so 2 of the second 4 are late.
    result = outcome([product(demand=[4, 4])], [[0, 1, 0, 5]])
    assert result[[FILL_RATE, COST]].tolist() == [1 - 5 / 8, 0]


def test_no_more_of_a_delivery_is_late_than_its_size():
    assert outcome([product(demand=[4, 4], initial_stock=-9)], [[0, 0, 17, 0]])[FILL_RATE] == 0.5


def test_initial_stock_is_held_and_meets_demand():
    result = outcome([product(demand=[4], initial_stock=3)], [[0, 0]])
    assert result[[FILL_RATE, STOCK_COST]].tolist() == [0.75, 3]


def test_fill_rate_pools_products_and_is_one_without_demand():
    products = [product("P", demand=[9]), product("Q", demand=[1]), product("R", demand=[0])]
    result = outcome(products, [[0, 20], [0, 0], [0, 0]])
    assert result[FILL_RATE] == pytest.approx(0.9)
    assert result[PRODUCT_FILL:].tolist() == [1, 0, 1]
    assert outcome([product(demand=[0], initial_stock=-5)], [[0, 0]])[FILL_RATE] == 1


def test_random_paths_against_a_plain_loop():
    noise = {"ar": 0.5, "omega": 3, "alpha": 0.1, "beta": 0.3}
    demands = [
        {"mean": [20, 30, 25], "deliveries_per_period": n, "ar_garch": noise} for n in (2, 5)
    ]
    products = [
        product("P", demand=demands[0], initial_stock=4.5, wip_cost_per_day=[1, 5, 2]),
        product("Q", demand=demands[1], initial_stock=-3, stock_cost_per_day=[7, 0, 3]),
    ]
    study, count, random = build_study(products=products), 40, np.random.default_rng(1)
    paths, ledger = Paths.zeros(study, count), Ledger(study)
    paths.wip[:], paths.output[:] = random.poisson(1.1, (2, *paths.wip.shape))
    deliveries = StatedDemand().deliveries(study, 1, range(count))
    due = dict(zip(deliveries.steps.tolist(), deliveries.lots.tolist(), strict=True))
    results, stocks = ledger.outcomes(paths, deliveries, count), ledger.net_stock(paths, deliveries)
    prices = [study.by_period(key) for key in ("wip_cost_per_day", "stock_cost_per_day")]
    for run in range(count):
        cost = late = asked = 0
        for item, net in enumerate([4.5, -3]):
            for step in range(72):
                size = due[step][item][run] if step in due else 0
                net += float(paths.output[step, item, run]) - size
                late, asked = late + min(size, max(-net, 0)), asked + size
                wip_price, stock_price = (price[item, step // 24] for price in prices)
                cost += (wip_price * paths.wip[step, item, run] + stock_price * max(net, 0)) / 24
                assert stocks[step, item, run] == net
        assert results[[COST, FILL_RATE], run] == pytest.approx([cost, 1 - late / asked])
