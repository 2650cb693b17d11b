"""The limits on sums and products of sizes, and on the work in a run."""

import itertools
import re
from pathlib import Path

import numpy as np
import pytest

import engine
from engine import limits
from engine.study import Step
from engine.study.operations import passage
from engine.study.run_size import _most_visits
from tests.builders import build_study, constant, exponential, product, station

FRAIL = {"minutes_to_failure": exponential(0.1), "minutes_to_repair": constant(0)}
DAILY = {"name": "Shifts", "shifts": [{"start": f"{h}:00", "end": f"{h}:30"} for h in range(24)]}


def stations(count, **keys):
    return [station("A", **keys), *(station(f"S{n}", **keys) for n in range(1, count))]


def products(count, **keys):
    return [product(f"P{n}", **keys) for n in range(count)]


def with_tables(study, **tables):
    return engine.Study.from_dict(study.to_dict() | tables)


def upkeep(**interval):
    return [{"minutes": constant(0), **interval}]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: build_study(stations(11, machines=100_000)), "machines: the fab has 1,100,000"),
        (
            lambda: build_study(products=products(11, route=["A"] * 20_000)),
            'product "P10", route: takes the fab past its limit of 200,000 steps',
        ),
        (
            lambda: build_study(products=products(100), step_hours=0.001),
            "horizon.step_hours: gives 2,400,000 time steps",
        ),
        (
            lambda: build_study(
                products=products(3, demand={"mean": [1] * 700, "deliveries_per_period": 1_000})
            ),
            "demand.deliveries_per_period: gives 2,100,000 deliveries",
        ),
        (
            lambda: build_study(stations(99), warm_up_days=10_000),
            "horizon.warm_up_days: 10,001 periods",
        ),
        (
            lambda: build_study(products=[product(demand=[1e6] * 11)]),
            'product "P", demand.mean: one run would release 11,000,000 lots',
        ),
        (
            lambda: build_study(products=[product(warm_up_lots_per_period=1e6)], warm_up_days=20),
            "warm_up_lots_per_period: one run would release 20,000,010 lots",
        ),
        (
            lambda: build_study(products=[product(demand=[1e6])], look_ahead_periods=20),
            "horizon.look_ahead_periods: one run would release 21,000,000 lots",
        ),
        (
            lambda: build_study(products=[product(route=["A"] * 3_000, demand=[1e6])]),
            "1,000,000 lots through 3,000,000,000 steps",
        ),
        (
            lambda: build_study(
                products=[
                    product(route=[{"station": "A", "rework_share": 0.99, "rework_to": 1}] * 3)
                ]
            ),
            "route, step 1, rework_share: with this route's rework",
        ),
        (
            lambda: build_study(
                products=[
                    product(
                        route=[
                            "A",
                            *({"station": "A", "same_machine_as": n} for n in range(1, 301)),
                        ],
                        demand=[1e6],
                    )
                ]
            ),
            "remember 300,000,000 machines",
        ),
        (
            lambda: build_study([station(machines=10_000, **FRAIL)]),
            "minutes_to_failure: one run would stop machines 144,000,000 times",
        ),
        (
            lambda: build_study(
                [station(machines=100_000, maintenance=upkeep(every_days=0.01))], period_days=7
            ),
            "entry 1, every_days: one run would stop machines 70,000,000 times",
        ),
        (
            lambda: build_study(
                [station(maintenance=upkeep(every_wafers=1))],
                [product(demand=[100], wafers_per_lot=10**6)],
            ),
            "entry 1, every_wafers: one run would stop machines 100,000,000 times",
        ),
        (
            lambda: with_tables(
                build_study(period_days=3_000),
                station=stations(100, calendar="Shifts"),
                calendar=[DAILY],
            ),
            'calendar "Shifts", shifts: one run would open or close stations 14,400,000 times',
        ),
    ],
)
def test_a_study_past_a_limit_is_refused_at_the_key_most_to_blame(build, message):
    with pytest.raises(engine.InputError, match=re.escape(message)) as raised:
        build()
    assert len(raised.value.faults) == 1


