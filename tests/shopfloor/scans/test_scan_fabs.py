"""From operation times to loadings, the data needed, a first fab and changes to a fab."""

import numpy as np
import pytest

from engine.des.model import Simulation
from engine.errors import InputError
from engine.evaluation import evaluate
from engine.shopfloor.scans.apply import apply_times
from engine.shopfloor.scans.estimation import operation_times
from engine.shopfloor.scans.example import example_log, example_machines
from engine.shopfloor.scans.first_fab import PLAN_NAME, first_fab
from engine.shopfloor.scans.loading import loading
from engine.shopfloor.scans.precision import (
    buckets_for_share,
    buckets_needed,
    error_bound,
    mix_distance,
)
from engine.shopfloor.scans.reading import read_log
from engine.study.capacity import capacity, period_loads
from engine.study.operations import operations
from engine.tables.form import Pasted
from tests.builders import build_study, constant, exponential, product, station


def gamma(mean):
    return {"dist": "gamma", "mean": mean, "sd": mean / 4}


def step(name, mean):
    return {"station": name, "process_minutes": gamma(mean)}


def times_of(study, days=40):
    return operation_times(read_log(Pasted(example_log(study, days))))


@pytest.fixture(scope="module")
def study():
    stations = [
        station("Litho", gamma(30), machines=2),
        station("Etch", gamma(25)),
        station("Oven", gamma(90), batch=[2, 4]),
    ]
    products = [
        product("X", ["Litho", "Etch", step("Litho", 60), "Oven"], (21, 21)),
        product("Y", [step("Etch", 50), "Oven", "Litho"], (9, 9)),
    ]
    return build_study(stations, products)


@pytest.fixture(scope="module")
def times(study):
    return times_of(study)


def test_the_papers_first_example():
    assert buckets_needed(100, products=2, variation=0.25) == 267
    assert error_bound(266.2, 2, 0.25) == pytest.approx(100, abs=0.01)


def test_the_papers_second_example():
    distance = mix_distance(np.array([0.7, 0.3]), np.array([[40], [60]]))
    assert distance == pytest.approx(0.42, abs=0.005)
    assert error_bound(300, 2, 0.25, distance=0.42) == pytest.approx(530.7, abs=0.05)


def test_a_log_of_the_length_asked_for_has_the_precision(study, times):
    etch = times.stations["Etch"]
    days = buckets_for_share(etch, 0.015) / etch.buckets * times.days
    longer = times_of(study, days).stations["Etch"].products.values()
    reach = sum(t.lots * (t.high - t.minutes) for t in longer)
    assert reach / sum(t.lots * t.minutes for t in longer) == pytest.approx(0.015, rel=0.25)


def test_a_product_seen_once_hardly_adds_to_the_data_needed(study, times):
    stray = "L0,Odd,Etch,2026-01-04 08:00:00,2026-01-04 08:30:00\n"
    etch = operation_times(read_log(Pasted(example_log(study, 40) + stray))).stations["Etch"]
    needed = buckets_for_share(times.stations["Etch"], 0.01)
    assert buckets_for_share(etch, 0.01) == pytest.approx(needed, rel=0.2)


def test_an_example_too_long_is_thinned_and_not_cut_short(study, monkeypatch):
    assert not example_machines(study)
    monkeypatch.setattr("engine.shopfloor.scans.example._MOST_ROWS", 1_000)
    found = times_of(study, 60)
    assert (found.days, found.operations) == pytest.approx((60, 1_000), rel=0.2)
    assert example_machines(study) == {"Litho": 2, "Etch": 1, "Oven": 1}


def test_a_first_fab_opens_on_its_busiest_product_and_serves_its_demand():
    products = [product("A", demand=(1,)), product("B", demand=(6,))]
    built = first_fab(times_of(build_study([station(minutes=gamma(60))], products))).study
    assert [each.name for each in built.products] == ["B", "A"]
    assert evaluate(built, Simulation(), replications=100)[PLAN_NAME].fill_rate.value > 0.9


def test_loadings_hold_the_true_loads_and_a_far_mix_is_flagged(study, times):
    lots = np.array([[21.0, 3], [9, 20]])
    found = loading(times, study, lots)
    for name, true in zip(("Litho", "Etch"), period_loads(study, lots), strict=False):
        each = found.stations[name]
        assert (np.abs(each.load - true) < each.high - each.low).all()
        assert (each.high - each.low < 0.1 * true).all()
        assert each.far.tolist() == [False, True]
    assert "far from the log's" in found.cautions[0]


def test_a_first_fab_is_the_fab_that_made_the_log(study, times):
    built = first_fab(times).study
    assert {s.name: (s.machines, s.batch) for s in built.stations} == {
        s.name: (s.machines, s.batch) for s in study.stations
    }
    for ours, true in zip(operations(built), operations(study), strict=True):
        assert [each.step.station for each in ours] == [each.step.station for each in true]
        assert [e.held_minutes for e in ours] == pytest.approx([e.held_minutes for e in true], 0.06)
    assert capacity(built).loads == pytest.approx(capacity(study).loads, rel=0.12)


def test_applying_respects_wafers_repairs_visits_and_shared_batches(times):
    failures = {"minutes_to_failure": exponential(900), "minutes_to_repair": constant(100)}
    stations = [
        station("LITHO", 10, machines=2),
        station("etch", 1, per="wafer", load_minutes=2, **failures),
        station("Oven", 10, batch=[2, 4]),
        station("Pack", 5),
    ]
    products = [
        product("x", ["LITHO", "etch", step("LITHO", 30), "Oven", "Pack"], wafers_per_lot=10),
        product("Z", ["Oven"]),
    ]
    proposal = apply_times(build_study(stations, products), times)
    first, etch, second, oven, pack = (e.held_minutes for e in operations(proposal.study)[0])
    seen = {name: each.products["X"].minutes for name, each in times.stations.items()}
    assert (first, second) == pytest.approx((seen["Litho"] / 2, 1.5 * seen["Litho"]), rel=1e-3)
    assert (etch, oven, pack) == pytest.approx((0.9 * seen["Etch"], seen["Oven"], 5), rel=1e-3)
    assert operations(proposal.study)[1][0].held_minutes == oven
    assert "The fab has no product for the log's Y." in proposal.notes


def test_another_fabs_log_is_refused(times):
    with pytest.raises(InputError, match="none of the log's stations"):
        apply_times(build_study(), times)
