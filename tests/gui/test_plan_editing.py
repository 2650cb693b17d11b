"""Selecting, snapping, moving, locking and pasting, by mouse and keyboard."""

import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QMouseEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from benchmarks.planner import LEFT, let_paint
from engine.files.project import Project
from engine.study import Study
from planner_gui import edits
from planner_gui.steps import Step
from tests.gui.hands import click_cell, paste, press, push
from tests.small_fab import small_tables

Key = Qt.Key
NONE, CTRL = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ControlModifier
SHIFT = Qt.KeyboardModifier.ShiftModifier
LOGIC, MEMORY = [200, 260, 120, 330, 160], [100] * 5


@pytest.fixture
def planner(open_window):
    """So many lots that one pixel is more than one of them."""
    tables = small_tables()
    edits.set_periods(tables, 5)
    tables["product"][0]["demand"]["mean"] = [290.5] * 5
    tables["plan"][0]["releases"] = {"Logic": LOGIC, "Memory": MEMORY}
    planner = open_window(Project(Study.from_dict(tables)))
    planner.go(Step.PLAN)
    return planner


def lots(planner):
    return planner.document.lots.tolist()


def mouse(planner, event, period, height, modifier=NONE):
    window, chart = planner.window, planner.plan.chart
    at = chart.viewport().mapTo(window, chart.pixel_of(period + 1, height))
    event(window.windowHandle(), LEFT, modifier, at)


def keys(planner, *pressed, modifier=NONE):
    for key in pressed:
        QTest.keyClick(planner.window.focusWidget(), key, modifier)


def columns(sheet):
    return sorted({index.column() for index in sheet.selectedIndexes()})


def test_periods_are_selected_and_dragged_together_with_snapping(planner):
    chart, sheet, stack = planner.plan.chart, planner.plan.sheet, planner.document.undo_stack
    for period, modifier, selected in ((1, NONE, [1]), (3, SHIFT, [1, 2, 3]), (2, CTRL, [1, 3])):
        mouse(planner, QTest.mouseClick, period, 50, modifier)
        assert list(chart.selected) == columns(sheet) == selected
    planner.grab_bar(1)
    for near, level, name in ((288, 291, "demand"), (203, 200, "1")):
        planner.move_bar(1, near)
        assert chart.lots[1] == level and chart.snap_line.isVisible()
        assert f"{name}, with 1 more" in chart.readout.toPlainText()
    planner.drop_bar()
    assert lots(planner) == [[200, 200, 120, 270, 160], MEMORY] and stack.count() == 1

    planner.grab_bar(0)
    planner.move_bar(0, 40)
    keys(planner, Key.Key_Escape)
    planner.drop_bar()
    assert chart.lots[0] == 200 and sheet.cell(0, 0).text == "200" and stack.count() == 1
    assert chart.selected == (1, 3) and not planner.workspace.figures.dragging

    mouse(planner, QTest.mousePress, 2, 250)
    planner.move_bar(4, 250)
    planner.drop_bar()
    assert chart.selected == (2, 3, 4) and stack.count() == 1
    keys(planner, Key.Key_A, modifier=CTRL)
    assert columns(sheet) == [0, 1, 2, 3, 4]
    click_cell(planner, sheet, 1, 3)
    assert chart.selected == (3,)

    planner.grab_bar(0)
    at = chart.pixel_of(1, 287).toPointF()
    move = QMouseEvent(QEvent.Type.MouseMove, at, at, Qt.MouseButton.NoButton, LEFT, CTRL)
    QApplication.sendEvent(chart.viewport(), move)
    assert 284 < chart.lots[0] < 290 and not chart.snap_line.isVisible()
    planner.drop_bar()


