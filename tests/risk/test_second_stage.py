import datetime as dt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.progress import Progress
from engine.risk.plan_runs import States
from engine.risk.second_stage import FROZEN, REVISED
from engine.study import Study
from engine.study.capacity import period_loads
from engine.supply.shortage import shortages
from tests.builders import build_study, product, station
from tests.risk.fabs import noisy, roomy_study, staged


def departing(stage, stock, signal=0.0):
    wip, net, signals = (rows.mean(axis=1, keepdims=True) for rows in stage.first.states)
    return States(wip, net + np.reshape(stock, (-1, 1)), 0 * signals + signal)


@pytest.mark.parametrize(
    ("clock", "holiday"),
    [({"start_weekday": "Thu"}, 6), ({"start_date": dt.date(2027, 1, 7)}, dt.date(2027, 1, 12))],
)
@pytest.mark.parametrize("periods", [1, 2, 3])
def test_a_fab_without_chance_goes_on_exactly_where_it_stopped(clock, holiday, periods):
    wafer = product(
        demand={"mean": [9, 14, 6, 12], "beyond": [3], "deliveries_per_period": 2},
        stock_cost_per_day=[1, 2, 3, 4],
        late_cost=7,
        start_cost=2,
        initial_stock=3,
    )
    horizon = {"period_days": 1.5, "step_hours": 3, "releases": "even", "look_ahead_periods": 2}
    tables = build_study([station(minutes=1)], [wafer], **horizon, **clock).to_dict()
    shift = {"days": ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat"], "start": "00:00", "end": "24:00"}
    tables["calendar"] = [{"name": "Week", "shifts": [shift], "holidays": [holiday]}]
    tables["station"][0]["calendar"] = "Week"
    tables["downtime"] = [{"station": "A", "start": 7, "end": 7.5}]
    whole, stage = staged(Study.from_dict(tables), [[10, 13, 8, 11]], periods, 2, discount=0.9)
    (later,) = stage.run(stage.first.states.at(0), [FROZEN], 2, 5, Progress())
    early = stage.first.totals
    assert whole.late[0] > 0
    assert early.cost[0] + later.cost[0] == pytest.approx(whole.cost[0], rel=1e-6)
    assert early.late[0] + later.late[0] == pytest.approx(whole.late[0])


def test_even_releases_keep_their_fraction_of_a_lot():
    study = build_study([station(minutes=1)], [product(demand=[0, 30])], releases="even")
    whole, stage = staged(study, [[10.4, 10.4]], 1, 2)
    (later,) = stage.run(stage.first.states.at(0), [FROZEN], 2, 5, Progress())
    assert [whole.late[0], later.late[0]] == pytest.approx([9, 9])


def test_the_restart_has_the_lots_of_the_state_where_they_queue():
    stations = [station("Quick", 1), station("Slow", 120)]
    study = build_study(stations, [product(route=["Quick", "Slow"], demand=[10] * 3)])
    _, stage = staged(study, [[30, 30, 30]], 2, 32)
    started = stage.started(States(np.array([[40.0]]), np.array([[-4.0]]), np.zeros((0, 1))))
    steps = [lot.step for lot in started.snapshot.lots]
    assert (len(steps), started.products[0].initial_stock) == (40, -4)
    assert steps.count(2) >= 39


def test_the_rule_makes_up_a_gap_and_follows_the_forecast():
    _, stage = staged(roomy_study(), [[20] * 4], 1)
    assert stage.releases(departing(stage, -6), REVISED)[0] == pytest.approx([26, 20, 20])
    assert stage.releases(departing(stage, 25), REVISED)[0] == pytest.approx([0, 15, 20])
    assert stage.releases(departing(stage, -30), REVISED)[0] == pytest.approx([45.6, 24.4, 20])
    following = stage.releases(departing(stage, 0, signal=10), REVISED)[0]
    assert following == pytest.approx(20 + 10 * 0.6 ** np.arange(1, 4), abs=0.5)


@pytest.fixture(scope="module")
def limited():
    first = product("P", demand=noisy([8] * 5), frozen_releases=[8, 8], least_release=5)
    second = product("Q", demand=noisy([8] * 5), most_release=13)
    tables = build_study(products=[first, second]).to_dict()
    tables["product"][1]["bill_of_materials"] = {"Mask": 1}
    tables["component"] = [{"name": "Mask", "price": 1, "initial_stock": 4, "supply_limit": 9}]
    return staged(Study.from_dict(tables), [[8] * 5] * 2, 1, 64)[1]


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.floats(-60, 60), min_size=2, max_size=2), st.floats(-20, 20))
def test_no_revision_breaks_a_limit(limited, stock, signal):
    later = limited.releases(departing(limited, stock, signal), REVISED)
    study, lots = limited.case.study, np.hstack([[[8], [8]], later])
    assert lots[0, 1] == 8
    assert lots[0].min() >= 5
    assert lots[1].max() <= 13
    assert period_loads(study, lots).max() <= 0.95 + 1e-9
    assert not shortages(study, lots)
