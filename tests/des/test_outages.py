"""Maintenance and closures, worked by hand from docs/fab-rules.md."""

import pytest

from engine.des.floor import BUSY, CLOSED, DOWN, STALLED, UPKEEP
from tests.builders import constant, station
from tests.des.runs import failing, gauge_minutes, leaving, lot, staged, step

HOUR, DAY = 60, 1440


def serviced(minutes=10, every=DAY / 2, first=None, **keys):
    """Its maintenance takes 30 minutes."""
    entry = {"minutes": constant(30), "every_days": every / DAY}
    entry |= {} if first is None else {"first": first / DAY}
    return [station("A", minutes, maintenance=[entry], **keys)]


def closed(start, end, **keys):
    return {"station": "A", "start": start / DAY, "end": end / DAY, **keys}


def in_shifts(*shifts, holidays=(), **tables):
    return {"calendar": [{"name": "C", "shifts": shifts, "holidays": holidays}], **tables}


def staffed(minutes, **keys):
    return [station("A", minutes, calendar="C", **keys)]


def test_maintenance_lets_the_job_finish_and_goes_before_any_lot():
    assert leaving(serviced(100, first=60), lot(), lot()) == [100, 230]


def test_maintenance_that_falls_due_as_a_lot_comes_goes_first():
    assert leaving(serviced(first=60), lot(at=60)) == [100]


def test_late_maintenance_does_not_move_the_next():
    # Due at 60 and 260.
    lots = lot(step("A", 100)), lot(at=261)
    assert leaving(serviced(every=200, first=60), *lots) == [100, 300]


def test_maintenance_is_staggered_over_the_machines():
    # One is due at 360 and 1080, the other at 720.
    lots = [lot(at=at) for at in (365, 365, 725, 725, 1085, 1085)]
    assert leaving(serviced(machines=2), *lots) == [375, 385, 735, 745, 1095, 1105]


def test_maintenance_by_wafers_carries_the_remainder():
    # It is due at 60, 120 and 180 wafers: after the third lot, the fifth and the eighth.
    tool = station("A", 10, maintenance=[{"minutes": constant(100), "every_wafers": 60}])
    assert leaving([tool], *[lot()] * 9) == [10, 20, 30, 140, 150, 260, 270, 280, 390]


def test_maintenance_by_wafers_counts_every_lot_of_a_batch():
    entry = {"minutes": constant(100), "every_wafers": 500, "first": 50}
    tool = station("A", 10, batch=[1, 2], maintenance=[entry])
    assert leaving([tool], *[lot()] * 3) == [10, 10, 120]


def test_two_kinds_of_maintenance_are_done_in_turn():
    entries = [{"minutes": constant(each), "every_days": 9, "first": 0} for each in (20, 30)]
    assert leaving([station("A", 10, maintenance=entries)], lot()) == [60]


def test_a_cascade_runs_empty_for_maintenance():
    assert leaving(serviced(30, first=25, interval_minutes=20), *[lot()] * 3) == [30, 50, 110]


def test_maintenance_keeps_the_setup():
    change = step(setup="X", setup_minutes=7)
    assert leaving(serviced(first=5), lot(change, change)) == [17 + 30 + 10]


def test_a_failure_interrupts_maintenance():
    # Maintenance runs 690 to 700 and 800 to 820.
    study = serviced(every=2 * DAY, first=690, **failing(700, 100)), lot(at=695)
    assert leaving(*study) == [830]
    assert gauge_minutes(staged(*study), UPKEEP, DOWN, STALLED) == [30, 100, 0]


def test_maintenance_that_falls_due_in_a_repair_follows_the_interrupted_job():
    lots = lot(at=695), lot(at=696)
    assert leaving(serviced(first=720, **failing(700, 100)), *lots) == [805, 845]


def test_a_closure_interrupts_maintenance():
    assert leaving(serviced(first=0), lot(), downtime=[closed(10, 100)]) == [130]


def test_all_maintenance_that_fell_due_in_a_closure_is_made_up():
    # Due at 200, 400 and 600.
    assert leaving(serviced(every=200), lot(at=150), downtime=[closed(100, 650)]) == [750]


