"""The fluid network under the rules of a full-size fab, against answers worked out by hand."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.metamodel.flow.correction import TERMS
from engine.metamodel.flow.parameters import Correction, ProductFit
from engine.metamodel.trained_range import TrainedRange
from engine.study import Study
from tests.builders import build_study, constant, product, station
from tests.metamodel.flow.runs import NO_DITHER, flow_paths


def fab(stations, route, days, lots=(), **tables):
    data = build_study(products=[product(demand=[0] * days)], releases="even").to_dict()
    data["station"], data["product"][0]["route"] = stations, route
    if lots:
        data["snapshot"] = {"lots": [{"product": "P", "step": step} for step in lots]}
    return Study.from_dict(data | tables)


def flooded(study):
    """Mean output by day, with ample work from the first day on."""
    days = study.horizon.periods
    output = flow_paths(study, [[1000] + [0] * (days - 1)], tick_minutes=60.0).output
    return output[:, 0].mean(axis=1).reshape(days, 24).sum(axis=1)


DAILY = {"every_days": 1, "minutes": constant(360)}
BY_WAFERS = {"every_wafers": 100, "minutes": constant(120)}


@pytest.mark.parametrize(
    ("keys", "step", "lots_per_day"),
    [
        ({}, {"per": "wafer", "process_minutes": constant(4)}, 14.4),
        ({"load_minutes": 10, "unload_minutes": 10}, {}, 18),
        ({}, {"interval_minutes": 40}, 36),
        ({}, {"sample_share": 0.5}, 24),  # those that skip it have left on the first day
        ({}, {"rework_share": 0.25, "rework_to": 1}, 18),
        ({"maintenance": [DAILY]}, {}, 18),
        ({"maintenance": [BY_WAFERS]}, {}, 16),
    ],
)
def test_a_flooded_machine_makes_what_its_rules_allow(keys, step, lots_per_day):
    study = fab([station(**keys)], [{"station": "A", **step}], days=12)
    assert flooded(study)[2:].mean() == pytest.approx(lots_per_day, abs=0.2)


def test_nothing_is_made_at_weekends_on_holidays_or_in_planned_downtime():
    week = {
        "name": "Week",
        "shifts": [{"days": ["Mon", "Tue", "Wed", "Thu", "Fri"]}],
        "holidays": [8],
    }
    down = {"station": "A", "machines": 1, "start": 10, "end": 11}
    stations = [station(minutes=20, machines=2, calendar="Week")]
    made = flooded(fab(stations, ["A"], days=12, calendar=[week], downtime=[down]))
    assert made[[1, 2, 3, 4]] == pytest.approx(144, abs=1)
    assert made[6] == 0 and made[5] < 3 and made[8] < 3


def test_a_snapshots_lots_have_only_the_rest_of_their_routes_ahead():
    stations = [{"name": name, "delay": True, "process_minutes": constant(300)} for name in "AB"]
    study = fab(stations, ["A", "B"], days=1, lots=[1, 1, 1, 2, 2])
    paths = flow_paths(study, [[0]], tick_minutes=60.0, products=(NO_DITHER,))
    assert paths.wip[:, 0, 0].tolist() == [5] * 5 + [3] * 5 + [0] * 14


def test_scrap_is_binomial_and_leaves_the_wip_where_it_happens():
    stations = [{"name": name, "delay": True, "process_minutes": constant(1440)} for name in "AB"]
    study = fab(stations, [{"station": "A", "scrap_share": 0.2}, "B"], days=8)
    paths = flow_paths(study, [[48] * 5 + [0] * 3], range(1024), tick_minutes=60.0)
    good, sd = paths.output.sum(axis=0)[0], (240 * 0.2 * 0.8) ** 0.5
    assert good.mean() == pytest.approx(192, abs=3 * sd / 32)
    assert good.std() == pytest.approx(sd, rel=3 / 2048**0.5)
    assert paths.wip[72:120].mean() == pytest.approx(48 + 0.8 * 48, abs=1)
    assert not paths.wip[-1].any()


def test_lots_below_a_batch_are_freed_once_releases_stop():
    study = fab([station(batch=[4, 4])], ["A"], days=4)
    assert (flow_paths(study, [[2, 0, 0, 0]]).output.sum(axis=0) == 2).all()


@settings(max_examples=25)
@given(
    releases=st.lists(st.integers(0, 40), min_size=2, max_size=2),
    lots=st.lists(st.integers(1, 3), max_size=30),
    scrap=st.sampled_from([0, 0.3]),
    weight=st.floats(-1, 1),
    drift=st.floats(0, 0.3),
)
def test_lots_stay_whole_and_none_is_made_up(releases, lots, scrap, weight, drift):
    route = ["A", {"station": "B", "scrap_share": scrap, "sample_share": 0.7}, "A"]
    study = fab([station("A", 20), station("B", 30)], route, days=8, lots=lots)
    weights = ((weight,) * TERMS,)
    correction = Correction(
        cycle_minutes=(200,), usual_load=0.5, snapshot_mark="", weights=weights, most_lots=(9,)
    )
    fitted = {"correction": correction, "drift_variance": drift}
    paths = flow_paths(
        study, [releases + [0] * 6], products=(ProductFit(cycle_minutes=200),), **fitted
    )
    for counts in paths:
        assert (counts >= 0).all() and (counts == np.round(counts)).all()
    entered, made = len(lots) + sum(releases), paths.output.sum(axis=0)
    assert not paths.wip[-1].any()
    assert (made <= entered).all() if scrap else (made == entered).all()


def test_a_snapshots_lots_are_scrapped_when_they_get_there_however_short_the_horizon():
    stations = [{"name": "A", "delay": True, "process_minutes": constant(14_400)}]
    study = fab(stations, [{"station": "A", "scrap_share": 0.3}], days=2, lots=[1] * 100)
    assert (flow_paths(study, [[0, 0]]).wip == 100).all()


def test_a_shutdown_and_a_snapshot_count_as_work_that_piles_up():
    closed = fab([station()], ["A"], days=4, downtime=[{"start": 1, "end": 4}])
    piled = fab([station()], ["A"], days=4, lots=[1] * 120)
    for study, days in ((closed, 1.5), (piled, 5)):
        reached = TrainedRange.covering([(study, np.full((1, 4), 12.0))])
        assert reached.backlog_days == pytest.approx(days, abs=0.01)
