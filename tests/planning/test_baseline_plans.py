"""The plans to beat, against cases worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.des.model import Simulation
from engine.planning.baselines import offsets
from engine.planning.baselines.linear_program import LinearProgram
from engine.planning.baselines.rules import chase, level, mrp
from engine.planning.baselines.setting import Setting, measured_setting
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import load_per_lot
from engine.study.look_ahead import LookAhead
from engine.supply.shortage import shortages
from tests.builders import build_study, product, station

HALF_SCRAPPED = [{"station": "A", "scrap_share": 0.5}]


def setting_of(study, lead=0.0, wip=0.0, spread=2.0):
    shape = LookAhead(study).study.mean_demand().shape
    each = np.ones(shape[0])
    return Setting.of(study, lead * each, wip * each, np.full(shape, spread))


def changed(study, **tables):
    return Study.from_dict(study.to_dict() | tables)


def roomy(horizon=(), **keys):
    wanted = product(demand=[10, 20, 30, 20], initial_stock=5, **keys)
    return build_study([station(minutes=1)], [wanted], warm_up_days=1, **dict(horizon))


def test_the_rules_net_off_stock_and_wip_and_add_safety_stock():
    # With 3 lots to spare, 8, 28, 58 and 78 are needed by the periods' ends, and 10 are in the fab.
    setting = setting_of(roomy(), lead=1, wip=10)
    assert mrp(setting, 1.5).tolist() == [[18, 30, 20, 0]]
    assert level(setting, 2).tolist() == [[23, 23, 23, 0]]
    # Chasing also brings the WIP up to a day's mean demand of 20.
    assert chase(setting, 1.5).tolist() == [[18, 20, 30, 0]]
    assert LinearProgram(setting).plan(1.5).tolist() == [[18, 30, 20, 0]]


def test_mrp_allows_for_the_look_ahead_half_periods_frozen_releases_and_scrap():
    assert mrp(setting_of(roomy({"look_ahead_periods": 1}), 1, 10), 1.5)[0, -1] == 20
    assert mrp(setting_of(roomy(), 0.5, 10), 1.5).tolist() == [[8, 25, 25, 20]]
    assert mrp(setting_of(roomy(frozen_releases=[4]), 1, 10), 1.5).tolist() == [[4, 44, 20, 0]]
    assert mrp(setting_of(roomy(route=HALF_SCRAPPED)), 0).tolist() == [[10, 40, 60, 40]]


def test_a_snapshot_counts_by_its_chance_of_finishing_and_its_place():
    lots = [{"product": "P", "step": 1}] * 4 + [{"product": "P", "step": 2}] * 3
    study = changed(roomy(route=[*HALF_SCRAPPED, "A"]), snapshot={"lots": lots})
    assert offsets.output(setting_of(study, lead=2)).opening == pytest.approx([3, 2, 0, 0])


def test_the_program_builds_ahead_of_a_peak_and_of_a_closure():
    study = build_study(products=[product(demand=[10, 10, 40, 10])])  # it makes 24 a day
    assert LinearProgram(setting_of(study)).plan(0).tolist() == [[12, 24, 24, 10]]
    assert LinearProgram(setting_of(study)).plan(0, 0.875).tolist() == [[18, 21, 21, 10]]
    closed = changed(study, downtime=[{"start": 1, "end": 1.5}])
    assert LinearProgram(setting_of(closed)).plan(0).tolist() == [[24, 12, 24, 10]]


def test_the_program_stocks_the_product_that_is_cheaper_to_hold():
    cheap = product("Cheap", demand=[0, 20], stock_cost_per_day=1)
    study = build_study(products=[product("Dear", demand=[0, 20], stock_cost_per_day=9), cheap])
    assert LinearProgram(setting_of(study)).plan(0).tolist() == [[0, 20], [16, 4]]


def test_a_late_step_loads_its_station_a_lead_time_later():
    study = build_study([station("A", 60), station("B", 1)], [product(route="AB", demand=[1] * 4)])
    first = offsets.loads(setting_of(study, lead=2)).per_lot.toarray()[:, 0].reshape(2, 4)
    assert first.sum(axis=1) == pytest.approx(load_per_lot(study)[:, 0])
    assert first.argmax(axis=1).tolist() == [0, 2]


def test_the_lead_time_is_the_cycle_time_of_a_queue_and_the_spread_that_of_demand():
    # M/D/1 at half load: an hour's work, and half an hour's wait.
    noise = {"ar": 0, "omega": 100, "alpha": 0, "beta": 0}
    wanted = product(demand={"mean": [84] * 4, "ar_garch": noise})
    study = build_study(products=[wanted], period_days=7, warm_up_days=1)
    setting = measured_setting(study, Simulation(), 256, 1, 1, Progress())
    assert setting.lead * 7 * 24 == pytest.approx([1.5], rel=0.03)
    expected = np.sqrt((100 + 84) * np.arange(1, 5))  # Poisson releases add their own variance
    assert setting.spread[0] == pytest.approx(expected, rel=4 / np.sqrt(2 * 256))


@settings(max_examples=15, deadline=None, derandomize=True)
@given(
    demand=st.lists(st.integers(0, 40), min_size=1, max_size=5),
    lead=st.floats(0, 6),
    safety=st.floats(-2, 6),
    ahead=st.integers(0, 2),
    limit=st.integers(2, 30),
)
def test_every_plan_keeps_to_bounds_frozen_releases_and_supply(demand, lead, safety, ahead, limit):
    bounded = product("P", demand=demand, least_release=1, most_release=15, frozen_releases=[2.5])
    study = build_study(
        products=[bounded, product("Q", demand=demand[::-1])], look_ahead_periods=ahead
    )
    tables = study.to_dict()
    for each in tables["product"]:
        each["bill_of_materials"] = {"Wafer": 1}
    tables["component"] = [{"name": "Wafer", "initial_stock": 3, "supply_limit": limit}]
    setting = setting_of(study := Study.from_dict(tables), lead)
    program = LinearProgram(setting)
    assert not shortages(study, program.solve(safety, 0.9).clip(0) * (1 - 1e-6))
    for lots in (*(rule(setting, safety) for rule in (chase, level, mrp)), program.plan(safety)):
        assert lots[0, 0] == 2.5 and (lots[0] >= 1).all() and (lots[0] <= 15).all()
        assert (lots[1] >= 0).all() and not (lots[1] % 1).any() and not shortages(study, lots)
