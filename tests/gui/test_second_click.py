import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QLineEdit, QTableWidget, QTableWidgetItem

from planner_gui.widgets.second_click import SecondClick


@pytest.fixture
def table(qtbot):
    table, usual = QTableWidget(1, 1), QApplication.doubleClickInterval()
    table.setItem(0, 0, QTableWidgetItem("7"))
    SecondClick(table)
    qtbot.addWidget(table)
    table.show()
    QApplication.setDoubleClickInterval(10)
    yield table
    QApplication.setDoubleClickInterval(usual)


@pytest.mark.parametrize(
    ("clicks", "meanwhile", "opens"),
    [(1, "update", False), (2, "update", True), (2, "hide", False), (2, "clear", False)],
)
def test_only_a_cell_that_is_still_there_opens(qtbot, qtlog, table, clicks, meanwhile, opens):
    spot = table.visualItemRect(table.item(0, 0)).center()
    for _ in range(clicks):
        qtbot.mouseClick(table.viewport(), Qt.MouseButton.LeftButton, pos=spot)
    getattr(table, meanwhile)()
    qtbot.wait(60)
    assert bool(table.findChildren(QLineEdit)) == opens
    assert not [each for each in qtlog.records if "edit:" in each.message]
