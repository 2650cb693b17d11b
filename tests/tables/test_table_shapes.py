import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.errors import Cancelled, InputError
from engine.progress import Progress
from engine.tables.form import Pasted, Question
from engine.tables.reader import preview, read_table
from tests.tables.samples import LOG, SERIES, WIDE, pasted


def test_every_row_is_read_or_reported():
    table = pasted(
        "Lot report, week 3\nLot:,all\n\n,LOT ID , Qty\n,a,1\n,b,2\n,Subtotal,3\n\n,Lot ID,Qty\n"
        ',"c\nd",4\n,Grand total,7\n\n* as counted on Monday\nSource: MES, line 2\n'
    )
    assert table.texts("lot").tolist() == ["a", "b", "c\nd"]
    assert table.rows.tolist() == [5, 6, 10]
    assert [each.row for each in table.report.skipped] == [1, 2, 7, 8, 9, 12, 13, 14, 15]
    assert "Skipped rows 7, 12: a total." in table.report.sentences()
    assert table.report.skipping([5], "unwanted").rows_read == 2


@pytest.mark.parametrize("last", ["Total clean,9", "Sum,9", "Mean,9", "c,", "Lot 9 b,", ",9"])
def test_a_row_that_only_resembles_a_total_or_note_is_kept(last):
    assert len(pasted(f"lot,qty\na,1\nb,2\n{last}")) == 3


@pytest.mark.parametrize(
    "last",
    ["TOTAL:,", "Sum,3", "Summe,3", "b Total,3", ",3", "Total (2 lots),3", "(2 rows affected)"],
)
def test_totals(last):
    assert len(pasted(f"lot,qty\na,1\nb,2\n{last}")) == 2


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n2.25\n3",
        "1,5\n2,25\n3",
        "Flow\n1,5\n2,25\n3\n",
        "Line 2\n\nFlow\n1.5\n2.25\n3\n\nMeasured by the night shift",
        "2026-01-01,1.5\n2026-01-02,2.25\n2026-01-03,3",
        "Day;Value\n1;1,5\n2;2,25\n3;3\nAverage;2,25",
    ],
)
def test_a_series_needs_no_header(text):
    assert pasted(text, SERIES).numbers("value").tolist() == [1.5, 2.25, 3]


@pytest.mark.parametrize("corner", ["Product", ""])
@pytest.mark.parametrize("periods", [("1", "2"), ("2026-01", "2026-02"), ("W1", "W2")])
def test_a_wide_table(corner, periods):
    header = ",".join([corner, *periods, "Total", "Remark"])
    table = pasted(f"Demand\n{header}\nA,5,7,12,new\nB,1,,1,\nTotal,6,7,13,", WIDE)
    assert (table.others, table.texts("product").tolist()) == (periods, ["A", "B"])
    assert table.numbers(periods[0]).tolist() == [5, 1]


def test_units_under_the_header():
    assert pasted("lot,process time\n,h\na,2").minutes("time").tolist() == [120]


def test_columns_are_chosen_by_header_or_letter():
    text = "Los,Qty,Qty\na,1,2"
    with pytest.raises(InputError, match='no column named "Lot"; its header reads "Los, Qty'):
        pasted(text)
    with pytest.raises(InputError, match="several columns"):
        pasted(text, columns={"lot": "los"})
    assert pasted(text, columns={"lot": "A", "quantity": "Qty (2)"}).numbers("quantity")[0] == 2
    assert "quantity" not in pasted(text, columns={"lot": "Los", "quantity": ""})
    with pytest.raises(InputError, match='no field "lto"'):
        pasted(text, columns={"lto": "Los"})


def test_a_preview_holds_its_question():
    seen = preview(Pasted("Title\nlot;start;qty\na;03/04/2026;2"), LOG)
    assert (seen.header_row, seen.rows, seen.delimiter) == (2, (("a", "03/04/2026", "2"),), ";")
    assert seen.formats == {"lot": "text", "quantity": "numbers"}
    assert isinstance(seen.problem, Question)


def test_reading_can_be_cancelled():
    progress = Progress()
    progress.cancel()
    with pytest.raises(Cancelled):
        read_table(Pasted("lot\na"), LOG, progress=progress)


@pytest.mark.parametrize(
    "end",
    [
        "\nPreliminary",
        "Figures exclude scrap",
        "All figures here are provisional, and in wafers",
        "\nChecked:,2026-01-05",
        "# left out, for now",
        "Total,9\nAverage,3\nMin,1\nMax,6",
        "Average,3",
    ],
)
def test_footnotes_and_summaries(end):
    assert len(pasted(f"lot,qty,x\nL1,1\nL2,2\nL3,6\n{end}")) == 3


@pytest.mark.parametrize("header", ["lot,qty", "lot,qty,", "lot,qty,remark"])
def test_an_unquoted_thousands_mark_is_not_read_as_two_cells(header):
    end = "," * (header.count(",") - 1)
    with pytest.raises(InputError, match="row 2: has more cells"):
        pasted(f"{header}\na,1,234{end}\nb,950{end}")


PIECES = [*',;\t\n\n"-:.1', "lot", "qty", "start", "Total", "1,5", "3/4/26", "h", "é", "*", " "]


@settings(max_examples=150, deadline=None, derandomize=True)
@given(st.lists(st.sampled_from(PIECES), max_size=30), st.sampled_from([LOG, WIDE, SERIES]))
def test_any_text_is_read_or_refused_in_words(pieces, form):
    try:
        table = pasted("".join(pieces), form)
    except InputError as error:
        assert error.faults
    else:
        assert not set(table.rows) & {each.row for each in table.report.skipped}
