import datetime as dt
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import InputError
from engine.tables.form import Question
from tests.tables.samples import column, pasted, spelt

QUICK = settings(max_examples=60, deadline=None, derandomize=True)


def pairs(text):
    return [tuple(pair.split(" => ")) for pair in text.replace("\n", "|").strip("|").split("|")]


NUMBERS = """
1,234.5 => 1234.5|1.234,5 => 1234.5|1\xa0234,5 => 1234.5|1\u2009234 => 1234|1'234.5 => 1234.5
12,34,567 => 1234567|\u22123 => -3|12- => -12|(12) => -12|85% => 0.85|12,5 % => 0.125
$1,200.00 => 1200|-€3,50 => -3.5|3,50 EUR => 3.5|1.5E+03 => 1500|1,5e-2 => 0.015|="12" => 12
'12 => 12|0,123 => 0.123|1234,567 => 1234.567|.5 => 0.5|1.234.567 => 1234567|($ 5.25) => -5.25
"""
MOMENTS = """
2026-03-14T06:05:04.250 => 2026-03-14 06:05:04.250000|2026/3/14 6:05 => 2026-03-14 06:05:00
14.03.26 => 2026-03-14 00:00:00|3/14/26 12:05 AM => 2026-03-14 00:05:00
14/03/2026 12:05:04 p.m. => 2026-03-14 12:05:04|14-MAR-26 06.05.04.000 PM => 2026-03-14 18:05:04
14. März 2026 => 2026-03-14 00:00:00|Saturday, March 14th, 2026 => 2026-03-14 00:00:00
14 févr. 2026 => 2026-02-14 00:00:00|14 de marzo de 2026 => 2026-03-14 00:00:00
Sat Mar 14 06:05:04 2026 => 2026-03-14 06:05:04|2026年3月14日 => 2026-03-14 00:00:00
46095.25 => 2026-03-14 06:00:00|46095,33333 => 2026-03-14 08:00:00|20260314 => 2026-03-14 00:00:00
1773468304 => 2026-03-14 06:05:04|1773468304000 => 2026-03-14 06:05:04
20260314060504 => 2026-03-14 06:05:04|20260314T060504Z => 2026-03-14 06:05:04
2026-W05 => 2026-01-26 00:00:00|KW 5/2026 => 2026-01-26 00:00:00|2026-03 => 2026-03-01 00:00:00
Mar-26 => 2026-03-01 00:00:00|2026-Q2 => 2026-04-01 00:00:00|2026-03-14 24:00 => 2026-03-15 00:00:00
Sat, 14 Mar 2026 06:05:04 +0100 => 2026-03-14 06:05:04|2026031406 => 2026-03-14 06:00:00
"""
DURATIONS = """
1:30 => 90|006:19 => 379|1:30:30 => 90.5|1h 30m => 90|90 min => 90|1.5 h => 90|1,5 Std. => 90
PT1H30M => 90|P1DT30S => 1440.5|1 day, 2:00:00 => 1560|0 days 01:30:00 => 90|26:00:00 => 1560
1.02:00:00 => 1560|1h30 => 90|2 hours and 5 minutes => 125|24:30.0 => 24.5|1d 2h => 1560
1900-01-01 02:00:00 => 1560|1899/12/31 01:49:00 => 109|45s => 0.75|-0:30 => -30|1:30:00 AM => 90
"""


@pytest.mark.parametrize(("cell", "value"), pairs(NUMBERS))
def test_spellings_of_numbers(cell, value):
    assert column("qty", [cell]).numbers("quantity")[0] == float(value)


@pytest.mark.parametrize(("cell", "value"), pairs(MOMENTS))
def test_spellings_of_moments(cell, value):
    assert spelt(column("start", [cell]).moments("start")) == [value]


@pytest.mark.parametrize(("cell", "value"), pairs(DURATIONS))
def test_spellings_of_durations(cell, value):
    assert column("process time", [cell]).minutes("time")[0] == pytest.approx(float(value))


@pytest.mark.parametrize(
    ("header", "good", "bad"),
    [("qty", "1.5", bad) for bad in ("2,5", "1 2", "abc", "inf", "1e999", "#DIV/0!", "--3", "1_0")]
    + [("start", "2026-01-01", bad) for bad in ("2026-02-30", "2026-01-01 25:00", "12", "2025-W53")]
    + [("start", "13/01/2026", "01/14/2026"), ("start", "2026-01-01", "Jan 5")]
    + [("process time", "1:30", bad) for bad in ("1:75", "3 lots", "2026-01-01", "h")],
)
def test_a_cell_that_cannot_be_read_is_named(header, good, bad):
    with pytest.raises(InputError, match=f'row 3, column "{header}": must be') as raised:
        column(header, [good, bad, good])
    assert len(raised.value.faults) == 1


def test_marks_for_no_value_are_empty_and_reported():
    table = column("qty", ["N/A", "3", "-", "", "#N/A"])
    assert [math.isnan(value) for value in table.numbers("quantity")] == [1, 0, 1, 1, 1]
    assert "rows 2, 4, 6" in table.report.notes[0]


