import datetime as dt
from pathlib import Path

import pandas as pd
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError
from engine.files.history import read_history
from engine.tables.form import Question
from tests.files.history.histories import MONDAY, day, demand, read, said

PUBLIC = Path(__file__).parents[4] / "shared" / "data" / "demand"
TWO = {"A": [5, 7, 6], "007": [1, 0, 3]}


@pytest.mark.parametrize(
    "text",
    [
        "A,007|5,1|7,0|6,3",
        "Period,A,007|1,5,1|2,7,0|3,6,3",
        ",A,007|0,5,1|1,7,0|2,6,3",
        "t,A,007|1,5,1|2,7,0|3,6,3",
        "Date,A,007|2026-01-19,6,3|2026-01-05,5,1|2026-01-12,7,0",
        "When,A,007,Total|2026-01-05,5,1,6|2026-01-12,7,0,7|2026-01-19,6,3,9|Total,18,4,22",
        "Date,Week,A,007,Price,Remark|2026-01-05,2,5,1,9,ok|2026-01-12,3,7,0,9,|2026-01-19,4,6,3,9,",
        "Month,A,007|Nov-25,5,1|Dec-25,7,0|Jan-26,6,3",
        "Month,A,007|Nov,5,1|Dec,7,0|Jan,6,3",
        "Week,A,007|51,5,1|52,7,0|1,6,3",
        "Year,Month,A,007|2025,11,5,1|,12,7,0|2026,1,6,3",
        "Year,Month,Day,A,007|2025,12,30,5,1|2025,12,31,7,0|2026,1,1,6,3",
        "Year,A,007|2023,5,1|2024,7,0|2025,6,3",
        "Product,1,2,3|A,5,7,6|007,1,0,3",
        "Product,W1,W2,W3,Total|A,5,7,6,18|007,1,0,3,4|Total,6,7,9,22",
        "Item,Description,Unit,Price,Jan-26,Feb-26,Mar-26,Q1 2026"
        "|A,x,pcs,2,5,7,6,18|007,y,pcs,3,1,0,3,4",
        ",2026-03,2026-02,2026-01|A,6,7,5|007,3,0,1",
        "Name,2023,2024,2025|A,5,7,6|007,1,0,3",
        "SKU,05/01/2026,12/01/2026,19/01/2026|A,5,7,6|007,1,0,3",
        "Customer,Part,2026-W52,2026-W53,2027-W01|X,A,2,3,6|Y,A,3,4,0|X,007,1,0,3",
        "Product,Spring,Summer,Autumn|A,5,7,6|007,1,0,3",
        "Product,46027,46034,46041|A,5,7,6|007,1,0,3",
        "Product,5-Jan,12-Jan,19-Jan|A,5,7,6|007,1,0,3",
        "Product,Jan-12,Jan-19,Jan-26|A,5,7,6|007,1,0,3",
        "Product,2025,,2026|,Nov,Dec,Jan|A,5,7,6|007,1,0,3",
        "Month,A,007|Jan-26,5,1|February 2026,7,0|2026-03,6,3",
        "Week,A,007|2551,5,1|2552,7,0|2601,6,3",
        "Year,Month,Week,A,007|2026,1,1,2,1|2026,1,2,3,0|2026,2,1,7,0|2026,3,1,6,3",
        "Week,Product,Qty|1,A,5|1,007,1|2,A,7|2,007,0|3,A,6|3,007,3",
        "Product,Qty|A,5|A,7|A,6|007,1|007,0|007,3",
        "Order no,Customer,Order date,Item,Price,Qty|1,X,2026-01-05,A,2,5|2,X,2026-01-05,007,2,1"
        "|3,Y,2026-01-12,A,2,7|4,Y,2026-01-19,a,2,6|5,X,2026-01-19,007,2,3",
        "2026-01-05,A,5|2026-01-12,A,7|2026-01-05,007,1|2026-01-19,A,6|2026-01-19,007,3",
        "Booked,Thing,Count|2026-01-05,A,5|2026-01-12,A,7|2026-01-05,007,1|2026-01-19,A,6"
        "|2026-01-19,007,3",
    ],
)
def test_every_shape_gives_the_same_demand(text):
    assert demand(text) == TWO


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("5|7|6", "Demand"),
        ("5,7,6", "Demand"),
        ("Wafer|5|7|6", "Wafer"),
        ("demand|5|7|6", "demand"),
        ("Total|5|7|6", "Total"),
        ("Date,Value|2026-01-05,5|2026-01-06,7|2026-01-07,6", "Value"),
        ("Date,Qty,Weight|2026-01-05,5,1|2026-01-06,7,2|2026-01-07,6,1", "Qty"),
        ("2026-01-05,5|2026-01-06,7|2026-01-07,6", "Demand"),
        ("Jan-26,Feb-26,Mar-26|5,7,6", "Demand"),
    ],
)
def test_one_series_is_one_product(text, name):
    assert demand(text) == {name: [5, 7, 6]}


