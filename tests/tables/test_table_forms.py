"""Each kind of table, however it was saved, gives what its clean file gives."""

import weakref

import openpyxl
import pytest

from engine.errors import Cancelled, InputError
from engine.files.workbook import import_table, read_workbook, write_workbook
from engine.progress import Progress
from engine.tables.form import Field, Form, Kind, Pasted, Question
from engine.tables.reader import preview, read_table
from engine.tables.units import header_unit
from tests.tables.kinds import FAB, KINDS
from tests.tables.samples import LOG, WIDE, column, pasted, spelt
from tests.tables.savings import FILES, STYLES, saved

# What no cell settles: 1,245 among whole numbers, and a lone word from an old Macintosh.
OPEN = {
    "decimal": lambda kind, file, style: (
        kind in ("routes", "cycle times") and style in ("thousands", "german")
    ),
    "encoding": lambda kind, file, style: file == "mac",
}
EVERY = 12  # 1 tries every file with every style


@pytest.mark.parametrize("kind", KINDS)
def test_every_file_and_style_gives_the_clean_result(kind, tmp_path):
    read, header, rows = KINDS[kind]
    clean = read(saved(header, rows, "csv", "clean", tmp_path))
    for shift, style in enumerate(STYLES, start=list(KINDS).index(kind)):
        for file in list(FILES)[shift % EVERY :: EVERY]:
            try:
                found = read(saved(header, rows, file, style, tmp_path))
            except Question as asked:
                found = clean if OPEN[asked.choice](kind, file, style) else asked
            assert found == clean, (file, style)


@pytest.mark.parametrize(
    ("text", "header_row"),
    [
        ("A|5|7|6 / 007|1|0|3 / B|2|2|2", 0),
        ("A|5|7|6 / 7|1|0|3 / B|2|2|2", 0),
        ("Thing|x|y|z / A|5|7|6 / 007|1|0|3", 1),
        ("Thing|x|y|z / A|5|7|6 / 7|1|0|3", 1),
        ("Thing|4711|1200 / 1|5|7 / 2|1|0", 1),
        ("|1|2|3 / 007|5|7|1 / B|1|0|1", 1),
        ("Title / |W1 / A|5 / B|1", 2),
        ("Title / A|5 / B|1", 0),
        ("Product|Lots / A|4|2|3|4 / B|1|5|3|4", 1),
        ("Thing|x / A|4|2|3|4 / B|1|5|3|4", 1),
    ],
)
def test_the_header_of_a_wide_table_is_found(text, header_row):
    source = Pasted(text.replace(" / ", "\n").replace("|", "\t"))
    assert preview(source, WIDE).header_row == header_row


@pytest.mark.parametrize(
    ("header", "unit"),
    [("Min/lot", "minutes"), ("hrs per wafer", "hours"), ("Min/max", None), ("Min time", None)],
)
def test_a_time_per_piece_names_its_unit(header, unit):
    assert header_unit(header)[1] == unit


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        *((name, "cp1252") for name in ("TrockenÄtzen", "Müller´s café", "„Ofen“ 5 m³/h", "Þór")),
        ("Träger größe", "cp850"),
        ("Płyta", "cp1250"),
        ("エッチング装置", "cp932"),
    ],
)
def test_ordinary_code_pages_are_read_with_a_note(name, encoding, tmp_path):
    (tmp_path / "log.csv").write_bytes(f"Lot;Qty\n{name};1\n".encode(encoding))
    table = read_table(tmp_path / "log.csv", LOG)
    assert table.texts("lot").tolist() == [name]
    assert encoding in table.report.notes[0]


def test_points_that_may_part_thousands_are_asked_about_even_between_commas():
    with pytest.raises(Question, match=r"1\.095"):
        pasted("Lot,Qty\na,600\nb,1.095")
    assert pasted("Lot,Qty\na,6\nb,1.095").numbers("quantity").tolist() == [6, 1.095]


def test_a_question_names_its_sheet(tmp_path):
    path = saved(*KINDS["cycle times"][1:], "xlsx", "german", tmp_path)
    with pytest.raises(Question, match='sheet "Data", column "Cycle time'):
        KINDS["cycle times"][0](path)
    (tmp_path / "routes.csv").write_text("Product\tStation\tTime (min)\nA\tEtch\t1,234")
    with pytest.raises(Question, match=r'file "routes\.csv", column "Time'):
        read_workbook(tmp_path)


def test_messages_use_labels():
    form = Form("stations", (Field("name", "Station", Kind.TEXT, ("tool",), required=True),))
    with pytest.raises(InputError, match='no column named "Station"'):
        pasted("Area\tOwner\nA\tB", form)
    assert '"Tool" as Station' in pasted("Tool\tOwner\nA\tB", form).report.sentences()[1]


def test_a_preview_has_the_skipped_rows():
    lines = preview(Pasted("Report\nLot\tQty\na\t1\nb\t2\nTotal\t3"), LOG).lines
    assert [line.skipped for line in lines] == ["above the table", "", "", "", "a total"]


def test_an_error_cell_counts_only_in_a_column_that_is_used():
    text = "Station\tMachines\tScore\n007\t3\t#DIV/0!"
    assert import_table("stations", Pasted(text), FAB).study.stations[1].machines == 3
    with pytest.raises(InputError, match="#REF!"):
        import_table("stations", Pasted(text.replace("007", "#REF!")), FAB)


def test_a_long_column_may_change_its_shape_and_need_cleaning_late():
    cells = ["2027-01-04 06:00"] * 20_001 + ["", '="2027-1-5 7:00"', "2027-01-06 08:00"]
    found = spelt(column("start", cells).moments("start")[-4:])
    assert found == ["2027-01-04 06:00:00", "None", "2027-01-05 07:00:00", "2027-01-06 08:00:00"]


def test_rows_may_grow_wider_far_down():
    text = "Product\n" + "A\n" * 9000 + "B\t1\nC\n"
    form = Form("wide", WIDE.fields, Kind.RAW)
    with pytest.raises(InputError, match="row 9002: has more cells"):
        pasted(text, form, header_row=1)


def test_a_table_that_is_let_go_frees_its_cells_at_once():
    table = pasted("Lot\tStart\tQty\na\t2027-01-04\t1")
    names = weakref.ref(table.texts("lot"))
    del table
    assert names() is None


def test_exported_headers_stand_over_their_figures(tmp_path):
    write_workbook(FAB, tmp_path / "fab.xlsx")
    header = openpyxl.load_workbook(tmp_path / "fab.xlsx")["Demand"][1]
    assert [cell.alignment.horizontal for cell in header[:2]] == [None, "right"]


def test_a_workbook_reports_progress_and_stops(tmp_path):
    path = saved(*KINDS["scans"][1:], "xlsx", "clean", tmp_path)
    progress = Progress(lambda done, _: done < 0.5 and progress.cancel())
    with pytest.raises(Cancelled):
        read_table(path, LOG, progress=progress)