@pytest.mark.parametrize(
    ("limit", "value", "message"),
    [
        ("sizes.MOST_SHAPES", 2, "step 3, process_minutes.sd: the fab's times may have at most 2"),
        ("sizes.MOST_SETUP_PAIRS", 8, "setups: the fab has 9 pairs of setups"),
        ("given_tables.MOST_VALUES", 30, "takes the study past its limit of 30 values"),
    ],
)
def test_limits_that_only_a_vast_study_reaches(monkeypatch, limit, value, message):
    times = [{"dist": "gamma", "mean": 9, "sd": sd} for sd in (1, 2, 3)]
    route = [{"station": "A", "setup": f"{t['sd']}", "process_minutes": t} for t in times]
    monkeypatch.setattr(f"engine.study.{limit}", value)
    with pytest.raises(engine.InputError, match=re.escape(message)):
        build_study(products=[product(route=route)])


@pytest.mark.parametrize("mean", [itertools.count(), np.broadcast_to(1.0, 10**12)])
def test_an_endless_list_is_not_read_to_its_end(mean):
    with pytest.raises(engine.InputError, match=r'"P", demand\.mean: has too many entries'):
        with_tables(build_study(), product=[product(demand={"mean": mean})])


def test_a_study_that_is_wrong_throughout_gives_only_its_first_faults():
    with pytest.raises(engine.InputError) as raised:
        build_study(products=products(30, demand=[-1] * 100))
    assert len(raised.value.faults) == 1_001
    assert "more faults" in raised.value.faults[-1].cause
    with pytest.raises(engine.InputError) as raised:
        build_study(products=products(30, demand=[1, *[-1] * 100]))
    assert [fault.path[-1] for fault in raised.value.faults] == [1] * 30


def test_visits_under_rework_agree_with_the_traffic_equations():
    random = np.random.default_rng(1)
    for _ in range(20):
        route = tuple(
            Step(
                station="A",
                sample_share=random.uniform(0.5, 1),
                rework_share=random.choice([0, 0.4]),
                rework_to=random.integers(1, number + 1),
            )
            for number in range(1, 12)
        )
        assert _most_visits(route) == pytest.approx(passage(route).arrivals)


def test_a_plan_is_refused_by_name():
    flood = engine.Plan(name="flood", releases={"P": [1e6]})
    study = build_study(products=[product(route=["A"] * 3_000)])
    with pytest.raises(engine.InputError, match='plan "flood", releases: one run would take'):
        engine.evaluate(study, engine.Simulation(), flood)
    with pytest.raises(engine.InputError, match=r"releases\.P, period 2: must be a number, not"):
        engine.Plan(name="odd", releases={"P": [1, np.nan]})


def test_a_fab_ten_times_full_size_in_every_way_at_once_is_within_the_limits():
    tables = engine.open_project("full-size").study.to_dict()

    def copy_of(table, key, number):
        return table | {key: f"{table[key]} {number}" if number else table[key]}

    tables["horizon"]["periods"] *= 10
    for each in tables["product"]:
        each["demand"] = {"mean": each["demand"]["mean"] * 10}
        each.pop("bill_of_materials", None)
    for kind in ("station", "product"):
        tables[kind] = [copy_of(each, "name", n) for n in range(10) for each in tables[kind]]
    lots = tables["snapshot"]["lots"]
    tables["snapshot"]["lots"] = [copy_of(each, "lot", n) for n in range(10) for each in lots]
    study = engine.Study.from_dict(tables | {"plan": [], "component": []})
    assert (len(study.stations), round(study.mean_demand().sum(), -5)) == (1_000, 1_000_000)


def test_the_page_states_the_limits_that_the_code_has():
    page = (Path(__file__).parents[2] / "docs" / "limits.md").read_text(encoding="utf-8")
    stated = re.findall(r"\| ([\d,]+) \| `(MOST_\w+)`", page)
    assert len(stated) > 20
    assert stated == [(f"{getattr(limits, name):,.0f}", name) for _, name in stated]