@pytest.mark.parametrize("names", ["P1,P2", "M1,M2", "1001,1002", "Wafers,Chips", "2024,2025"])
def test_products_may_be_named_like_periods_or_quantities(names):
    found = demand(f"Date,{names}|2026-01-05,5,1|2026-01-12,7,0|2026-01-19,6,3")
    assert found == dict(zip(names.split(","), TWO.values(), strict=True))


def test_rows_need_no_header():
    assert demand("A,5,7,6|B,1,0,3") == {"A": [5, 7, 6], "B": [1, 0, 3]}


def test_months_without_a_year_may_come_round_again():
    months = [f"{dt.date(2026, at % 12 + 1, 1):%b}" for at in range(6, 24)]
    assert demand([["Product", *months], ["A", *range(18)]]) == {"A": list(range(18))}


def test_a_row_per_year_with_months_across_is_one_series():
    months = [f"{dt.date(2026, month, 1):%b}" for month in range(1, 13)]
    history = read([["Year", *months], [2024, *range(1, 13)], [2025, *range(13, 25)]]).history
    assert history.values.tolist() == [list(range(1, 25))]
    assert history.start == dt.date(2024, 1, 1)


def test_a_total_under_another_name_is_known_by_its_figures():
    result = read([["A", "B", "Fab 2"], *([n, n * n, n + n * n] for n in range(3, 12))])
    assert result.history.products == ("A", "B")
    assert '"Fab 2": it is the sum' in result.history.cautions[0]


@pytest.mark.parametrize(
    "text",
    [
        "Week,A,A forecast|1,5,4|2,7,|3,6,8|4,,9",
        "Week,Forecast,A|1,4,5|2,,7|3,8,6|4,9,",
        "Week,Forecast (A),A actual|1,4,5|2,,7|3,8,6|4,9,",
        "Product,W1,W2,W3,W4|A,5,7,6,|A forecast,4,,8,9",
        "Product,Measure,W1,W2,W3,W4|A,Actual,5,7,6,|,Forecast,4,,8,9",
        "Product,W1,W2,W3,W1 fcst,W3 fcst,W4 fcst|A,5,7,6,4,8,9",
        "Week,Product,Actual,Forecast|1,A,5,4|2,A,7,|3,A,6,8|4,A,,9",
        "Week,Product,Type,Qty|1,A,Actual,5|2,A,Actual,7|3,A,Actual,6|1,A,Forecast,4"
        "|3,A,Forecast,8|4,A,Forecast,9",
    ],
)
def test_the_planners_forecast_is_kept_apart_and_may_run_ahead(text):
    (series,) = read(text).history.series
    assert (series.product, series.values) == ("A", (5, 7, 6))
    assert (series.own_forecast, series.forecast_ahead) == ((4, None, 8, 9), (9,))


