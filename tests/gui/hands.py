"""Gestures on tabs, menus and the sheets of lists."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from benchmarks.planner import let_paint


def choose(planner, sheet, row, column, text):
    box = planner.open_editor(sheet, row, column)
    let_paint()
    box.view().setCurrentIndex(box.model().index(box.findText(text), 0))
    QTest.keyClick(box.view(), Qt.Key.Key_Return)
    let_paint()


def manage(chooser, text):
    next(action for action in chooser.menu.actions() if action.text().startswith(text)).trigger()


def _reactivate(planner):
    """Offscreen, nothing hands the keyboard back to the window once a dialog has closed."""
    planner.window.activateWindow()
    let_paint()


def press(planner, key):
    _reactivate(planner)
    QTest.keyClick(planner.window, key, Qt.KeyboardModifier.ControlModifier)
    let_paint()


def open_tab(planner, tabs, title):
    at = [tabs.tabText(index) for index in range(tabs.count())].index(title)
    planner.click(tabs, tabs.tabRect(at).center())


def column_of(sheet, title):
    return [field.title for field in sheet.fields].index(title)


def texts(sheet, title):
    return [sheet.cell(row, column_of(sheet, title)).text for row in range(len(sheet.rows))]


def click_cell(planner, sheet, row, column=0):
    sheet.scrollTo(index := sheet.model().index(row, column))
    planner.click(sheet.viewport(), sheet.visualRect(index).center())


def type_under(planner, sheet, row, title, text):
    planner.type_in_cell(sheet, row, column_of(sheet, title), text)


def sort_by(planner, sheet, title):
    header, column = sheet.horizontalHeader(), column_of(sheet, title)
    planner.click(header.viewport(), QPoint(header.sectionViewportPosition(column) + 20, 10))


def paste(sheet, text):
    QGuiApplication.clipboard().setText(text)
    QTest.keyClick(sheet, Qt.Key.Key_V, Qt.KeyboardModifier.ControlModifier)
    let_paint()


def from_menu(planner, *titles):
    menu = planner.window.menuBar()
    for title in titles:
        action = next(each for each in menu.actions() if each.text().replace("&", "") == title)
        menu = next((m for m in menu.findChildren(QMenu) if m.menuAction() is action), None)
    action.trigger()
    _reactivate(planner)


def push(button):
    """In a dialog."""
    assert button.isVisible() and button.isEnabled()
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def close(notes):
    push(notes.close_button)


def bottom_labels(chart):
    return [label for level in chart.getAxis("bottom")._tickLevels or () for _, label in level]
