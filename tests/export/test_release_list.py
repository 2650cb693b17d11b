"""Whole lots on working days."""

import datetime as dt

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from engine.export.release_list import release_list
from engine.export.tables import release_table
from engine.study import Study
from tests.builders import build_study, product

WEEKDAYS = {"days": ["Mon", "Tue", "Wed", "Thu", "Fri"], "start": "08:00", "end": "16:00"}


def office(holidays=(), **horizon):
    plain = build_study(products=[product(demand=[1, 1])], period_days=7, **horizon).to_dict()
    plain["calendar"] = [{"name": "days", "shifts": [WEEKDAYS], "holidays": list(holidays)}]
    plain["station"][0]["calendar"] = "days"
    return Study.from_dict(plain)


def rows(study, *lots):
    return release_table(study, release_list(study, np.array([lots], float)).releases).rows


def test_lots_go_on_working_days_only():
    listed = rows(office(["2027-01-13"], start_date="2027-01-04"), 10, 12)
    expected = dict.fromkeys((4, 5, 6, 7, 8), 2) | dict.fromkeys((11, 12, 14, 15), 3)
    assert [(row[0], row[4]) for row in listed] == [
        (dt.date(2027, 1, day), lots) for day, lots in expected.items()
    ]


def test_days_are_numbered_where_the_horizon_has_no_date():
    listed = rows(office(start_weekday="Fri"), 5, 0)
    assert [(row[0], row[1][:3]) for row in listed] == [
        *((1, "Fri"), (4, "Mon"), (5, "Tue"), (6, "Wed"), (7, "Thu"))
    ]


def test_a_closed_period_keeps_its_lots_and_is_named():
    listed = release_list(office(range(7, 14)), np.array([[5.0, 7.0]]))
    assert listed.unstaffed == [(0, 1)]
    assert [each.lots for each in listed.releases if each.period == 1] == [1] * 7


@given(
    st.lists(st.integers(0, 4000).map(lambda n: n / 8), min_size=1, max_size=9),
    st.sampled_from([0.25, 1, 3.5, 7, 30]),
    st.sampled_from([0, 6, 22.5, 24]),
)
def test_every_period_gets_its_lots_on_its_own_days(lots, days, hour):
    study = build_study(products=[product(demand=lots)], period_days=days, start_hour=hour)
    totals = np.zeros(len(lots))
    for day, period, _, count in release_list(study, np.array([lots])).releases:
        assert count > 0 and period * days - 1 < day - hour / 24 < (period + 1) * days
        totals[period] += count
    assert np.abs(totals.cumsum() - np.cumsum(lots)).max() <= 0.5
