import datetime as dt
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.files.history.mending import net_of_returns
from tests.files.history.histories import MONDAY, day, demand, read, said

ORDERS = ["Date", "Product", "Qty"]


def weekly(*values):
    return [["Date", "A"], *([day(7 * at), value] for at, value in enumerate(values))]


def workdays(first, end):
    return [number for number in range(first, end) if number % 7 < 5]


@pytest.mark.parametrize(
    ("labels", "period", "start"),
    [
        ("2020-W52|2020-W53|2021-W01", "week", "2020-12-21"),
        ("2025W52|2026W01|2026W02", "week", "2025-12-22"),
        ("202552|202601|202602", "week", "2025-12-22"),
        ("KW 52/2025|KW 1/2026|KW 2/2026", "week", "2025-12-22"),
        ("2025-51|2025-52|2026-01", "week", "2025-12-15"),
        ("202511|202512|202601", "month", "2025-11-01"),
        ("11/2025|12/2025|01/2026", "month", "2025-11-01"),
        ("November 2025|December 2025|January 2026", "month", "2025-11-01"),
        ("Okt 25|Nov 25|Dez 25", "month", "2025-10-01"),
        ("2025M12|2026M01|2026M02", "month", "2025-12-01"),
        ("2025-12-31|2026-01-31|2026-02-28", "month", "2025-12-01"),
        ("Q4 2025|Q1 2026|Q2 2026", "quarter", "2025-10-01"),
        ("2025-12-31|2026-03-31|2026-06-30", "quarter", "2025-10-01"),
        ("2026-01-05|2026-02-02|2026-03-02", "28-day period", "2026-01-05"),
        ("20260105|20260112|20260119", "week", "2026-01-05"),
    ],
)
def test_labels_give_the_calendar_down_or_across(labels, period, start):
    rows = list(zip(labels.split("|"), (5, 7, 6), strict=True))
    for table in ([("Period", "A"), *rows], list(zip(("Product", "A"), *rows, strict=True))):
        history = read(table).history
        assert history.values.tolist() == [[5, 7, 6]]
        assert (history.period_name, str(history.start)) == (period, start)


@pytest.mark.parametrize("year_of", [lambda d: d.isocalendar().year, lambda d: d.year])
def test_a_year_and_a_week_run_on_across_years(year_of):
    mondays = [dt.date(2020, 11, 2) + dt.timedelta(7 * at) for at in range(280)]
    rows = [[year_of(d), d.isocalendar().week, 100 + at] for at, d in enumerate(mondays)]
    history = read([["Year", "Week", "A"], *rows]).history
    assert history.starts() == tuple(mondays)
    assert history.values.tolist() == [list(range(100, 380))]


def test_a_spreadsheets_week_53_joins_the_week_that_it_is_part_of():
    result = read("Year,Week,A|2025,52,9|2025,53,4|2026,1,5|2026,2,8")
    assert result.history.values.tolist() == [[9, 9, 8]]
    assert "2025 has no week 53" in said(result)


def test_weeks_without_a_year_count_on():
    weeks = [*range(40, 53), *range(1, 53), *range(1, 9)]
    rows = [[week, 100 + at] for at, week in enumerate(weeks)]
    for ordered in (rows, rows[::-1]):
        assert demand([["Week", "A"], *ordered]) == {"A": list(range(100, 173))}


def test_weeks_named_by_their_end_start_six_days_before():
    assert read("Week ending,A|2026-01-11,5|2026-01-18,6").history.start == MONDAY


def test_a_holiday_may_move_a_weeks_date():
    rows = weekly(*range(10, 30))
    rows[5][0] += dt.timedelta(1)
    assert demand(rows) == {"A": list(range(10, 30))}


def test_a_gap_is_filled_marked_and_kept_out_of_the_total():
    rows = weekly(10, 12, "", 14, 16, 99, 18, 20)
    del rows[6]
    result = read(rows)
    series = result.history.of("A")
    assert series.values == (10, 12, 13, 14, 16, 17, 18, 20)
    assert (series.filled, series.total) == (((2, 13), (5, 17)), 90)
    assert "Filled 2 gaps" in said(result)
    assert demand(rows, gaps="zero") == {"A": [10, 12, 0, 14, 16, 0, 18, 20]}


def test_a_missing_row_is_zero_among_orders_but_a_gap_in_a_periodic_table():
    rows = [[day(7 * at), "A", 8] for at in range(20) if at != 4]
    assert demand([ORDERS, *rows])["A"][4] == 0
    assert demand([ORDERS, *rows], gaps="fill")["A"][4] == 8
    rows[10][2] = 0
    assert demand([ORDERS, *rows])["A"][4] == 8


def test_a_pivot_tables_blanks_are_zeros():
    result = read("Product,1,2,3,4,5,6,7,8|A,,3,,,,,2,|B,1,1,1,1,1,1,1,1")
    assert result.history.of("A").observed == (0, 3, 0, 0, 0, 0, 2, 0)
    assert 'Most periods have no demand for "A"' in said(result)