def test_names_stay_text():
    names = pasted('lot\tqty\n007\t1\n="008"\t1\n\'009\t1\n1e3\t1\nNA\t1\n\xa0a\u200b \t1').texts(
        "lot"
    )
    assert names.tolist() == ["007", "008", "009", "1e3", "NA", "a"]


@pytest.mark.parametrize(
    ("header", "cell", "key", "answers"),
    [
        ("qty", "1,234", "decimal", {".": "1234.0", ",": "1.234"}),
        ("start", "03/04/2026", "date_order", {"dmy": "2026-04-03", "mdy": "2026-03-04"}),
        ("process time", "2", "duration_unit", {"hours": "120.0", "days": "2880.0"}),
        ("process time (min)", "1:30", "duration_unit", {"hours": "90.0", "minutes": "1.5"}),
    ],
)
def test_what_is_ambiguous_is_asked(header, cell, key, answers):
    with pytest.raises(Question, match="--" + key.replace("_", "-")) as raised:
        column(header, [cell])
    assert (raised.value.choice, raised.value.column) == (key, header)
    assert answers.keys() <= dict(raised.value.options).keys()
    for answer, value in answers.items():
        table = column(header, [cell], **{key: answer})
        read = [table.numbers("quantity"), table.moments("start"), table.minutes("time")]
        assert any(str(each[0]).startswith(value) for each in read)


def test_one_cell_or_another_column_settles_a_format():
    assert column("qty", ["1,234"] * 3000 + ["2,5"]).numbers("quantity")[0] == 1.234
    table = pasted("lot\tqty\tcost\tstart\tend\na\t1.234\t2,5\t03/04/2026\t13/04/2026")
    assert table.numbers("quantity")[0] == 1234
    assert spelt(table.moments("start")) == ["2026-04-03 00:00:00"]
    assert len(table.report.notes) == 2


def test_even_spacing_decides_only_if_one_order_has_it():
    months = [f"01/{month:02}/{year}" for year in (2025, 2026) for month in range(1, 13)]
    table = column("start", months)
    assert spelt(table.moments("start"))[1] == "2025-02-01 00:00:00"
    assert "evenly spaced" in table.report.notes[0]
    with pytest.raises(Question):
        column("start", months[:12])


def test_offsets_keep_elapsed_time_across_daylight_saving():
    table = pasted("lot,start,end\na,2026-03-29T01:30+01:00,2026-03-29T03:30+02:00")
    assert spelt([*table.moments("start"), *table.moments("end")]) == [
        "2026-03-29 01:30:00",
        "2026-03-29 02:30:00",
    ]


@pytest.mark.parametrize(
    "text",
    [
        "lot,Start date,Start time,End date,End time\na,14.03.2026,23:00,15.03.2026,1:00 AM",
        "lot,Date,Start,End\na,2026-03-14,23:00,01:00",
    ],
)
def test_dates_and_times_in_columns_of_their_own(text):
    table = pasted(text)
    assert spelt(table.moments("start")) == ["2026-03-14 23:00:00"]
    assert spelt(table.moments("end")) == ["2026-03-15 01:00:00"]


def test_times_cut_to_minutes_and_seconds_are_refused_with_the_cause():
    with pytest.raises(InputError, match=r"the date and the hour are lost.*export it again"):
        column("start", ["24:00.0", "43:00.0"])


@pytest.mark.parametrize("header", ["Process time (h)", "process_time_hours", "Process time [hrs]"])
def test_a_header_gives_the_unit(header):
    assert column(header, ["1.5", "20 min"]).minutes("time").tolist() == [90, 20]


@QUICK
@given(
    st.lists(st.datetimes(dt.datetime(1990, 1, 1), dt.datetime(2060, 1, 1)), min_size=1),
    st.sampled_from(["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d %b %Y", "%B %d, %Y"]),
    st.sampled_from([" %H:%M:%S", "T%H:%M:%S", " %I:%M:%S %p", " %H:%M:%S.000+02:00"]),
)
def test_moments_come_back_or_are_asked_about(moments, day, clock):
    moments = [moment.replace(microsecond=0) for moment in moments]
    cells = [moment.strftime(day + clock) for moment in moments]
    try:
        table = column("start", cells)
    except Question:
        assert day == "%d.%m.%y" or all(moment.day <= 12 for moment in moments)
        table = column("start", cells, date_order="dmy" if day.startswith("%d") else "mdy")
    assert table.moments("start").tolist() == moments


@QUICK
@given(
    st.lists(st.integers(-(10**10), 10**10), min_size=1),
    st.sampled_from([",.", ".,", " ,", "\u202f,", "'."]),
    st.integers(0, 4),
)
def test_numbers_come_back_or_are_asked_about(wholes, marks, decimals):
    values = [whole / 10**decimals for whole in wholes]
    cells = [f"{value:,.{decimals}f}".translate(str.maketrans(",.", marks)) for value in values]
    try:
        table = column("qty", cells)
    except Question:
        assert decimals in (0, 3)
        table = column("qty", cells, decimal=marks[1])
    assert table.numbers("quantity").tolist() == values