def test_what_is_unclear_is_asked_and_can_be_answered():
    unclear = "What,North,South|Red,1,2|Blue,3,4"
    with pytest.raises(InputError, match=r"--shape rows .* --shape columns"):
        read(unclear)
    assert demand(unclear, shape="rows") == {"Red": [1, 2], "Blue": [3, 4]}
    assert demand(unclear, shape="columns") == {"North": [1, 3], "South": [2, 4]}

    two = "Date,Product,Asked,Sent|2026-01-05,A,5,4|2026-01-06,A,7,6"
    with pytest.raises(InputError, match='"Asked", "Sent" could hold the quantity'):
        read(two)
    assert demand(two, {"columns": {"quantity": "Sent"}}) == {"A": [4, 6]}

    dates = "Product,01/02/2026,01/03/2026,01/04/2026|A,1,2,3"
    with pytest.raises(Question, match="--date-order"):
        read(dates)
    assert read(dates, {"date_order": "dmy"}).history.period_name == "month"
    assert read(dates, {"date_order": "mdy"}).history.period_name == "day"


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("Date,A", {}, "the pasted text: has no rows"),
        ("Week,A|1,5|999999,6|2,1", {}, "jump from 2 to 999999"),
        ("Week,X,Y|1,101,5|1,102,6|2,101,3|2,102,4", {}, '"X" could name products'),
        ("Date,Item,Price|2026-01-05,A,2", {}, "no column holds quantities"),
        ("A,5,7,6|B,1,0,3", {"choices": {"header_row": 1}}, "--header-row"),
        ("Name,Town|x,y|z,w", {}, "no column holds quantities"),
        ("Week,A|1,5|2,lots|3,6", {}, 'row 3, column "A"'),
        ("Week,A|1,5|2,1e300|3,6", {}, 'row 3, column "A"'),
        ("Product,Qty|A,5|B,6", {}, "no column holds dates"),
        ("Month,A|2026-01,5|2026-02,6", {"period": "week"}, "cannot be split"),
        ("5|6", {"gaps": "drop"}, '"drop" is not known'),
        ("5|6", {"period": "1.5"}, "whole number"),
    ],
)
def test_bad_input_is_refused_with_its_cause(text, options, message):
    with pytest.raises(InputError, match=message):
        read(text, **options)


def test_rows_that_cannot_be_placed_are_reported_by_number():
    rows = [["Date", "Product", "Qty"], *([day(7 * week), "A", 5] for week in range(12))]
    rows += [["", "A", 1], [day(0), "", 2], [day(7), "A", ""], ["1900-01-01", "A", 3]]
    result = read(rows)
    assert result.history.of("A").values == (5,) * 12
    assert [each.row for each in result.report.skipped] == [14, 15, 16, 17]
    assert result.report.rows_read == 12
    assert len(result.history.cautions) == 3


def test_a_workbook_with_real_dates_across(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "h.xlsx", {"default_date_format": "mmm-yy"}) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["Sales by month"])
        sheet.write_row(2, 0, ["Product", *(dt.date(2026, month, 1) for month in (1, 2, 3))])
        for row, (name, values) in enumerate(TWO.items(), start=3):
            sheet.write_row(row, 0, [name, *values])
    history = read_history(tmp_path / "h.xlsx").history
    assert (history.products, history.values.tolist()) == (tuple(TWO), list(TWO.values()))
    assert history.period_name == "month"


@settings(max_examples=20, deadline=None, derandomize=True)
@given(
    st.lists(st.tuples(st.integers(0, 999), st.integers(0, 999)), min_size=3, max_size=9),
    st.randoms(use_true_random=False),
)
def test_neither_shape_nor_order_changes_a_history(pairs, random):
    weeks = [(day(7 * at), a, b) for at, (a, b) in enumerate(pairs)]
    random.shuffle(weeks)
    columns = [("Date", "A", "B"), *weeks]
    rows = list(zip(("Product", "A", "B"), *weeks, strict=True))
    orders = [("Date", "Product", "Qty")]
    orders += [row for date, a, b in weeks for row in ((date, "A", a), (date, "B", b))]
    for table in (columns, rows, orders):
        history = read(table).history
        assert history.values.T.tolist() == [list(pair) for pair in pairs]
        assert history.start == MONDAY


@pytest.mark.skipif(not PUBLIC.is_dir(), reason="the public data are not here")
@pytest.mark.parametrize(
    ("name", "periods", "period", "caution"),
    [
        ("demand_pharma_weekly.csv", 302, "week", "may be partial"),
        ("demand_supplygraph_orders_daily.csv", 221, "day", "no demand at all"),
    ],
)
def test_real_histories_read_whole_with_no_options(name, periods, period, caution):
    result = read_history(PUBLIC / name)
    history, totals = result.history, pd.read_csv(PUBLIC / name, index_col=0).sum()
    assert history.period_name == period
    assert {len(each.observed) for each in history.series} == {periods}
    assert {each.product: each.total for each in history.series} == pytest.approx(totals.to_dict())
    assert caution in said(result)
