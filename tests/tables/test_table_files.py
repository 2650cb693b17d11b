import datetime as dt
import gzip
import zipfile

import openpyxl
import pytest
import xlwt
from odf import opendocument, table, text

from engine.errors import InputError
from engine.tables.form import Choices, Question
from engine.tables.reader import read_table
from tests.tables.samples import LOG, spelt

HEADER = ["Lot", "Start", "Process time", "Qty"]
START = dt.datetime(2026, 3, 4, 6, 30)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "log.xls"


def check(path):
    log = read_table(path, LOG)
    assert log.texts("lot").tolist() == ["007", "7", "7"]
    assert spelt(log.moments("start")) == [str(START)] * 3
    assert log.minutes("time").tolist() == [90, 1560, 90]
    assert log.numbers("quantity").tolist() == [1.234, 2, 3]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize(("mark", "end"), [(";", "\r\n"), ("\t", "\r"), ("|", "\r\r\n")])
def test_text_under_any_name(path, encoding, mark, end):
    rows = ["产量", "Lot;Start;Process time;Qty", '"007" ;4.3.26 6:30;1,5 h;1,234']
    rows += ["7;4.3.26 6:30;26:00;2", "7;4.3.26 6:30;1:30;3,0"]
    path.write_bytes(end.join(rows).replace(";", mark).encode(encoding))
    check(path)
    path.write_bytes(gzip.compress(path.read_bytes()))
    check(path)


def test_xlsx(path):
    book = openpyxl.Workbook()
    book.active.append(["Read me first"])
    book.active.append(["Exported by the night shift"])
    sheet = book.create_sheet("Data")
    for row in (["Log"], [], HEADER, ["007", START, dt.time(1, 30), 1.234]):
        sheet.append([None, *row])
    sheet.append([None, 7.0, START, dt.timedelta(hours=26), 2])
    sheet.append([None, None, START, "1h 30m", "3"])
    sheet.merge_cells("B5:B6")
    sheet.merge_cells("B1:E1")
    book.save(path)
    check(path)
    sheet["E5"] = "#DIV/0!"
    book.save(path)
    with pytest.raises(InputError, match=r'sheet "Data", row 5, column "Qty": .* "#DIV/0!"'):
        read_table(path, LOG)


def test_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    styles = [xlwt.easyxf(num_format_str=each) for each in ("General", "d/m/yy h:mm", "h:mm", "0")]
    rows = [
        HEADER,
        ["007", START, 1.5 / 24, 1.234],
        [7, START, 26 / 24, 2],
        [None, START, 1.5 / 24, 3],
    ]
    for at, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell is not None:
                sheet.write(at, column, cell, styles[column])
    sheet.merge(2, 3, 0, 0)
    book.save(path)
    check(path)


def write_ods(path, rows, **row_attributes):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Data")
    for cells in rows:
        sheet.addElement(row := table.TableRow(**row_attributes))
        for cell in cells:
            row.addElement(cell)
    book.spreadsheet.addElement(sheet)
    book.save(str(path))


def test_ods(path):
    def words(value):
        cell = table.TableCell(valuetype="string")
        cell.addElement(text.P(text=value))
        return cell

    def row(lot, time, quantity):
        return [
            lot,
            table.TableCell(valuetype="date", datevalue=START.isoformat()),
            table.TableCell(valuetype="time", timevalue=time),
            table.TableCell(valuetype="float", value=quantity),
        ]

    seven = table.TableCell(valuetype="float", value=7, numberrowsspanned=2)
    rows = [map(words, HEADER), row(words("007"), "PT01H30M00S", 1.234)]
    rows += [row(seven, "PT26H00M00S", 2), row(table.CoveredTableCell(), "PT01H30M00S", 3)]
    write_ods(path, rows)
    check(path)


def test_a_web_page(path):
    path.write_text(
        "<html><table><tr><td colspan=4>Log</table><table><tr><th>Lot<th>Start<th>Process<br>time"
        f"<th>Qty<tr><td>007<td>{START}<td>1:30<td><b>1.234</b><tr><td rowspan=2>7<td>{START}"
        f"<td>26:00<td>2.0<tr><td>{START}<td>90&nbsp;min<td>3</table>"
    )
    check(path)


def test_sheets_that_fit_equally_are_asked_about(path):
    book = openpyxl.Workbook()
    for name in ("May", "June"):
        sheet = book.create_sheet(name)
        sheet.append(["Lot"])
        sheet.append([name])
    book.save(path)
    with pytest.raises(Question) as raised:
        read_table(path, LOG)
    assert [value for value, _ in raised.value.options] == ["May", "June"]
    assert read_table(path, LOG, Choices(sheet="june")).texts("lot").tolist() == ["June"]


@pytest.mark.parametrize(
    ("name", "page"),
    [
        ("Ätzen 5 µm", "cp1252"),
        ("Größe Prüfung", "cp850"),
        ("Łódź piec", "cp1250"),
        ("Травление", "cp1251"),
        ("エッチング装置", "cp932"),
        ("光刻机台", "gbk"),
        ("蝕刻機台", "cp950"),
        ("식각장비", "cp949"),
    ],
)
def test_a_code_page_is_found_or_offered(path, name, page):
    path.write_bytes(f"lot,qty\n{name},1".encode(page))
    try:
        log = read_table(path, LOG)
    except Question as question:
        assert page != "cp1252"
        answer = next(value for value, words in question.options if name.split()[0] in words)
        log = read_table(path, LOG, Choices(encoding=answer))
    else:
        assert page in log.report.notes[0]
    assert log.texts("lot").tolist() == [name]
    path.write_bytes(f"lot,remark\na,{name}".encode(page))
    assert len(read_table(path, LOG)) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.7", "is a PDF"),
        (bytes(range(256)), "neither text nor a workbook"),
        (b"\xd0\xcf\x11\xe0junk", "is damaged"),
        (b"<html><p>Please sign in", "no table in it"),
        (b"lot" + b"," * 20_000, "too large"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_named(path, content, message):
    path.write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_table(path, LOG)


def test_small_files_that_stand_for_vast_sheets_are_refused(path, monkeypatch):
    book = openpyxl.Workbook()
    book.active["A1"] = book.active["XFD1048576"] = "lot"
    book.save(path)
    with pytest.raises(InputError, match="too large"):
        read_table(path, LOG)
    cell = table.TableCell(valuetype="float", value=1, numbercolumnsrepeated=1000)
    write_ods(path, [[cell]], numberrowsrepeated=10**6)
    with pytest.raises(InputError, match="too large"):
        read_table(path, LOG)
    monkeypatch.setattr("engine.tables.sheets.MOST_UNPACKED", 2**20)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(2**21))
    with pytest.raises(InputError, match="unpacks to more"):
        read_table(path, LOG)


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ([START, "=B2+1", START], "row 3.*#UNCALCULATED!"),
        ([dt.date(2026, month, 3) for month in range(9, 13)] + ["13/03/2026"] * 4, "swapped"),
    ],
)
def test_harm_that_a_spreadsheet_hides_is_named(path, cells, message):
    book = openpyxl.Workbook()
    for row in [("lot", "start"), *enumerate(cells)]:
        book.active.append(row)
    book.save(path)
    with pytest.raises(InputError, match=message):
        read_table(path, LOG)
