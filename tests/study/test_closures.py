import datetime as dt

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from engine import Study, capacity
from engine.study.capacity import period_loads, raw_calendar_minutes
from engine.study.closures import closures, open_shares, open_shares_by_period
from engine.study.fields import WEEKDAYS
from tests.builders import product, station

OFFICE = {"days": WEEKDAYS[:5], "start": "08:00", "end": "16:00"}


def study_with(shifts=(), holidays=(), downtimes=(), **horizon):
    """Four machines that take an hour a lot, over two weeks."""
    return Study.from_dict(
        {
            "horizon": {"periods": 2, "period_days": 7, "step_hours": 24} | horizon,
            "station": [station(machines=4, calendar="C")],
            "product": [product(demand=[80, 80])],
            "calendar": [{"name": "C", "shifts": shifts, "holidays": holidays}],
            "downtime": downtimes,
        }
    )


def test_office_hours_with_a_holiday_leave_32_hours_of_40():
    study = study_with([OFFICE], ["2027-01-12"], start_date="2027-01-04")
    assert open_shares(study) == pytest.approx([40 / 168])
    assert open_shares_by_period(study)[0] == pytest.approx([40 / 168, 32 / 168])
    assert capacity(study).lots_per_period == pytest.approx(160)
    assert period_loads(study, study.mean_demand())[0] == pytest.approx([80 / 160, 80 / 128])
    assert raw_calendar_minutes(study) == pytest.approx([60 * 168 / 40])


@pytest.mark.parametrize(("end", "hours"), [("2027-01-06", 48), ("2027-01-06 06:00", 30)])
def test_a_last_day_counts_in_full_unless_it_has_a_time(end, hours):
    study = study_with(downtimes=[{"start": "2027-01-05", "end": end}], start_date="2027-01-04")
    assert open_shares_by_period(study)[0] == pytest.approx([1 - hours / 168, 1])


def test_a_date_gives_the_weekday():
    dated = study_with([OFFICE], start_date=dt.date(2027, 1, 2))  # a Saturday
    assert closures(dated, 0, 5000)[0].times[1] == (48 + 8) * 60


def test_a_shift_from_midnight_to_midnight_lasts_a_day_however_it_is_written():
    for start, end in (("00:00", "24:00"), ("00:00", "00:00"), ("24:00", "00:00")):
        shift = {"days": "Mon", "start": start, "end": end}
        assert open_shares(study_with([shift])) == pytest.approx([1 / 7])


hours, counts = st.integers(0, 23), st.integers(1, 4)


@given(
    shifts=st.lists(st.tuples(st.integers(0, 6), hours, hours, counts), max_size=4),
    holidays=st.lists(st.integers(-3, 14), max_size=3),
    spells=st.lists(st.tuples(st.integers(-99, 300), st.integers(1, 99), counts), max_size=4),
    weekday=st.integers(0, 6),
    start_hour=hours,
)
def test_closures_agree_with_a_count_hour_by_hour(shifts, holidays, spells, weekday, start_hour):
    def closed(hour):
        staffed = [
            count
            for day, start, end, count in shifts
            if (hour + 24 * (weekday - day) - start) % 168 < ((end - start) % 24 or 24)
        ]
        unstaffed = 4 - max(staffed, default=0) if shifts else 0
        planned = sum(count for start, length, count in spells if start <= hour < start + length)
        return 4 if hour // 24 in holidays else min(max(unstaffed, planned), 4)

    study = study_with(
        [
            {
                "days": WEEKDAYS[day],
                "start": f"{a}:00",
                "end": f"{b}:00",
                "staffed_share": n / 4 - 0.1,
            }
            for day, a, b, n in shifts
        ],
        holidays,
        [
            {"station": "A", "machines": n, "start": a / 24, "end": (a + b) / 24}
            for a, b, n in spells
        ],
        start_weekday=WEEKDAYS[weekday],
        start_hour=start_hour,
    )
    span = np.arange(-48, 336)
    expected = np.array([closed(hour + start_hour) for hour in span])
    found = closures(study, -48 * 60, 336 * 60 - 1).get(0)
    counted = found.machines[np.searchsorted(found.times, 60 * span + 30) - 1] if found else 0
    assert (counted == expected).all()
    shares = 1 - expected[48:].reshape(2, -1).mean(axis=1) / 4
    assert open_shares_by_period(study)[0] == pytest.approx(shares, abs=1e-9)
