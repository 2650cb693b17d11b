"""What holds in every plain fab."""

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.des.floor import BUSY, DOWN, QUEUED
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.des.run_slice import needs_full_rules, run_slice
from engine.progress import Progress
from tests.builders import build_study, constant, exponential, product, station
from tests.des.runs import tally

# Round constants make ties, and zeros make chains of events in one instant.
minutes = st.sampled_from(
    [
        *map(constant, (0, 30, 60, 240)),
        exponential(45),
        {"dist": "gamma", "mean": 50, "sd": 200},
        {"dist": "lognormal", "mean": 90, "sd": 9},
        {"dist": "uniform", "mean": 40, "sd": 10},
    ]
)


@st.composite
def fabs(draw):
    names = "ABCD"[: draw(st.integers(1, 4))]
    stations = []
    for name in names:
        least = draw(st.integers(1, 3))
        keys = {"machines": draw(st.integers(1, 3)), "batch": [least, draw(st.integers(least, 4))]}
        if draw(st.booleans()):
            keys["minutes_to_failure"] = draw(minutes.filter(lambda each: each["mean"]))
            keys["minutes_to_repair"] = draw(minutes)
        stations.append(station(name, draw(minutes), **keys))
    own_time = st.fixed_dictionaries(
        {"station": st.sampled_from(names), "process_minutes": minutes}
    )
    route = st.lists(st.sampled_from(names) | own_time, min_size=1, max_size=6)
    lots = st.lists(st.sampled_from([0, 0.5, 6, 24, 40]), min_size=3, max_size=3)
    return stations, [
        product(f"P{n}", draw(route), draw(lots)) for n in range(draw(st.integers(1, 3)))
    ]


quick = settings(max_examples=60, derandomize=True, deadline=None)


@quick
@given(fabs(), st.sampled_from([0, 2]))
def test_lots_are_conserved(fab, warm_up_days):
    study = build_study(*fab, releases="even", warm_up_days=warm_up_days)
    measured = tally(study)
    wip, output = measured.wip[:, :, 0], measured.output[:, :, 0]
    rate = np.repeat(study.mean_demand().T, 24, axis=0) / 24
    before = warm_up_days * study.mean_demand()[:, 0]
    released = np.floor(before + rate.cumsum(axis=0) + 0.5 + 1e-9) - np.floor(before + 0.5)
    np.testing.assert_array_equal(wip + output.cumsum(axis=0), measured.first_wip[0] + released)
    np.testing.assert_array_equal(output.sum(axis=0), measured.finished[0])
    assert wip.min() >= 0


@quick
@given(fabs())
def test_a_fab_left_to_drain_finishes_every_lot_with_the_right_amount_of_work(fab):
    stations, products = fab
    stations = [each | {"batch": [1, 1], "process_minutes": constant(30)} for each in stations]
    for each in products:
        each["route"] = [
            step if isinstance(step, str) else step["station"] for step in each["route"]
        ]
        each["demand"]["mean"] += [0] * 400
    study = build_study(stations, products, step_hours=24)
    measured = tally(study)
    assert not measured.wip[-1, :, 0].any()
    visits = [[each["route"].count(s["name"]) for each in products] for s in stations]
    busy = measured.gauge_minutes[0, -1, :, BUSY]
    np.testing.assert_allclose(busy, 30 * (visits @ measured.finished[0]), atol=1e-3)


@quick
@given(fabs())
def test_no_station_uses_more_machines_than_it_has(fab):
    study = build_study(*fab)
    levels = np.diff(tally(study, windows=72).gauge_minutes[0], axis=0) / 60
    machines = np.array([each.machines for each in study.stations])
    assert levels.min() > -1e-9
    assert (levels[:, :, BUSY] + levels[:, :, DOWN] <= machines + 1e-9).all()


@quick
@given(fabs())
def test_a_replication_does_not_depend_on_those_before_it(fab):
    study = build_study(*fab, warm_up_days=1)
    together, alone = tally(study, replications=range(3)), tally(study, replications=range(2, 3))
    np.testing.assert_array_equal(together.output[:, :, 2], alone.output[:, :, 0])
    queues = together.gauge_minutes[2, :, :, QUEUED], alone.gauge_minutes[0, :, :, QUEUED]
    np.testing.assert_array_equal(*queues)


@settings(quick, max_examples=150)
@given(fabs(), st.sampled_from(["even", "poisson"]), st.sampled_from([0, 2]))
def test_the_shortcuts_give_exactly_what_the_full_rules_do(fab, releases, warm_up_days):
    study = build_study(*fab, releases=releases, warm_up_days=warm_up_days)
    # Releases that stop would call for the full rules.
    layout, schedule = lay_out(study), release_schedule(study, study.mean_demand() + 0.5)
    assert not needs_full_rules(layout, schedule)
    plain, full = (
        run_slice(each, schedule, 72, 3, 1, range(2), Progress().stop_flag)
        for each in (layout, layout._replace(plain=False))
    )
    for name in set(plain._fields) - {"gauge_minutes"}:
        np.testing.assert_array_equal(getattr(plain, name), getattr(full, name), name)
    # The gauges add the same terms in another order.
    np.testing.assert_allclose(plain.gauge_minutes, full.gauge_minutes, atol=1e-6)
