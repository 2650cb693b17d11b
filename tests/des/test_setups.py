"""Setups and least runs, worked by hand from docs/fab-rules.md."""

import pytest

from engine.des.floor import BUSY, SETUP
from tests.builders import station
from tests.des.runs import failing, gauge_minutes, leaving, lot, staged, step

X, Y, Z = (step(setup=name) for name in "XYZ")
CHANGES = [{"from": "X", "to": "Y", "minutes": 3}, {"to": "Y", "minutes": 7}]


def in_runs(least_run=3, **keys):
    setups = [{"to": "X", "minutes": 5, "least_run": least_run}, {"to": "Y", "minutes": 5}]
    return [station("A", 10, setups=setups, run_wait_minutes=100) | keys]


@pytest.mark.parametrize(
    ("before", "after", "minutes"),
    [(X, Y, 3), (Z, Y, 7), ("A", Y, 7), (X, Z, 0), (X, Y | {"setup_minutes": 1}, 1), (X, "A", 0)],
)
def test_the_time_of_a_change(before, after, minutes):
    assert leaving([station("A", 10, setups=CHANGES)], lot(before, after)) == [20 + minutes]


def test_a_step_with_no_setup_changes_none():
    study = [station("A", 10, setups=CHANGES)], lot(Y, "A", Y)
    assert leaving(*study) == [37]
    assert gauge_minutes(staged(*study), BUSY, SETUP) == [37, 7]


def test_a_batch_needs_one_change():
    assert leaving([station("A", 10, setups=CHANGES, batch=[2, 2])], lot(Y), lot(Y)) == [17, 17]


def test_a_cascading_machine_changes_as_soon_as_it_could_start_a_lot():
    # The change runs from 20 to 23, and the third lot follows 20 minutes after that.
    tool = station("A", 30, setups=CHANGES, interval_minutes=20)
    assert leaving([tool], lot(X), lot(Y), lot(Y)) == [30, 53, 73]


def test_a_failure_interrupts_a_change():
    # Up for 5 minutes in every 25.
    assert leaving([station("A", 2, setups=CHANGES, **failing(5, 20))], lot(Y)) == [29]


def test_a_least_run_holds_back_even_a_hot_lot():
    lots = lot(X), lot(Y, at=1, priority=9), lot(X), lot(X, at=50), lot(X, at=55)
    assert leaving(in_runs(dispatch="priority"), *lots) == [15, 75, 25, 60, 90]


def test_a_run_is_given_up_after_the_wait():
    assert leaving(in_runs(), lot(X), lot(Y)) == [15, 15 + 100 + 15]


def test_each_lot_of_the_run_starts_the_wait_afresh():
    assert leaving(in_runs(), lot(X), lot(Y), lot(X, at=90)) == [15, 215, 100]


def test_a_lot_with_no_setup_neither_counts_in_the_run_nor_prolongs_the_wait():
    assert leaving(in_runs(2), lot(X), lot(Y), lot(at=50)) == [15, 130, 60]


def test_a_run_that_was_given_up_is_not_taken_up_again():
    assert leaving(in_runs(), lot(X), lot(Y, at=200), lot(X, at=200)) == [15, 215, 230]


def test_a_lot_that_comes_as_the_wait_ends_continues_the_run():
    assert leaving(in_runs(2), lot(X), lot(Y), lot(X, at=115)) == [15, 140, 125]


def test_with_no_wait_a_run_goes_on_while_its_lots_are_there():
    assert leaving(in_runs(run_wait_minutes=0), lot(X), lot(Y), lot(X)) == [15, 40, 25]


def test_the_wait_runs_on_while_the_machine_is_down():
    # Down 100 to 150.
    assert leaving(in_runs(**failing(100, 50)), lot(X), lot(Y), lot(X, at=110)) == [15, 165, 180]


def test_every_lot_of_a_batch_counts_in_the_run():
    assert leaving(in_runs(2, batch=[1, 2]), lot(X), lot(X), lot(Y)) == [15, 15, 30]


def test_a_run_binds_only_its_own_machine():
    assert leaving(in_runs(machines=2), lot(X), lot(Y, at=20)) == [15, 35]
