"""Which lot goes next, and on which machine, worked by hand from docs/fab-rules.md."""

import numpy as np
import pytest

from engine.des.floor import HOT, REGULAR
from tests.builders import build_study, product, station
from tests.des.runs import failing, leaving, lot, step, tally

DELAY = station("D", 0, delay=True)


def change(name, minutes=20, **keys):
    return step(setup=name, setup_minutes=minutes, **keys)


def due_at(minute):
    return {"due_days": minute / 1440}


def test_priority_counts_only_where_the_station_ranks_by_it():
    assert leaving([station("A", 10)], lot(), lot(priority=5)) == [10, 20]


def test_priority_pre_empts_nothing_and_ties_go_to_the_first_to_come():
    lots = [lot(at=at, priority=priority) for at, priority in enumerate([0, 1, 0, 2, 1, 2])]
    assert leaving([station("A", 10, dispatch="priority")], *lots) == [10, 40, 60, 20, 50, 30]


def test_least_setup_takes_the_shortest_change():
    lots = lot(change("X", 9)), lot(change("Y", 5)), lot(change("Z", 7)), lot(change("Y", 30))
    assert leaving([station("A", 10, dispatch="least_setup")], *lots) == [61, 15, 42, 25]


def test_the_critical_ratio_weighs_slack_by_the_work_left():
    # 100 / 10 against 300 / 100.
    lots = lot(**due_at(100)), lot("A", step("D", 90), **due_at(300))
    assert leaving([station("A", 10, dispatch="critical_ratio"), DELAY], *lots) == [20, 100]


def test_the_critical_ratio_is_taken_when_the_machine_chooses():
    # The same two lots, but by minute 90 it is 10 / 10 against 210 / 100.
    lots = (
        lot(**due_at(100)),
        lot("A", step("D", 90), **due_at(300)),
        lot(step("A", 90), due_days=0),
    )
    assert leaving([station("A", 10, dispatch="critical_ratio"), DELAY], *lots) == [100, 200, 90]


def test_of_lots_with_the_same_work_left_the_one_due_first_goes_first():
    lots = [lot(**due_at(minute)) for minute in (300, 100, 400, 200, 100)]
    assert leaving([station("A", 10, dispatch="critical_ratio")], *lots) == [40, 10, 50, 30, 20]


@pytest.mark.parametrize(
    ("dispatch", "first"),
    [
        (["priority"], 1),
        (["priority", "least_setup"], 2),
        (["priority", "critical_ratio"], 3),
        (["least_setup"], 4),
        (["least_setup", "priority"], 5),
        (["least_setup", "critical_ratio", "priority"], 6),
        (["critical_ratio"], 7),
        (["fifo", "priority"], 0),
    ],
)
def test_rules_rank_from_left_to_right(dispatch, first):
    # Each is (priority, setup minutes, due minute). They come one by one while the machine works.
    traits = [(0, 9, 900), (2, 9, 900), (2, 5, 900), (2, 9, 800)]
    traits += [(0, 1, 900), (1, 1, 900), (0, 1, 800), (0, 9, 200)]
    lots = [
        lot(change("X", setup), at=at, priority=priority, **due_at(due))
        for at, (priority, setup, due) in enumerate(traits, start=1)
    ]
    assert np.argmin(leaving([station("A", 10, dispatch=dispatch)], *lots, lot())[:-1]) == first


@pytest.mark.parametrize(
    ("choice", "setup", "minutes"),
    [
        ("last_free", "X", 20),
        ("last_free", "Z", 0),
        ("longest_idle", "X", 0),
        ("longest_idle", "Z", 20),
        ("least_setup", "Y", 0),
    ],
)
def test_the_choice_of_machine(choice, setup, minutes):
    # The machines become free at 30, 31 and 32, with setups X, Y and Z.
    lots = [lot(change(name), at=at) for at, name in enumerate("XYZ")]
    tool = station("A", 10, machines=3, machine_choice=choice)
    assert leaving([tool], *lots, lot(change(setup), at=100))[-1] == 110 + minutes


