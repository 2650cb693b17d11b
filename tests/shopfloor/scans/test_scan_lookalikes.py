"""Lots also sit still in shops that never close, and stay long without waiting."""

import numpy as np
import pytest

from engine.shopfloor.scans.estimation import operation_times
from engine.shopfloor.scans.reading import read_log
from engine.tables.form import Pasted

DAY = 1440


def times_of(visits):
    """Each visit is a product, a station, an arrival and a departure."""
    rows = (f"{lot},{p},{s},{a:.2f},{d:.2f}" for lot, (p, s, a, d) in enumerate(visits))
    text = "\n".join(["lot,product,station,arrival,departure", *rows])
    return operation_times(read_log(Pasted(text)))


def quick_jobs(name, first_day, last_day):
    return [("Quick", name, at, at + 9) for at in np.arange(first_day * DAY, last_day * DAY, 11.3)]


def test_one_long_job_at_a_seldom_used_station_is_no_closure():
    seldom = [*quick_jobs("B", 0, 2), ("Slow", "B", 3 * DAY, 4 * DAY), *quick_jobs("B", 12, 14)]
    found = times_of(quick_jobs("A", 0, 21) + seldom).stations["B"]
    assert not found.closed
    assert found.products["Slow"].minutes == pytest.approx(DAY)


def test_a_long_job_in_a_lull_is_no_holiday():
    lull = [("Slow", "A", day * DAY, (day + 3) * DAY) for day in (8.5, 12.5)]
    found = times_of(quick_jobs("A", 0, 7.9) + lull + quick_jobs("A", 17, 24)).stations["A"]
    assert found.products["Slow"].minutes == pytest.approx(3 * DAY)


def test_waiting_for_a_batch_to_fill_is_no_holiday():
    batch = [("Quick", "Oven", day * DAY, 11.2 * DAY) for day in (8, 11.1)]
    found = times_of(quick_jobs("A", 0, 9) + batch + quick_jobs("A", 11, 20))
    assert not any("closed" in note for note in found.notes)


def test_rough_times_are_listed_by_their_work():
    found = times_of([("Aa", "A", 0, 10), ("Zz", "A", 20, 900)])
    assert "rough time of Zz at A and Aa at A" in found.cautions[-1]


def test_lots_that_arrive_together_at_idle_machines_are_not_taken_to_wait():
    rng = np.random.default_rng(0)
    arrivals = np.repeat(np.arange(150) * 700.0, 5)
    stays = rng.gamma(9, 60 / 9, len(arrivals))
    visits = [("P", "A", at, at + stay) for at, stay in zip(arrivals, stays, strict=True)]
    found = times_of(visits).stations["A"]
    assert found.machines == 5
    assert found.products["P"].minutes == pytest.approx(stays.mean(), rel=0.01)
