"""The rules of a plain fab, and the order of events, on fabs small enough to follow by hand."""

import numpy as np
import pytest

from engine.des.floor import BUSY, DOWN, QUEUED, STALLED
from tests.builders import constant, station
from tests.des.runs import clockwork, exits, step, tally


def failing(minutes, up, repair, **keys):
    spells = {"minutes_to_failure": constant(up), "minutes_to_repair": constant(repair)}
    return station("A", minutes, **spells, **keys)


def test_even_releases_follow_the_integrated_rate_across_periods():
    # The integral reaches 0.5 a quarter into the second hour, then 1.5, 2.5 and 3.5 in the fourth.
    study = clockwork([station("A", 0)], ("A", [0.25, 1, 0, 2.5]))
    assert exits(study) == [[75, 186, 210, 234]]


def test_a_mark_reached_at_the_end_of_a_period_is_released_then():
    assert exits(clockwork([station("A", 0)], ("A", [0.5, 0, 0.9]))) == [[60]]


def test_moves_take_no_time():
    study = clockwork([station("A", 7), station("B", 11)], ("ABA", [1]))
    assert exits(study) == [[30 + 7 + 11 + 7]]


def test_a_step_may_have_its_own_process_time():
    assert exits(clockwork([station("A", 7)], (["A", step("A", 20)], [1]))) == [[57]]


def test_queues_go_by_arrival_at_the_station_not_by_release():
    # The lot of minute 30 is back at A at 71, behind those of minutes 45 and 50.
    stations = [station("A", 40), station("B", 1), station("C", 35)]
    study = clockwork(stations, ("ABA", [1]), ([step("B", 15), "A"], [1]), ("CA", [2]))
    # A: the first 30 to 70, the second 70 to 110, the third 110 to 150, the first, the fourth.
    assert exits(study) == [[190], [110], [150, 230]]


def test_machines_share_one_queue():
    assert exits(clockwork([station("A", 50, machines=2)], ("A", [3]))) == [[60, 80, 110]]


def test_a_batch_waits_for_its_least_size_until_releases_stop():
    study = clockwork([station("A", 5, batch=[2, 4])], ("A", [3]))
    assert exits(study) == [[35, 35, 65]]


def test_a_batch_takes_up_to_its_most():
    # Lots come at 5, 15, ... 55.
    study = clockwork([station("A", 60, batch=[1, 3])], ("A", [6]))
    assert exits(study) == [[65, 125, 125, 125, 185, 185]]


def test_products_with_the_same_process_time_share_a_batch():
    study = clockwork([station("A", 5, batch=[2, 2])], ("A", [1]), ([step("A", 5)], [0, 1]))
    assert exits(study) == [[95], [95]]


def test_steps_with_the_same_process_time_share_a_batch():
    # The second product waits from 35, and joins the first on its second visit.
    stations = [station("A", 10, batch=[1, 2]), station("B", 1)]
    study = clockwork(stations, ("AA", [1]), ([step("B", 5), "A"], [1]))
    assert exits(study) == [[50], [50]]


def test_different_process_times_do_not_share_a_batch():
    study = clockwork([station("A", 5, batch=[2, 2])], ("A", [1]), ([step("A", 6)], [0, 2]))
    assert exits(study) == [[65], [111, 111]]


@pytest.mark.parametrize(
    ("second", "third", "expected"),
    [([0, 1], [0, 0, 1], [[230], [235], [241]]), ([0, 0, 1], [0, 1], [[230], [241], [236]])],
)
def test_of_two_kinds_of_batch_the_one_that_has_waited_longest_goes_first(second, third, expected):
    routes = [([step("A", 200)], [1]), ([step("A", 5)], second), ([step("A", 6)], third)]
    assert exits(clockwork([station("A", batch=[1, 2])], *routes)) == expected


def test_an_interrupted_job_resumes():
    assert exits(clockwork([failing(20, up=40, repair=25)], ("A", [1]))) == [[75]]


def test_time_to_failure_runs_from_the_end_of_the_repair():
    # Down 40 to 65 and 105 to 130; the work is done in 10 + 40 + 10 minutes.
    assert exits(clockwork([failing(60, up=40, repair=25)], ("A", [1]))) == [[140]]


