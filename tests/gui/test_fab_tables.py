"""A fab's own tables in the window: imported one at a time, as a workbook, or pasted as cells."""

import pytest
import xlsxwriter
from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from engine.errors import InputError
from engine.tables.form import Choices
from planner_gui.steps import Step
from planner_gui.widgets.fields import number, percentage, text
from planner_gui.widgets.pasted_numbers import with_plain_numbers
from tests.gui.hands import click_cell, close, column_of, from_menu, manage, paste, press, push
from tests.gui.importing import apply, taking


def second_answer(dialog):
    assert not dialog.go_button.isEnabled()
    QTest.keyClick(dialog.box.answers[1], Qt.Key.Key_Space)
    push(dialog.go_button)


def means(planner):
    return [station.process_minutes.mean for station in planner.document.study.stations]


def test_each_table_is_merged_as_one_undo_step_and_then_shown(untrained, dialogs):
    document, before = untrained.document, untrained.document.study
    for title, table, step in (
        ("Stations…", "Station\tMachines\nOven\t5\n", Step.FAB),
        ("Demand…", "Product\t1\t2\t3\nLogic\t1\t2,5\t3\n", Step.DEMAND),
        ("Routes…", "Product\tStation\nMemory\tEtch\n", Step.FAB),
        ("Products…", "Product\tInitial stock\nMemory\t9\n", Step.DEMAND),
        ("Plans…", "Product\t1\t2\t3\nLogic\t7\t7\t7\nMemory\t1\t2\t3\n", Step.PLAN),
    ):
        dialogs.answers = [taking(table), apply]
        from_menu(untrained, "File", "Import", title)
        assert untrained.window.step is step
    study = document.study
    assert study.stations[1].machines == 5 and study.mean_demand()[0].tolist() == [1, 2.5, 3]
    assert len(study.products[1].route) == 1 and study.products[1].initial_stock == 9
    assert document.lots.tolist() == [[7, 7, 7], [1, 2, 3]]
    for _ in range(5):
        press(untrained, Qt.Key.Key_Z)
    assert document.study == before


def test_the_buttons_beside_the_tables_open_the_dialog_and_cancel_changes_nothing(
    untrained, dialogs
):
    titles = []
    dialogs.answers = [taking("Station\tMachines\nOven\t5\n"), None]
    untrained.click(untrained.fab.import_stations_button)
    dialogs.answers = [lambda dialog: (titles.append(dialog.windowTitle()), dialog.reject())] * 2
    untrained.go(Step.DEMAND)
    untrained.click(untrained.demand.import_button)
    untrained.go(Step.PLAN)
    manage(untrained.plan.plans, "Import")
    assert titles == ["Import demand", "Import plans"] and not untrained.document.modified
    for title, step in (("Scan log…", Step.SCANS), ("Cycle times…", Step.CALIBRATION)):
        dialogs.answers = [None]
        from_menu(untrained, "File", "Import", title)
        assert untrained.window.step is step and not dialogs.answers


def test_rolling_forward_can_go_on_to_the_real_lots(untrained, dialogs):
    def roll(dialog):
        for box in (dialog.estimate, dialog.load_wip):
            QTest.keyClick(box, Qt.Key.Key_Space)
        push(dialog.roll_button)

    untrained.go(Step.PLAN)
    dialogs.answers = [roll, close, taking("lot\tproduct\tstep\n007\tLogic\t2\n")]
    untrained.click(untrained.plan.roll_button)
    study = untrained.document.study
    assert study.mean_demand()[0, 0] == 10 and [lot.lot for lot in study.snapshot.lots] == ["007"]


def test_an_exported_workbook_opens_as_the_same_fab_and_is_not_saved_over(
    untrained, dialogs, tmp_path
):
    before, dialogs.answers = untrained.document.study, [tmp_path / "fab"]
    from_menu(untrained, "File", "Export fab as a workbook…")
    from_menu(untrained, "File", "New")
    dialogs.answers = [tmp_path / "fab.xlsx", close]
    from_menu(untrained, "File", "Open…")
    assert untrained.document.study == before and untrained.document.source is None
    assert 'sheet "Stations"' in dialogs.texts[-1]


def test_a_workbook_that_leaves_a_unit_open_is_asked_about(untrained, dialogs, tmp_path):
    with xlsxwriter.Workbook(path := tmp_path / "fab.xlsx") as book:
        sheet = book.add_worksheet("Routes")
        sheet.write_row(0, 0, ["Product", "Station", "Process time"])
        sheet.write_row(1, 0, ["Logic", "Saw", 12])
    before, dialogs.answers = untrained.document.study, [path, None]
    from_menu(untrained, "File", "Import", "Fab from a workbook…")
    assert untrained.document.study is before
    dialogs.answers = [path, second_answer, close]
    from_menu(untrained, "File", "Import", "Fab from a workbook…")
    assert untrained.document.study.products[0].route[0].process_minutes.mean == 12


def test_pasted_numbers_are_read_by_column_and_asked_about_if_that_leaves_a_doubt(
    untrained, dialogs
):
    sheet = untrained.fab.stations
    click_cell(untrained, sheet, 0, column_of(sheet, "Mean"))
    paste(sheet, "1,234\n12,5\n")
    assert means(untrained) == [1.234, 12.5]
    QTest.keyClick(sheet, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    click_cell(untrained, sheet, 1, column_of(sheet, "Mean"))
    paste(sheet, QGuiApplication.clipboard().text())
    assert means(untrained) == [1.234, 1.234]
    for reply, expected in ((None, 1.234), (second_answer, 2500)):
        dialogs.answers = [reply]
        paste(sheet, "2.500\n")
        assert means(untrained)[1] == expected


FIELDS = [text("name", "Name", ""), number("a", "A", "", ""), percentage("b", "B", "")]


@pytest.mark.parametrize(
    ("block", "plain"),
    [
        ([["007", "1.200,5", "95 %"]], [["007", "1200.5", "95"]]),
        ([["1,5", "1,234", "2.5%"]], [["1,5", "1234", "2.5"]]),
        ([["", "$1 200", ""], ["x", "many"]], [["", "1200", ""], ["x", "many"]]),
    ],
)
def test_only_the_numbers_of_a_paste_are_rewritten(block, plain):
    assert with_plain_numbers(block, FIELDS, Choices()) == plain


def test_a_pasted_column_with_both_decimal_marks_is_refused():
    with pytest.raises(InputError, match=r'"2\.5" under A'):
        with_plain_numbers([["1,5"], ["7,5"], ["2.5"]], FIELDS[1:], Choices())
