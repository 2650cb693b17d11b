"""Files past a limit, and what calamine would get wrong or die of."""

import datetime as dt

import openpyxl
import pytest
import xlwt

from engine import InputError, read_history
from engine.archive import pack
from engine.tables.form import Pasted
from engine.tables.reader import read_table
from tests.tables import vast
from tests.tables.samples import LOG

LOT = '<row><c t="inlineStr"><is><t>lot</t></is></c><c t="inlineStr"><is><t>qty</t></is></c></row>'


@pytest.fixture
def read(tmp_path):
    def read(content):
        (tmp_path / "log").write_bytes(content)
        return read_table(tmp_path / "log", LOG)

    return read


@pytest.mark.parametrize("name", vast.WORKBOOKS)
def test_a_small_workbook_that_stands_for_a_vast_one_is_refused(read, name):
    make, message = vast.WORKBOOKS[name]
    with pytest.raises(InputError, match=message):
        read(make())


@pytest.mark.parametrize(
    ("limit", "content", "message"),
    [
        ("grid.MOST_ROWS", b"lot\n" * 21, "spans 21 rows"),
        ("delimited.MOST_CELLS", b"lot,qty\n" + b"a,1\n" * 20, "limit of 20 cells"),
        ("delimited.MOST_LINE_LETTERS", b"lot\n" * 9 + b"a" * 21 + b"\nb", "row 10: is longer"),
        ("markup.MOST_MARKUP_CELLS", b"\n" + vast.merged_page(1), "line 2: passes the limit"),
    ],
    ids=range(4),
)
def test_text_past_a_limit_is_refused(read, monkeypatch, limit, content, message):
    monkeypatch.setattr(f"engine.tables.{limit}", 20)
    with pytest.raises(InputError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pack({"xl/workbook.bin": b"\x83\x01"}), "xlsb"),
        (b"<table>\n<![what[", "line 2: is damaged markup"),
        (vast.xls({(0, 0): "lot"})[:-600], "is damaged"),
    ],
    ids=range(3),
)
def test_what_cannot_be_read_is_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_an_error_cell_of_an_xls_file_is_a_fault(read):
    sheet = (book := xlwt.Workbook()).add_sheet("Log")
    for row, cells in enumerate([("lot", "qty"), ("a", 1), ("b",)]):
        for at, cell in enumerate(cells):
            sheet.write(row, at, cell)
    sheet.row(2).set_cell_error(1, "#DIV/0!")
    with pytest.raises(InputError, match=r'row 3, column "qty": .*#DIV/0!'):
        read(vast.saved(book))


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ("<c t='e'><v>#REF!</v></c>", "#REF!"),
        ('<c t="e"></c>', "#VALUE!"),
        ('<c><f t="shared" si="0"/></c>', "#UNCALCULATED!"),
        ('<c><f t="array" ref="B2">SUM(A1)</f><v/></c>', "#UNCALCULATED!"),
    ],
)
def test_an_error_or_a_formula_with_no_value_is_a_fault_however_it_is_written(read, cell, shown):
    rows = f"{LOT}<row><c><v>1</v></c>{cell}</row><row><c><v>2</v></c><c><v>5</v></c></row>"
    with pytest.raises(InputError, match=f'row 2, column "qty": .*{shown}'):
        read(vast.xlsx(rows))


def times(*days, number_format="h:mm"):
    sheet = (book := openpyxl.Workbook()).active
    sheet.append(["lot", "process time"])
    for row, value in enumerate(days, start=2):
        sheet.append(["a", value])
        sheet.cell(row, 2).number_format = number_format
    return vast.saved(book)


def test_a_length_of_time_is_not_turned_round_the_clock(read):
    log = read(times(dt.time(6), -0.25, 1 - 1e-12, 1.25))
    assert log.minutes("time").tolist() == [360, -360, 1440, 1800]
    with pytest.raises(InputError, match="millions of years"):
        read(times(2e9, number_format="[h]:mm"))


def test_a_product_name_past_the_limit_is_refused():
    with pytest.raises(InputError, match=r'product "aaa.*longer than the limit of 1,000'):
        read_history(Pasted("a" * 1001 + "\n1\n2\n3"))
