"""The import dialog by itself: preview, mapping, questions, faults, memory and stopping."""

import os
import shlex
import threading
from argparse import ArgumentParser

import pytest
import xlsxwriter
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QWidget

from benchmarks.planner import let_paint, wait_until
from engine.cli.options.tables import add_table_options
from engine.cli.tables import table_choices
from engine.files.project import Project
from engine.tables.form import Choices, Field, Form, Kind
from engine.tables.reader import read_table
from planner_gui.table_import import ImportDialog
from planner_gui.widgets.preview_page import command_options
from planner_gui.workspace import Workspace
from tests.gui.hands import push
from tests.gui.importing import attempt, drop, pick, settle
from tests.small_fab import small_study

FORM = Form(
    "orders",
    (
        Field("part", "Part", Kind.TEXT, ("part",), required=True),
        Field("lots", "Lots", Kind.NUMBER, ("lots",)),
        Field("due", "Due", Kind.MOMENT, ("due",)),
    ),
)
UNTIDY = "Orders for März\n\nPart;Lots;Note\n007;1.200,5;x\nÄ;3;\nTotal;1.203,5;\n"
FOREIGN = "Teil\tMenge\tRest\nA\t1\t7\nB\t2\t8\n"
EITHER_WAY = "part,due\nA,03/04/2026\nB,03/04/2026\n"


def read(source, choices, progress=None):
    return read_table(source, FORM, choices, progress)


@pytest.fixture
def open_dialog(_no_leaked_threads, dialogs):
    dialogs.timer.stop()
    workspace = Workspace(Project(small_study()), parent := QWidget())

    def opened(read=read):
        dialog = ImportDialog(parent, workspace, "import orders", FORM, read)
        dialog.show()
        dialog.activateWindow()
        let_paint()
        return dialog

    yield opened
    workspace.jobs.close()
    parent.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def dialog(open_dialog):
    return open_dialog()


def finish(dialog):
    attempt(dialog)
    table = dialog.reading.result
    push(dialog.import_button)
    assert not dialog.isVisible()
    return table


def answer(dialog, words):
    (button,) = (each for each in dialog.question.answers if words in each.text())
    QTest.keyClick(button, Qt.Key.Key_Space)
    settle(dialog)


def test_the_preview_and_the_report_say_what_becomes_of_each_row_and_column(dialog, tmp_path):
    (path := tmp_path / "orders.csv").write_text(UNTIDY, encoding="utf-16")
    assert not dialog.import_button.isEnabled()
    drop(dialog, path)
    grid = dialog.page.grid
    notes = [(grid.cell(row, 0).text or grid.cell(row, 0).hint).split(":")[0] for row in range(6)]
    assert notes == ["Skipped", "Empty", "Header", "", "", "Skipped"]
    assert (grid.cell(3, 1).text, grid.cell(5, 1).text, grid.cell(5, 1).hint) == (
        "007",
        "",
        "Total",
    )
    headings = [grid.model().headerData(at, Qt.Orientation.Horizontal, 0) for at in (2, 3)]
    assert "Lots" in headings[0] and "decimal comma" in headings[0] and "not read" in headings[1]
    assert not dialog.page.options.isVisible() and not dialog.page.sheets.isVisible()
    attempt(dialog)
    assert dialog.reading.result.numbers("lots").tolist() == [1200.5, 3]
    push(dialog.report.copy_button)
    copied = QGuiApplication.clipboard().text()
    assert "Read 2 rows" in copied and "Row 1\t" in copied and "Row 6\t" in copied
    push(dialog.back_button)
    settle(dialog)
    assert grid.isVisible() and dialog.reading.result is None