def test_an_idle_machine_fails_and_takes_no_work_while_down():
    assert exits(clockwork([failing(5, up=20, repair=25)], ("A", [1]))) == [[50]]


def test_a_machine_that_is_down_reserves_no_lot():
    # Down 25 to 55. The lots of 30 and 50 go together; only the one of 10 goes alone.
    study = clockwork([failing(5, up=25, repair=30, batch=[1, 3])], ("A", [3]))
    assert exits(study) == [[15, 60, 60]]


def test_a_repair_may_take_no_time():
    assert exits(clockwork([failing(50, up=7, repair=0)], ("A", [1]))) == [[80]]


def test_a_job_that_ends_as_its_machine_fails_is_finished():
    assert exits(clockwork([failing(10, up=40, repair=25)], ("A", [1]))) == [[40]]


def test_rounding_does_not_break_that_tie():
    assert 30 + 0.1 + 0.1 + 0.1 > 30.3
    assert exits(clockwork([failing(0.1, up=30.3, repair=25)], ("AAA", [1]))) == [[31]]


def test_a_lot_that_arrives_as_the_machine_fails_waits_unstarted():
    study = clockwork([failing(5, up=30, repair=25)], ("A", [1]))
    assert exits(study) == [[60]]
    assert tally(study).gauge_minutes[0, -1, 0, QUEUED] == pytest.approx(25)


def test_lots_that_arrive_together_are_batched_together():
    study = clockwork([station("A", 10, batch=[1, 2])], ("A", [1]), ("A", [1]))
    assert exits(study) == [[40], [40]]


def test_a_lot_that_arrives_as_a_batch_ends_joins_the_next():
    study = clockwork([station("A", 40, batch=[1, 2])], ("A", [3]))
    assert exits(study) == [[50, 90, 90]]


def test_simultaneous_releases_queue_in_the_order_of_products():
    study = clockwork([station("A", 10)], *[("A", [1])] * 5)
    assert exits(study) == [[40], [50], [60], [70], [80]]


def test_simultaneous_moves_queue_in_the_order_of_stations_and_before_releases():
    stations = [station("A", 10), station("B", 60), station("C", 60)]
    study = clockwork(stations, ("A", [0, 1]), ("CA", [1]), ("BA", [1]))
    assert exits(study) == [[120], [110], [100]]


def test_the_warm_up_leaves_its_wip_and_drops_its_output():
    # The warm-up releases at -50, -30 and -10, at the first period's rate. One lot ends at -20.
    study = clockwork([station("A", 30)], ("A", [3]), warm_up_days=1 / 24)
    assert exits(study) == [[10, 40, 70, 100, 130]]
    assert tally(study).first_wip[0, 0] == 2


def test_what_ends_with_the_warm_up_is_dropped():
    assert exits(clockwork([station("A", 30)], ("A", [1]), warm_up_days=1 / 24)) == [[60]]


def test_wip_is_counted_at_the_end_of_each_step():
    measured = tally(clockwork([station("A", 90)], ("A", [1, 1])), steps=6)
    assert measured.wip[:, 0, 0].tolist() == [1, 1, 1, 0, 0, 0]
    assert measured.output[:, 0, 0].tolist() == [0, 1, 0, 1, 0, 0]
    assert measured.cycle_minutes[0, 0, 0] == pytest.approx(90 + 120)
    assert measured.cycle_squares[0, 0, 0] == pytest.approx(90**2 + 120**2)


def test_gauges_integrate_queue_work_and_downtime():
    # Two lots, of minutes 15 and 45, work from 45 to 200 and 230 to 245.
    study = clockwork([failing(170, up=200, repair=30, batch=[2, 2])], ("A", [2]))
    minutes = np.diff(tally(study, windows=2).gauge_minutes[0, :, 0], axis=0)
    expected = [[30, 135, 0, 0], [0, 35, 30, 60]]
    np.testing.assert_allclose(minutes[:, [QUEUED, BUSY, DOWN, STALLED]], expected, atol=1e-9)
