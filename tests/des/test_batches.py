"""Kinds of batch, and how short ones are freed, worked by hand from docs/fab-rules.md."""

import pytest

from tests.builders import constant, station
from tests.des.runs import clockwork, exits, failing, leaving, lot, step, with_tables

PAIRS = station("A", 10, batch=[2, 2])


def oven(wait, **keys):
    return station("A", 10, batch=[3, 4], batch_wait_minutes=wait) | keys


def test_a_family_shares_a_batch_which_takes_its_first_lots_time():
    first, second = (step("A", minutes, batch_family="F") for minutes in (20, 50))
    assert leaving([PAIRS], lot(first), lot(second, at=5)) == [25, 25]


@pytest.mark.parametrize(
    "keys", [{"batch_family": "F"}, {"batch": [2, 3]}, {"setup": "S"}, {"minutes": 11}]
)
def test_lots_of_different_kinds_do_not_share_a_batch(keys):
    assert leaving([PAIRS], lot(), lot(step(**keys)), lot(at=5)) == [15, None, 15]


def test_a_step_may_run_alone_at_a_station_of_batches():
    alone = lot(step(batch=[1, 1]))
    assert leaving([PAIRS], lot(), alone, alone) == [None, 10, 20]


def test_a_batch_is_filled_in_the_order_of_dispatching():
    lots = [lot(priority=priority) for priority in (0, 2, 0, 1)]
    assert leaving([PAIRS | {"dispatch": "priority"}], *lots) == [20, 10, 20, 10]


def test_a_batch_is_filled_by_critical_ratio_across_steps():
    # Their ratios are 14.4, 1.44, 7.2 and 2.88.
    stations = [PAIRS | {"dispatch": "critical_ratio"}, station("D", 90, delay=True)]
    dues = [("A", 0.1), ("AD", 0.1), ("A", 0.05), ("AD", 0.2)]
    lots = [lot(*route, due_days=due) for route, due in dues]
    assert leaving(stations, *lots) == [20, 100, 20, 100]


def test_a_short_batch_starts_once_its_oldest_lot_has_waited():
    assert leaving([oven(60)], lot(at=5), lot(at=40), lot(at=70)) == [75, 75, 140]


def test_a_batch_that_fills_does_not_wait():
    assert leaving([oven(60)], lot(), lot(), lot(at=20), lot(at=25)) == [30, 30, 30, 95]


def test_a_wait_of_zero_takes_whatever_is_there():
    assert leaving([oven(0)], lot(), lot(), lot(at=3)) == [10, 10, 20]


def test_a_lot_that_a_full_batch_leaves_behind_keeps_its_own_clock():
    assert leaving([oven(60)], lot(), lot(), *[lot(at=20)] * 3) == [30, 30, 30, 30, 90]


def test_each_kind_waits_by_its_own_clock():
    assert leaving([oven(60)], lot(), lot(step("A", 5), at=30)) == [70, 95]


def test_a_freed_batch_waits_for_a_machine_and_takes_in_latecomers():
    # Down 50 to 100.
    assert leaving([oven(60, **failing(50, 50))], lot(), lot(at=90)) == [110, 110]


def test_a_freed_batch_ranks_and_is_timed_by_its_best_lot_not_its_oldest():
    # At 100 the first lot has freed its kind, and the hot one takes that past the third.
    lots = [
        lot(step("A", 100, batch=[1, 1])),
        lot(step("A", 20, batch_family="F")),
        lot(step("A", 5, batch=[1, 1]), at=10, priority=1),
        lot(step("A", 30, batch_family="F"), at=90, priority=2),
    ]
    assert leaving([oven(60, dispatch="priority")], *lots) == [100, 130, 135, 130]


def test_the_last_lots_wait_while_another_product_of_their_kind_still_releases():
    # The second product releases nothing, but stops only at 180.
    study = clockwork([station("A", 5, batch=[3, 3])], ("A", [2]), ("A", [0, 0, 0.1]))
    assert exits(study) == [[185, 185], []]


def test_a_product_of_another_kind_does_not_hold_them_back():
    study = clockwork([PAIRS], ("A", [1]), ([step("A", 5)], [0.1] * 6))
    assert exits(study)[0] == [70]


def test_a_pause_in_releases_frees_nothing():
    assert exits(clockwork([PAIRS], ("A", [1, 0, 0, 0, 0, 1]))) == [[340, 340]]


def test_the_last_lots_wait_for_the_hindmost_until_an_hourly_check():
    # They reach A at 85 and 155.
    stations = [station("A", 5, batch=[3, 3]), station("B", 70)]
    assert exits(clockwork(stations, ("BA", [2]))) == [[185, 185]]


def test_a_last_lot_is_freed_at_each_visit_of_a_re_entrant_route():
    assert exits(clockwork([PAIRS, station("B", 1)], ("ABABA", [1]))) == [[190]]


def test_a_re_entrant_lot_waits_at_each_visit():
    stations = [oven(25), station("B", 1)]
    assert leaving(stations, lot("A", "B", "A")) == [25 + 10 + 1 + 25 + 10]


def test_the_hindmost_lot_frees_the_others_on_a_re_entrant_route():
    # Four lots run at 42. At 122 the fifth runs with three of them. At 202 it
    # waits with the fourth, and the check at 240 frees both.
    study = clockwork([station("A", 80, batch=[4, 4])], ("AA", [5]))
    assert exits(study) == [[202, 202, 202, 320, 320]]


def test_a_hindmost_lot_that_is_still_on_its_way_frees_nothing():
    # They reach A at 35 and 65.
    stations = [station("A", 5, batch=[3, 3]), station("B", 0, location="b")]
    study = clockwork(stations, ("BA", [2]))
    transport = [{"from": "b", "minutes": constant(20)}]
    assert exits(with_tables(study, transport=transport)) == [[125, 125]]
