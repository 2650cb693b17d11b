"""How long steps and moves take, worked by hand from docs/fab-rules.md."""

import pytest

from engine.des.floor import BUSY, DOWN, QUEUED, STALLED
from tests.builders import constant, station
from tests.des.runs import failing, gauge_minutes, leaving, lot, staged, step

CASCADE = station("A", 30, interval_minutes=20)


@pytest.mark.parametrize(
    ("keys", "held", "next_after"),
    [
        ({}, 10 + 3, 10 + 3),
        ({"per": "wafer"}, 4 * 10 + 3, 4 * 10 + 3),
        ({"interval_minutes": 8}, 10 + 3, 8),
        ({"per": "wafer", "interval_minutes": 5}, 10 + 3 * 5 + 3, 4 * 5),
    ],
)
@pytest.mark.parametrize("on_step", [False, True])
def test_the_table_of_times(keys, held, next_after, on_step):
    tool = station("A", 10, load_minutes=1, unload_minutes=2, **({} if on_step else keys))
    each = lot(step(**keys) if on_step else "A", wafers_per_lot=4)
    assert leaving([tool], each, each) == [held, next_after + held]


def test_a_batch_is_loaded_once():
    tool = station("A", 10, batch=[1, 2], load_minutes=1, unload_minutes=2)
    assert leaving([tool], lot(), lot()) == [13, 13]


def test_a_cascade_holds_two_lots_at_most():
    # They start at 0, 5, 30 and 35.
    tool = station("A", 30, interval_minutes=5)
    assert leaving([tool], *[lot()] * 4) == [30, 35, 60, 65]


def test_lots_leave_a_cascade_in_the_order_in_which_they_came():
    assert leaving([CASCADE], lot(step("A", 90)), lot()) == [90, 90]


def test_an_empty_machine_does_not_wait_out_the_interval():
    assert leaving([CASCADE], lot(step("A", 5)), lot()) == [5, 35]


def test_only_a_lot_that_cascades_follows_one_that_is_still_there():
    cascading = lot(step(interval_minutes=20))
    assert leaving([station("A", 30)], cascading, lot(), cascading) == [30, 80, 50]


def test_nothing_follows_a_lot_that_does_not_cascade():
    assert leaving([station("A", 30)], lot(), lot(step(interval_minutes=20))) == [30, 60]


def test_a_cascading_machine_is_busy_while_it_holds_any_lot():
    assert gauge_minutes(staged([CASCADE], lot(), lot()), BUSY, QUEUED) == [50, 20]


def test_a_failure_stops_both_lots_of_a_cascade():
    # Down 25 to 1425.
    study = [CASCADE | failing(25, 1400)], lot(), lot()
    assert leaving(*study, days=2) == [1430, 1450]
    assert gauge_minutes(staged(*study), BUSY, DOWN, STALLED) == [40, 1400, 2 * 1400]


def test_a_failure_stops_the_interval_too():
    # Down 15 to 25, 40 to 50 and 65 to 75. The second lot starts after 20 minutes up, at 30.
    assert leaving([CASCADE | failing(15, 10)], lot(), lot()) == [40, 80]


def test_both_lots_of_a_cascade_that_ends_as_its_machine_fails_are_finished():
    assert leaving([CASCADE | failing(90, 10)], lot(step("A", 90)), lot()) == [90, 90]


def test_a_pure_delay_holds_any_number_of_lots():
    lots = [lot()] * 3 + [lot(at=7), lot(step("A", 2, per="wafer"), wafers_per_lot=4)]
    assert leaving([station("A", 50, delay=True)], *lots) == [50, 50, 50, 57, 8]


def test_lots_leave_a_pure_delay_together_in_the_order_in_which_they_came():
    stations = [station("A", 10), station("D", 5, delay=True)]
    assert leaving(stations, *[lot("D", "A")] * 9) == list(range(15, 105, 10))


LOCATED = [station(name, 10, location=name.lower()) for name in "ABC"]
TRANSPORTS = [
    {"from": "a", "to": "b", "minutes": constant(1)},
    {"from": "a", "minutes": constant(2)},
    {"to": "b", "minutes": constant(3)},
    {"minutes": constant(4)},
]


@pytest.mark.parametrize("first", range(4))
def test_the_closest_transport_entry_applies_and_only_between_steps(first):
    transports = TRANSPORTS[first:][::-1]
    assert leaving(LOCATED, lot("A", "B"), transport=transports) == [20 + first + 1]


def test_a_move_with_no_entry_takes_no_time():
    assert leaving(LOCATED, lot("B", "A"), transport=TRANSPORTS[:3]) == [20]


def test_a_skipped_step_takes_no_time_and_no_move():
    route = "A", step("B", sample_share=0), "C", step("B", sample_share=0)
    assert leaving(LOCATED, lot(*route), transport=TRANSPORTS) == [10 + 2 + 10]


def test_a_lot_queues_when_it_arrives_not_when_it_sets_out():
    transport = [{"from": "a", "minutes": constant(15)}]
    assert leaving(LOCATED, lot("A", "B"), lot("B", at=20), transport=transport) == [40, 30]