def test_the_keys_paste_a_table_and_say_when_there_is_none(dialog):
    for text in (" ", "part\tlots\nA\t4\n"):
        QGuiApplication.clipboard().setText(text)
        QTest.keyClick(dialog, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
        settle(dialog)
        assert dialog.faults.isVisible() == (text == " ")
    assert finish(dialog).numbers("lots").tolist() == [4]


def test_a_mapping_is_remembered_for_the_same_headers_until_it_is_forgotten(open_dialog):
    drop(dialog := open_dialog(), FOREIGN)
    assert "Part" in dialog.faults.toPlainText()
    pick(dialog, dialog.page.mapping.boxes["part"], "Teil")
    pick(dialog, dialog.page.mapping.boxes["lots"], "Rest")
    assert finish(dialog).numbers("lots").tolist() == [7, 8]

    drop(dialog := open_dialog(), "REST\tTeil\tMenge\n5\tC\t1\n")
    assert dialog.page.forget_button.isVisible()
    assert finish(dialog).numbers("lots").tolist() == [5]

    drop(dialog := open_dialog(), FOREIGN.replace("Menge", "Anzahl"))
    assert dialog.faults.isVisible()
    drop(dialog, FOREIGN)
    push(dialog.page.forget_button)
    drop(dialog, FOREIGN)
    assert dialog.faults.isVisible() and not dialog.page.forget_button.isVisible()


def test_a_column_that_is_given_to_another_field_leaves_the_first(dialog):
    drop(dialog, "part\tlots\nA\t4\n")
    pick(dialog, dialog.page.mapping.boxes["part"], "lots")
    table = finish(dialog)
    assert table.texts("part").tolist() == ["4"] and "lots" not in table


def test_an_answer_comes_back_ticked_but_never_overrules_a_file(open_dialog):
    drop(dialog := open_dialog(), EITHER_WAY)
    assert "03/04/2026" in dialog.question.text.text() and not dialog.import_button.isEnabled()
    answer(dialog, "April")
    assert str(finish(dialog).moments("due")[0]).startswith("2026-04-03")

    drop(dialog := open_dialog(), EITHER_WAY + "C,03/25/2026\n")
    assert not dialog.question.isVisible()
    assert str(finish(dialog).moments("due")[0]).startswith("2026-03-04")

    drop(dialog := open_dialog(), EITHER_WAY)
    (ticked,) = (each.text() for each in dialog.question.answers if each.isChecked())
    assert "April" in ticked and "last time" in ticked


def test_a_faulty_cell_is_marked_and_the_mended_file_is_read_with_the_same_choices(
    dialog, tmp_path
):
    (path := tmp_path / "orders.tsv").write_text(FOREIGN.replace("8", "<b>many"))
    drop(dialog, path)
    pick(dialog, dialog.page.mapping.boxes["part"], "Teil")
    pick(dialog, dialog.page.mapping.boxes["lots"], "Rest")
    attempt(dialog)
    grid = dialog.page.grid
    assert "Row 3" in dialog.faults.toPlainText() and "<b>many" in dialog.faults.toPlainText()
    assert [bool(grid.cell(2, at).fault) for at in range(4)] == [True, False, False, True]
    path.write_text(FOREIGN)
    os.utime(path, (1, 1))
    attempt(dialog)
    assert dialog.reading.result.numbers("lots").tolist() == [7, 8]
    push(dialog.back_button)
    settle(dialog)
    assert grid.cell(2, 3).text == "8"


def test_sheets_that_fit_equally_are_asked_about_and_can_be_changed(dialog, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "orders.xlsx") as book:
        for name, lots in (("May", 5), ("June", 6), ("July", 7)):
            sheet = book.add_worksheet(name)
            sheet.write_row(0, 0, ["part", "lots"])
            sheet.write_row(1, 0, ["A", lots])
    drop(dialog, path)
    answer(dialog, "June")
    assert dialog.page.grid.cell(1, 2).text == "6" and not dialog.question.isVisible()
    pick(dialog, dialog.page.sheets, "July")
    assert finish(dialog).numbers("lots").tolist() == [7]


def test_file_options_overrule_what_was_found_and_keep_the_mapping(dialog):
    drop(dialog, "Teil,lots\nA,1.234\n")
    pick(dialog, dialog.page.mapping.boxes["part"], "Teil")
    push(dialog.page.options_button)
    boxes = dialog.page.options.boxes
    assert boxes["delimiter"].currentText() == "Found: Comma"
    pick(dialog, boxes["header_row"], "Row 1")
    pick(dialog, boxes["decimal"], "Decimal comma")
    assert dialog.page.command.text() == "--header-row=1 --decimal=comma --column part=Teil"
    assert finish(dialog).numbers("lots").tolist() == [1234]


def test_the_command_line_options_give_the_same_choices():
    columns = {"part": "Bob's part = no", "due": ""}
    choices = Choices("-May 1", 0, columns, "cp1250", "\t", ",", "dmy", "hours")
    add_table_options(parser := ArgumentParser())
    assert table_choices(parser.parse_args(shlex.split(command_options(choices)))) == choices


def test_a_file_that_is_no_table_is_named_and_another_can_follow(dialog, tmp_path):
    (path := tmp_path / "orders.csv").write_bytes(b"%PDF-1.7")
    drop(dialog, path)
    assert "PDF" in dialog.faults.toPlainText()
    drop(dialog, "part\nA\n")
    assert len(finish(dialog)) == 1


@pytest.mark.parametrize("button", ["stop_button", "cancel_button"])
def test_stopping_reaches_the_reader_and_gives_no_result(open_dialog, button):
    began, stopped = threading.Event(), threading.Event()

    def endless(source, choices, progress):
        began.set()
        while not progress.cancelled:
            stopped.wait(0.005)
        stopped.set()
        return read(source, choices)

    drop(dialog := open_dialog(endless), "part\nA\n")
    push(dialog.import_button)
    wait_until(began.is_set)
    push(getattr(dialog, button))
    wait_until(stopped.is_set)
    settle(dialog)
    assert dialog.reading.result is None and dialog.isVisible() == (button == "stop_button")
    assert dialog.import_button.isEnabled()