def test_lots_move_and_keys_step_around_a_lock(planner, dialogs):
    plan, document = planner.plan, planner.document
    chart, stack = plan.chart, document.undo_stack
    mouse(planner, QTest.mousePress, 3, 292)
    planner.move_bar(2, 292)  # what lies above demand goes a period earlier
    planner.drop_bar()
    assert lots(planner) == [[200, 260, 159, 291, 160], MEMORY]
    assert stack.undoText() == "move lots"
    press(planner, Key.Key_Z)

    keys(planner, Key.Key_Home, Key.Key_Right, Key.Key_Up, Key.Key_Up, Key.Key_PageUp)
    keys(planner, Key.Key_Down, modifier=SHIFT)
    assert lots(planner)[0][1] == 262 and stack.count() == 1
    keys(planner, Key.Key_Down, Key.Key_Down)
    assert stack.count() == 0 and not document.modified

    at = chart.pixel_of(3, 50)
    menu = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, chart.mapToGlobal(at))
    QApplication.sendEvent(chart.viewport(), menu)
    lock = next(action for action in plan.sheet.menu.actions() if action.text() == "Lock")
    QTest.mouseClick(plan.sheet.menu, LEFT, pos=plan.sheet.menu.actionGeometry(lock).center())
    assert document.study.plans[0].locked == (3,) and chart.padlocks.isVisible()
    planner.window.activateWindow()
    let_paint()
    planner.drag(2, 300)
    keys(planner, Key.Key_Up)
    planner.type_in_cell(plan.sheet, 1, 2, "7")
    assert lots(planner) == [LOGIC, MEMORY] and "3 is locked" in plan.releases.refusal.text()

    planner.choose(plan.products.box, "All products")
    planner.window.activateWindow()
    let_paint()
    mouse(planner, QTest.mouseClick, 0, 50)
    keys(planner, *[Key.Key_Up] * 6)
    assert [row[0] for row in lots(planner)] == [204, 102]
    keys(planner, Key.Key_Right)
    keys(planner, Key.Key_Right, modifier=CTRL | SHIFT)
    assert lots(planner) == [[204, 253, 120, 337, 160], [102, 97, 100, 103, 100]]

    def move_all(dialog):
        QTest.keyClicks(dialog.lots, "350")
        push(dialog.move_button)

    dialogs.answers = [move_all]
    keys(planner, Key.Key_M, modifier=CTRL)
    assert lots(planner) == [[457, 0, 120, 337, 160], [199, 0, 100, 103, 100]]
    for _ in range(4):
        press(planner, Key.Key_Z)
    assert lots(planner) == [LOGIC, MEMORY] and not chart.padlocks.isVisible()


def test_releases_and_demand_go_to_and_from_a_spreadsheet(planner):
    document, sheet, card = planner.document, planner.plan.sheet, planner.plan.releases
    click_cell(planner, sheet, 1, 1)
    paste(sheet, "1.234,5\r\n6\r\n7\r\n")
    assert lots(planner) == [LOGIC, [100, 1234.5, 6, 7, 100]]
    keys(planner, Key.Key_Up, modifier=CTRL)
    assert lots(planner)[1][1] == 1235.5
    keys(planner, Key.Key_L, modifier=CTRL)
    before = document.tables
    for text, cause in (
        ("1\t2\t3\t4\t5", "room for 4"),
        ("5\t6", "2 is locked"),
        ("5\t-6", '"-6" is not a number'),
        ("Logic\t1\nLogik\t2", '"Logik" is not a row'),
    ):
        paste(sheet, text)
        assert cause in card.refusal.text() and document.tables is before
    keys(planner, Key.Key_A, modifier=CTRL)
    keys(planner, Key.Key_C, modifier=CTRL | SHIFT)
    copied, kept = QGuiApplication.clipboard().text(), lots(planner)
    assert copied.splitlines()[1] == "Logic\t200\t260\t120\t330\t160"
    paste(sheet, "9")
    assert lots(planner) == [[9, 260, 9, 9, 9], [9, 1235.5, 9, 9, 9]]
    paste(sheet, copied)
    assert lots(planner) == kept
    planner.plan.products.choose(2)
    mouse(planner, QTest.mouseClick, 0, 50)
    paste(planner.plan.chart, "30")
    assert [row[0] for row in lots(planner)] == [20, 10]

    planner.go(Step.DEMAND)
    sheet, steps = planner.demand.sheet, document.undo_stack.count()
    click_cell(planner, sheet, 0, 1)
    paste(sheet, "11\n12\n13")
    paste(sheet, "Week\tMemory\tLogic\n4\t1\t2\n5\t3\t4")
    assert document.study.mean_demand().tolist() == [[11, 12, 13, 2, 4], [4, 4, 4, 1, 3]]
    paste(sheet, "5\t99999999")
    assert "Nothing was pasted" in planner.demand.errors.text()
    assert document.undo_stack.count() == steps + 2
    keys(planner, Key.Key_Right, modifier=SHIFT)
    keys(planner, Key.Key_C, modifier=CTRL)
    assert QGuiApplication.clipboard().text() == "11\t12\n"
