import datetime as dt

import numpy as np
import pandas as pd
import pytest
from pydantic import ValidationError

from engine import InputError
from engine.demand.history import History, Series
from engine.demand.period import Period


def history(values, period="day", start=dt.date(2026, 1, 7), **more):
    series = Series(**{"product": "A", "values": values, "life": (0, len(values))} | more)
    return History(series=(series,), period=Period.of(period), start=start)


def test_a_history_survives_json():
    first = history([1, 2.5, 3], "month", filled=((1, 2.5),), own_forecast=(None, 2, 3, 4))
    again = History.model_validate_json(first.model_dump_json())
    assert (again, hash(again)) == (first, hash(first))


@pytest.mark.parametrize("fault", [{"values": [-1]}, {"values": [np.nan]}, {"life": (0, 2)}])
def test_an_impossible_series_is_refused(fault):
    with pytest.raises(ValidationError):
        Series(**{"product": "A", "values": [1], "life": (0, 1)} | fault)


def test_products_are_selected_by_name():
    three = History(series=[Series(product=n, values=[1], life=(0, 1)) for n in ("Ab", "Cd", "Ef")])
    assert three.select(["ef", "Ab"]).products == ("Ef", "Ab")
    with pytest.raises(InputError, match='did you mean "Cd"'):
        three.select(["Cdd"])


@pytest.mark.parametrize(("period", "rule", "least"), [("week", "W-SUN", 7), ("month", "MS", 28)])
def test_days_sum_into_the_calendars_periods_as_in_pandas(period, rule, least):
    values = np.random.default_rng(0).integers(0, 50, 430).tolist()
    groups = pd.Series(values, pd.date_range("2026-01-07", periods=430)).resample(rule)
    summed = history(values).summed(period, week_start=0)
    assert summed.values[0].tolist() == groups.sum()[groups.count() >= least].tolist()


@pytest.mark.parametrize("start", [None, dt.date(2026, 1, 7)])
def test_other_periods_keep_the_latest_demand_and_say_what_is_left_over(start):
    own = (None, 1, 1, None, 1, 1, 1, 2, 2, 2, 5)
    days = history([9, 1, 2, 3, 4, 5, 6], start=start, filled=((5, 5),), own_forecast=own)
    summed = days.summed(3.0)
    (series,) = summed.series
    assert (series.values, series.filled, series.total) == ((6, 15), ((1, 5),), 16)
    assert series.own_forecast == (None, 3, 6)
    assert summed.start == (start and dt.date(2026, 1, 8))
    assert "Left out the first 1 day" in summed.notes[-1]


def test_a_week_in_two_months_is_shared_by_its_days():
    assert history([70] * 14, "week").summed("month").values.tolist() == [[280, 310]]


def test_periods_are_neither_split_nor_made_up():
    with pytest.raises(InputError, match="weeks cannot be split into days"):
        history([1, 2], "week").summed(1)
    with pytest.raises(InputError, match="2 days fill no whole week"):
        history([1, 2]).summed(7)