def test_weekends_are_no_gaps_and_a_missing_day_is_like_its_weekday():
    rows = [["Date", "A"], *([day(n), 10 + n % 7] for n in workdays(0, 28) if n != 9)]
    history = read(rows).history
    assert history.values.tolist() == [[10, 11, 12, 13, 14] * 4]
    assert history.starts(ahead=1)[-2:] == (day(25), day(28))
    assert demand(rows, period="week") == {"A": [60] * 4}


def test_a_product_may_start_late_or_end_early():
    result = read("Week,Old,New|1,5,|2,6,|3,4,|4,,7|5,,8|6,,0")
    old, new = result.history.series
    assert (old.observed, old.discontinued) == ((5, 6, 4), True)
    assert (new.observed, new.discontinued) == ((7, 8, 0), False)
    assert 'launched late, at the first quantity: "New" (week 4)' in said(result)


def test_a_repeated_row_counts_once_and_another_for_the_same_date_is_added():
    rows = weekly(*range(10, 40))
    result = read([*rows, rows[3], [day(0), 1]])
    assert result.history.values.tolist() == [[11, *range(11, 40)]]
    assert [each.row for each in result.report.skipped] == [32]
    assert "added up" in result.history.cautions[0]


def test_returns_come_off_the_periods_before():
    result = read(weekly(10, 3, -5, 8))
    assert result.history.values.tolist() == [[8, 0, 0, 8]]
    assert "Netted 1 return, of 5" in said(result)
    assert "exceed all demand" in read(weekly(1, -5, 2)).history.cautions[0]
    assert demand("Week,Item,Type,Qty|1,A,Sale,5|1,A,Return,2|2,A,Sale,4") == {"A": [3, 4]}


@settings(max_examples=60, derandomize=True)
@given(st.lists(st.integers(-50, 50), min_size=1, max_size=12))
def test_netting_keeps_the_total_and_adds_to_no_period(values):
    netted, unmatched = net_of_returns(np.array(values, float))
    assert (netted.sum(), unmatched) == (max(sum(values), 0), max(-sum(values), 0))
    assert (netted >= 0).all() and (netted <= np.maximum(values, 0)).all()


@pytest.mark.parametrize(
    ("options", "start_of"),
    [
        ({}, lambda d: d - dt.timedelta(d.weekday())),
        ({"week_start": "sun"}, lambda d: d - dt.timedelta(d.isoweekday() % 7)),
        ({"period": "month"}, lambda d: d.replace(day=1)),
        ({"period": "day"}, lambda d: d),
    ],
)
def test_scattered_orders_are_summed_as_by_hand(options, start_of):
    draws = np.random.default_rng(1).integers((-60, 0, 1), (90, 2, 9), (300, 3)).tolist()
    rows = [[day(number), "AB"[product], quantity] for number, product, quantity in draws]
    sums = Counter()
    for date, product, quantity in rows:
        sums[start_of(date), product] += quantity
    history = read([ORDERS, *rows], partial="keep", **options).history
    for each in history.series:
        assert list(each.values) == [sums[start, each.product] for start in history.starts()]
    assert history.values.sum() == sums.total()


def test_weeks_that_the_orders_cover_in_part_are_left_out():
    def orders(first, end):
        return [ORDERS, *([day(number), "A", 1] for number in workdays(first, end) * 2)]

    assert demand(orders(0, 33)) == {"A": [10] * 5}  # Monday to Friday is whole
    result = read(orders(2, 38))
    assert (result.history.values.tolist(), result.history.start) == ([[10] * 4], day(7))
    assert "Left out the last week (2026-02-09), with a quantity of 6" in said(result)
    assert demand(orders(2, 38), partial="keep") == {"A": [6, 10, 10, 10, 10, 6]}


def test_rare_orders_do_not_show_a_week_to_be_partial():
    rows = [ORDERS, *([day(number), "A", 1] for number in (2, 11, 15, 31, 39, 52, 57))]
    assert read(rows).history.of("A").total == 7


def test_a_last_date_off_the_grid_ends_a_partial_period():
    assert demand("Date,A|2026-01-31,5|2026-02-28,6|2026-03-31,7|2026-04-12,2") == {"A": [5, 6, 7]}
    assert demand([*weekly(*[9] * 8), [day(52), 4]]) == {"A": [9] * 8}


def test_a_last_period_that_only_looks_low_is_kept_with_a_caution():
    rows = weekly(50, 55, 48, 52, 51, 13)
    history = read(rows).history
    assert history.periods == 6
    assert "only 25% of the usual" in history.cautions[0]
    assert demand(rows, partial="drop") == {"A": [50, 55, 48, 52, 51]}
    assert read(weekly(50, 55, 48, 52, 51, 47)).history.cautions == ()
