"""Runs that start from a snapshot, and the snapshot that a run leaves."""

import pytest

from engine.des.snapshot import snapshot_after
from engine.des.steady import simulate, simulate_plan
from tests.builders import build_study, constant, product, station
from tests.des.runs import clockwork, exits, step, tally, with_tables


def holding(study, *lots):
    return with_tables(study, snapshot={"lots": list(lots)})


def at(number, product="P0", **keys):
    return {"product": product, "step": number, **keys}


def test_lots_wait_at_their_steps_in_the_order_listed_and_there_is_no_warm_up():
    stations = [station("A", 10), station("B", 7)]
    study = clockwork(stations, ("BA", [1]), ("AB", []), warm_up_days=1)
    study = holding(study, at(1, "P1"), at(2), at(2, "P1"))
    assert exits(study) == [[20, 47], [7, 17]]
    assert tally(study).first_wip[0].tolist() == [1, 2]


def test_a_lot_does_its_step_even_if_that_is_sampled_and_needs_no_move_to_it():
    study = clockwork([station("A", 10)], (["A", step(sample_share=0)], []))
    study = with_tables(study, transport=[{"minutes": constant(5)}])
    assert exits(holding(study, at(2))) == [[10]]


def test_a_lot_that_leaves_at_once_is_output():
    assert exits(holding(clockwork([station("A", 0)], ("A", [])), at(1))) == [[1]]


def test_any_machine_will_do_for_a_lot_found_past_its_dedication():
    study = clockwork([station("A", 10, machines=2)], (["A", step(same_machine_as=1)], []))
    assert exits(holding(study, at(2), at(2))) == [[10, 10]]


def test_a_lot_may_have_its_own_priority():
    study = clockwork([station("A", 10, dispatch="priority")], ("A", []), ("A", []))
    assert exits(holding(study, at(1), at(1, "P1", priority=1))) == [[20], [10]]


@pytest.mark.parametrize(("due_days", "first"), [(0.99, 1), (1.01, 0)])
def test_a_lot_is_due_in_proportion_to_the_work_that_it_has_left(due_days, first):
    # A quarter of the work is left, so it is due in one day of the four.
    products = [product("P0", "AAAA", [0], due_days=4), product("P1", "A", [0])]
    study = build_study([station("A", 60, dispatch="critical_ratio")], products)
    assert exits(holding(study, at(4), at(1, "P1", due_days=due_days)))[first] == [1]


def test_under_a_plan_its_lots_count_in_output_and_wip_but_not_in_cycle_times():
    # The lot of minute 30 waits until 80.
    study = holding(clockwork([station("A", 40)], ("A", [1])), at(1), at(1))
    report = simulate_plan(study, study.mean_demand(), replications=2).products["P0"]
    assert report.lots_per_day.value == pytest.approx(3 * 4)
    assert report.cycle_time_days.value == pytest.approx(90 / 1440)
    assert report.wip_mean.value == pytest.approx((40 + 80 + 90) / 360, abs=0.002)


def test_simulate_puts_the_lots_in_at_the_start_of_its_own_warm_up():
    # They leave after 10, 20, 30 and 40 hours.
    study = holding(build_study([station("A", 600)], [product("P0", demand=[0])]), *[at(1)] * 4)
    report = simulate(study, 2, warm_up_days=1, replications=1).products["P0"]
    assert report.lots_per_day.value == 2
    assert report.wip_mean.value == pytest.approx((6 + 16) / 24, abs=0.002)
    assert report.cycle_time_days is None


def listed(study, periods):
    snapshot, finished = snapshot_after(study, study.mean_demand(), periods)
    return [(each.lot, each.product, each.step) for each in snapshot.lots], finished.tolist()


def test_the_snapshot_after_some_periods_lists_the_longest_waiting_first():
    # Lots come at 15, 45, 75 and 105, reach B 20 minutes later, and leave it at 85, 135, ...
    study = clockwork([station("A", 20), station("B", 50)], ("AB", [2, 2, 2]))
    assert listed(study, 1) == ([(None, "P0", 2), (None, "P0", 1)], [0])
    assert listed(study, 2) == ([(None, "P0", 2), (None, "P0", 2), (None, "P0", 1)], [1])


def test_lots_keep_their_names_from_one_snapshot_to_the_next():
    study = clockwork([station("A", 50), station("B", 500)], ("A", [1]), ("AB", []))
    study = holding(study, at(1, "P1", lot="early"), at(1, lot="late"))
    assert listed(study, 1) == ([("late", "P0", 1), (None, "P0", 1), ("early", "P1", 2)], [0, 0])


def test_a_lot_on_its_way_is_listed_at_the_step_ahead():
    study = clockwork([station("A", 10), station("B", 10)], ("AB", [1]))
    study = with_tables(study, transport=[{"minutes": constant(99)}])
    assert listed(study, 1) == ([(None, "P0", 2)], [0])


def test_the_warm_up_leaves_its_lots_in_the_snapshot_and_no_output():
    # Lots come at -90, -30 and 30, and leave at -10, 70 and 150.
    study = clockwork([station("A", 80)], ("A", [1]), warm_up_days=2 / 24)
    assert listed(study, 1) == ([(None, "P0", 1)] * 2, [0])


def test_lots_keep_their_priorities_and_due_dates():
    hot = [{"share": 1, "priority": 7, "due_days": 0.25}]
    products = [
        product("P0", demand=[1], priority=3, due_days=5),
        product("P1", demand=[1], hot_lots=hot),
    ]
    study = build_study([station("A", 9999)], products, releases="even")
    lots = snapshot_after(study, study.mean_demand())[0].lots
    assert [(each.priority, each.due_days) for each in lots] == [(None, 4.5), (7, -0.25)]
