from itertools import product as combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import Simulation, Study
from engine.mcs.scorer import Scorer
from engine.supply.purchases import purchase_schedule
from engine.supply.shortage import shortages
from tests.builders import build_study, product
from tests.small_fab import small_tables
from tests.supply.studies import supplied_study


def test_a_schedule_worked_by_hand():
    """Period 4 lacks 22 units, so three boxes; a limit of 25 allows two boxes a period."""
    terms = {"initial_stock": 6, "on_order": [0, 5], "lead_days": 0.5, "order_multiple": 10}
    terms |= {"supply_limit": 25, "price": [1, 2, 3, 4], "holding_cost_per_day": 2}
    found = purchase_schedule(supplied_study([terms]), [[4, 4, 0, 25]])
    assert found.orders.tolist() == [[0, 10, 20, 0]]
    assert found.receipts.tolist() == [[0, 5, 10, 20]]
    assert found.stock.tolist() == [[2, 3, 13, 8]]
    assert found.purchase_cost == 10 * 2 + 20 * 3
    assert found.holding_cost == 2 * (4 + 5 + 13 + 20.5)
    assert not found.shortages


def test_what_cannot_come_in_time_comes_as_soon_as_it_can():
    terms = {"initial_stock": 2, "lead_days": 1, "supply_limit": 4, "holding_cost_per_day": 1}
    found = purchase_schedule(supplied_study([terms]), [[8, 0, 0, 0]])
    assert found.shortages == (("C", 1, 6),)
    assert found.orders.tolist() == [[4, 2, 0, 0]] and found.stock.tolist() == [[-6, -2, 0, 0]]
    assert found.holding_cost == 2 / 2 * 0.25


def test_decimal_fractions_cause_no_shortage_and_no_extra_order():
    tenth = product(demand=[1] * 3, bill_of_materials={"C": 0.1})
    for terms, ordered in (
        ({"initial_stock": 0.3, "lead_days": 99}, 0),
        ({"order_multiple": 0.1, "supply_limit": [0.3, 0, 0]}, 0.3),
    ):
        found = purchase_schedule(supplied_study([terms], [tenth]), [[1, 1, 1]])
        assert not found.shortages and found.stock[0, -1] == 0
        assert found.orders.sum() == pytest.approx(ordered)


def test_a_study_without_components_buys_nothing():
    found = purchase_schedule(build_study(), [[3]])
    assert found.orders.shape == (0, 1) and found.purchase_cost == 0 and not found.shortages


def four(most):
    return st.lists(st.integers(0, most), min_size=4, max_size=4)


@settings(max_examples=200)
@given(four(5), four(7), four(2), st.integers(0, 9), st.integers(0, 5), st.integers(2, 3))
def test_it_is_the_latest_of_all_schedules_that_feed_the_plan(
    lots, limits, on_order, stock, lead, multiple
):
    terms = {"initial_stock": stock, "lead_days": lead, "order_multiple": multiple}
    study = supplied_study([terms | {"supply_limit": limits, "on_order": on_order}])
    every = np.array(list(combinations(*(range(0, most + 1, multiple) for most in limits))))
    arriving = np.pad(every, ((0, 0), (lead, 0)))[:, :4]
    stocks = stock + (arriving + on_order - lots).cumsum(axis=1)
    feeding, found = every[(stocks >= 0).all(axis=1)], purchase_schedule(study, [lots])
    assert found.orders[0].tolist() in every.tolist()
    if len(feeding):
        assert not found.shortages and found.orders[0].tolist() in feeding.tolist()
        assert (found.orders.cumsum() == feeding.cumsum(axis=1).min(axis=0)).all()
    else:
        best = stocks.max(axis=0)
        first = np.flatnonzero(best < 0)[0]
        assert found.shortages == (("C", first + 1, -best[first]),)


def test_products_share_a_component_and_the_earliest_shortage_comes_first():
    products = [
        product("P", demand=[1, 1], bill_of_materials={"C": 2}),
        product("Q", demand=[1, 1], bill_of_materials={"C": 3, "D": 1}),
    ]
    study = supplied_study([{"supply_limit": 10}, {"name": "D", "lead_days": 1}], products)
    assert shortages(study, [[2, 5], [1, 2]]) == (("D", 1, 1), ("C", 2, 3))


@pytest.mark.parametrize("model_name", ["des", "flow"])
def test_a_score_reports_purchases_beside_its_cost_and_flags_a_shortage(small_project, model_name):
    model = Simulation() if model_name == "des" else small_project.metamodels[model_name]
    tables = small_tables()
    tables["horizon"]["look_ahead_periods"] = 2
    plain = Scorer(Study.from_dict(tables), model).scores(small_project.study.plans, 8)
    tables["component"] = [{"name": "Wafer", "price": 2, "supply_limit": [10, 10, 10]}]
    tables["product"][0]["bill_of_materials"] = {"Wafer": 1}
    fed, starved = Scorer(Study.from_dict(tables), model).scores(small_project.study.plans, 8)
    assert [fed.cost_mean, starved.cost_mean] == [score.cost_mean for score in plain]
    assert (plain[0].purchase_cost, fed.purchase_cost) == (None, 60)
    assert fed.cautions == plain[0].cautions
    assert '"Wafer" is 2 short in period 1' in starved.cautions[0]
