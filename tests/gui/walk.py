"""Going through every screen of the window, and what would stop someone without a mouse or eyes."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QColor
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QApplication,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QPlainTextEdit,
    QPushButton,
    QRadioButton,
    QTabBar,
    QToolButton,
    QWidget,
)

from benchmarks.planner import let_paint
from planner_gui import theme
from planner_gui.plots.chart import Chart
from planner_gui.window import SMALL_SCREEN

CONTROLS = (QAbstractButton, QAbstractItemView, QAbstractSpinBox, QComboBox, QLineEdit)
CONTROLS += (QPlainTextEdit, QTabBar)
# A unit stands in brackets, unless the title is itself what is counted.
WITH_UNIT = re.compile(r".*\(.+\)|(Day|Week|Month|Period|Date|Lots?|Step|Runs)\b.*")


def tabs_of(parent, name, taken=()):
    """Shows each combination of tabs in turn, and yields its name."""
    bars = [bar for bar in parent.findChildren(QTabBar) if bar.isVisible() and bar not in taken]
    if not bars:
        yield name
        return
    for at in range((bar := bars[0]).count()):
        if bar.isTabVisible(at) and bar.isTabEnabled(at):
            bar.setCurrentIndex(at)
            let_paint()
            yield from tabs_of(parent, f"{name}, {bar.tabText(at)}", (*taken, bar))
    bar.setCurrentIndex(0)
    let_paint()


def obstacles(window, inside=None):
    """In a window or a dialog as it stands. `inside` narrows the search to a part of it."""
    shown = [w for w in (inside or window).findChildren(QWidget) if w.isVisible()]
    shown = [widget for widget in shown if widget.window() is window]
    controls = [widget for widget in shown if _is_control(widget)]
    reached, unmarked = _tab_round(window, inside or window)
    found = [f"no name: {_called(c)}" for c in {*controls, *reached} if not _name(c)]
    found += [f"Tab misses {_called(c)}" for c in controls if not _is_within_reach(c, reached)]
    found += [f"no ring on {_called(control)}" for control in unmarked]
    found += [f"{_called(c)}: {fault}" for c in shown if isinstance(c, Chart) for fault in _axes(c)]
    found += [f"cut off: {text!r}" for widget in shown for text in cut_off(widget)]
    needed = window.minimumSizeHint().expandedTo(window.size())
    if needed.boundedTo(SMALL_SCREEN) != needed:
        found.append(f"needs {needed.width()} x {needed.height()}")
    return found


def cut_off(widget):
    """The texts of a label, a button or a table's rows that lack room."""
    if isinstance(widget, QLabel) and widget.wordWrap():
        if widget.heightForWidth(widget.width()) > widget.height():
            yield widget.text()
    elif isinstance(widget, QLabel | QPushButton):
        if widget.sizeHint().width() > widget.width():
            yield widget.text()
    elif isinstance(widget, QHeaderView) and widget.orientation() == Qt.Orientation.Vertical:
        for row in range(widget.count()):
            if widget.sectionSizeFromContents(row).width() > widget.width():
                yield widget.model().headerData(
                    row, widget.orientation(), Qt.ItemDataRole.DisplayRole
                )


def _is_control(widget):
    # A field's clear button and a tab bar's arrows repeat what its own keys do.
    is_part = isinstance(widget.parent(), QAbstractSpinBox | QComboBox | QLineEdit | QTabBar)
    is_part &= isinstance(widget, QLineEdit | QToolButton)
    is_part |= type(widget) is QAbstractButton  # the corner of a table
    return isinstance(widget, CONTROLS) and not (is_part or isinstance(widget, QHeaderView))


def _is_within_reach(control, reached):
    if isinstance(control, QAbstractButton) and (
        control.autoExclusive() or isinstance(control, QRadioButton)
    ):  # arrow keys move within a group
        return any(type(other) is type(control) for other in reached)
    return control in reached or not control.isEnabled()


def _tab_round(window, inside):
    """Presses Tab until it comes round. A control that traps it hides all that follow."""
    if window is not QApplication.activePopupWidget():
        window.activateWindow()
    let_paint()
    stops, unmarked = [], []
    while True:
        QTest.keyClick(QApplication.focusWidget() or window, Qt.Key.Key_Tab)
        if (focus := QApplication.focusWidget()) in stops or focus is None:
            return [stop for stop in stops if inside.isAncestorOf(stop)], unmarked
        stops.append(focus)
        if inside.isAncestorOf(focus) and not _has_ring(focus):
            unmarked.append(focus)


def _has_ring(control):
    edge = control.rect()
    edge.setRect(0, edge.height() // 2, 1, 1)
    return control.grab(edge).toImage().pixelColor(0, 0) == QColor(theme.ACCENT)


def _name(control):
    """Qt gives a combo box's present choice as its name, and a tab bar's present tab."""
    if isinstance(control, QComboBox | QTabBar):
        return control.accessibleName()
    name = QAccessible.queryAccessibleInterface(control).text(QAccessible.Text.Name)
    return name if re.search(r"\w", name) else ""


def _called(widget):
    return f"{type(widget).__name__} {_name(widget)!r} in {type(widget.parent()).__name__}"


def _axes(chart):
    if not chart.accessibleName():
        yield "no name"
    for side in ("bottom", "left"):
        axis = chart.getAxis(side)
        names_its_rows = side == "left" and axis._tickLevels is not None
        if axis.isVisible() and not names_its_rows and not WITH_UNIT.fullmatch(axis.labelText):
            yield f"the {side} axis has no unit: {axis.labelText!r}"