def test_a_closure_stops_a_change_and_a_cascade():
    tool, change = station("A", 30, interval_minutes=20), step(setup="X", setup_minutes=10)
    # They would leave at 40 and 60.
    downtime = [closed(5, 105), closed(135, 335)]
    assert leaving([tool], lot(change), lot(change), downtime=downtime) == [340, 360]


@pytest.mark.parametrize("rounding", [0, 1e-9, -1e-9])
def test_jobs_that_end_with_the_shift_are_finished_and_no_other_starts(rounding):
    tables = in_shifts({"start": "00:00", "end": "01:00"}, days=2)
    lots = lot(step("A", 60 + rounding)), lot(), lot(step("A", 0))
    assert leaving(staffed(10, interval_minutes=5), *lots, **tables) == [60, 60, DAY]


def test_an_overnight_shift_belongs_to_the_day_on_which_it_starts():
    # The horizon starts on Monday, within Sunday's shift.
    tables = in_shifts({"days": ["Sun", "Tue"], "start": "22:00", "end": "06:00"}, days=3)
    assert leaving(staffed(9 * HOUR), lot(), **tables) == [2 * DAY + HOUR]


@pytest.mark.parametrize(
    ("horizon", "opens_in"),
    [
        ({}, 0),
        ({"start_weekday": "Sat"}, 2 * DAY),
        ({"start_date": "2027-01-03", "start_hour": 18}, 6 * HOUR),
    ],
)
def test_the_weekend_falls_by_the_start_of_the_horizon(horizon, opens_in):
    tables = in_shifts({"days": ["Mon", "Tue", "Wed", "Thu", "Fri"]}, days=3, horizon=horizon)
    assert leaving(staffed(10), lot(), **tables) == [opens_in + 10]


def test_a_holiday_is_the_24_hours_from_midnight():
    tables = in_shifts({"start": "22:00", "end": "06:00"}, holidays=[1], days=3)
    assert leaving(staffed(3 * HOUR), lot(at=20 * HOUR), **tables) == [2 * DAY + HOUR]


def test_the_largest_share_staffs_the_machines_rounded_up():
    shifts = {"staffed_share": 0.1}, {"end": "01:00", "staffed_share": 0.4}
    # Two of three machines work until 60, and one from then on.
    assert leaving(staffed(60, machines=3), *[lot()] * 4, **in_shifts(*shifts)) == [
        60,
        60,
        120,
        180,
    ]


@pytest.mark.parametrize(("choice", "minute"), [("last_free", 130), ("longest_idle", 30)])
def test_the_last_machines_close_and_keep_their_jobs(choice, minute):
    # At the start, the last machine counts as the last to have become free.
    tool = station("A", 30, machines=2, machine_choice=choice)
    assert leaving([tool], lot(), downtime=[closed(10, 110, machines=1)]) == [minute]


def test_spells_of_downtime_add_up_and_use_unstaffed_machines_first():
    downtime = [closed(0, 100, machines=1), closed(50, 150, machines=2)]
    tables = in_shifts({"staffed_share": 0.75}, downtime=downtime)
    study = staged(staffed(10, machines=4), lot(), **tables)
    assert gauge_minutes(study, CLOSED) == [DAY + 2 * 50 + 1 * 50]


def test_downtime_with_no_station_closes_all_but_pure_delays():
    stations = [station("A", 10), station("B", 20, machines=3), station("D", 30, delay=True)]
    downtime = [{"start": 0, "end": 0.5}]
    assert leaving(stations, *map(lot, "ABD"), downtime=downtime) == [730, 740, 30]


def test_a_closed_machine_fails_and_is_repaired():
    # Down 700 to 900, and closed 600 to 800.
    study, tables = ([station("A", 10, **failing(700, 200))], lot(at=595)), [closed(600, 800)]
    assert leaving(*study, downtime=tables) == [905]
    minutes = gauge_minutes(staged(*study, downtime=tables), BUSY, CLOSED, DOWN, STALLED)
    assert minutes == [10, 200, 100, 300]