def test_of_machines_that_need_the_same_setup_the_one_free_longest_is_chosen():
    # Z replaces X, so Y is still there.
    lots = [lot(change(name), at=at) for at, name in zip((0, 1, 100, 200), "XYZY", strict=True)]
    tool = station("A", 10, machines=2, machine_choice="least_setup")
    assert leaving([tool], *lots)[-1] == 210


BACK_AGAIN = "A", step("D", 5), step(same_machine_as=1)


def test_a_dedicated_lot_waits_for_its_machine_while_others_pass():
    # Its machine takes the long job at 12. The other one is free throughout.
    lots = lot(*BACK_AGAIN), lot(step("A", 100), at=12), lot(at=20)
    assert leaving([station("A", 10, machines=2), DELAY], *lots) == [122, 112, 30]


def test_a_dedicated_lot_waits_for_a_machine_that_is_closed():
    downtime = [{"station": "A", "machines": 1, "start": 12 / 1440, "end": 0.5}]
    stations = [station("A", 10, machines=2), DELAY]
    assert leaving(stations, lot(*BACK_AGAIN), lot(at=20), downtime=downtime) == [730, 30]


def test_a_dedicated_lot_waits_for_a_machine_that_is_down():
    assert leaving([station("A", 10, **failing(12, 50)), DELAY], lot(*BACK_AGAIN)) == [72]


def test_each_machine_finds_its_own_lot_in_the_queue():
    # Both machines take other work at 10. That of the second lot is free first, at 30.
    lots = lot(*BACK_AGAIN), lot(*BACK_AGAIN), lot(step("A", 50), at=10), lot(step("A", 20), at=10)
    tool = station("A", 10, machines=2, machine_choice="longest_idle")
    assert leaving([tool, DELAY], *lots) == [70, 40, 60, 30]


def test_any_machine_will_do_after_a_skipped_step():
    skipping = lot(step(sample_share=0), step(same_machine_as=2), at=5)
    assert leaving([station("A", 10, machines=2)], lot(step("A", 99)), skipping) == [99, 15]


def test_hot_lots_take_their_shares_evenly():
    hot = [{"share": 0.1, "priority": 1}, {"share": 0.15, "priority": 2}]
    for lots in (20, 100, 1000):
        study = build_study(
            [station("A", 0)], [product(demand=[lots], hot_lots=hot)], releases="even"
        )
        timed = tally(study).timed[0, 0]
        assert timed[HOT] == pytest.approx(lots / 4, abs=2)
        assert timed[HOT] + timed[REGULAR] == lots


@pytest.mark.parametrize(("own_due", "minutes"), [({"due_days": 1}, 10), ({}, 20)])
def test_hot_lots_may_have_their_own_due_date(own_due, minutes):
    hot = product("Hot", demand=[1], due_days=3, hot_lots=[{"share": 1, "priority": 0} | own_due])
    tool = station("A", 10, dispatch="critical_ratio")
    study = build_study([tool], [product(demand=[1], due_days=2), hot], releases="even")
    assert tally(study).cycle_minutes[0, 1, HOT] == minutes


@pytest.mark.parametrize("dispatch", [["priority", "critical_ratio"], ["critical_ratio"], ["fifo"]])
def test_a_long_queue_that_keeps_changing_is_served_in_order(dispatch):
    # Lots come twice as fast as they are served, and never just as the machine comes free.
    random = np.random.default_rng(1)
    minutes = [1, *(np.sort(random.choice(np.arange(2, 300), 149, replace=False)) + 0.5).tolist()]
    lots = [
        {"at": at, "priority": int(random.integers(3)), **due_at(int(random.integers(1, 30)))}
        for at in minutes
    ]
    ranks = {
        "priority": lambda each: -each["priority"],
        "critical_ratio": lambda each: each["due_days"],
        "fifo": lambda each: each["at"],
    }
    wanted, waiting = {}, list(lots)
    for now in range(1, 1 + 4 * len(lots), 4):
        there = [each for each in waiting if each["at"] <= now]
        first = min(there, key=lambda each: [ranks[rule](each) for rule in [*dispatch, "fifo"]])
        waiting.remove(first)
        wanted[first["at"]] = now + 4
    found = leaving([station("A", 4, dispatch=dispatch)], *(lot(**each) for each in lots))
    assert found == [wanted[at] for at in minutes]
