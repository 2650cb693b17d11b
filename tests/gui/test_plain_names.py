"""No part of the window reads a name as markup, or its & as a key to press."""

import re

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QTextDocumentFragment
from PySide6.QtGui import Qt as GuiQt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QComboBox,
    QGraphicsTextItem,
    QGraphicsView,
    QGroupBox,
    QLabel,
    QMenu,
    QTabBar,
    QTextEdit,
    QWidget,
)

from benchmarks.planner import let_paint
from engine.risk.plan_risk import plan_risk
from planner_gui.steps import Step
from tests.awkward_names import AREA, COMPONENT, NAMES, SCENARIO, STUDY, renamed, with_front_kept

TIP = Qt.ItemDataRole.ToolTipRole
# Each of these names holds a word that appears nowhere else, such as Qe.
MARKED = {
    found[0]: name
    for name in (*NAMES.values(), STUDY, AREA, COMPONENT, SCENARIO)
    if (found := re.search("Q[a-z]", name))
}


def as_markup(text):
    return QTextDocumentFragment.fromHtml(text).toPlainText()


def guessed(text):
    return as_markup(text) if text and GuiQt.mightBeRichText(text) else text or ""


def without_mnemonics(text):
    return re.sub("&(.)", r"\1", text)


def label_text(label):
    read = {Qt.TextFormat.PlainText: str, Qt.TextFormat.AutoText: guessed}
    text = read.get(label.textFormat(), as_markup)(label.text())
    return without_mnemonics(text) if label.buddy() else text


def model_tips(model):
    rows, columns = range(min(model.rowCount(), 8)), range(model.columnCount())
    yield from (model.index(row, column).data(TIP) for row in rows for column in columns)
    yield from (model.headerData(at, Qt.Orientation.Horizontal, TIP) for at in columns)
    yield from (model.headerData(at, Qt.Orientation.Vertical, TIP) for at in rows)


def texts_of(widget):
    """As Qt would show them."""
    yield guessed(widget.toolTip())
    if isinstance(widget, QLabel):
        yield label_text(widget)
    elif isinstance(widget, QAbstractButton):
        yield without_mnemonics(widget.text())
    elif isinstance(widget, QGroupBox):
        yield without_mnemonics(widget.title())
    elif isinstance(widget, QTextEdit):
        yield widget.toPlainText()
    elif isinstance(widget, QTabBar):
        for at in range(widget.count()):
            yield from (without_mnemonics(widget.tabText(at)), guessed(widget.tabToolTip(at)))
    elif isinstance(widget, QComboBox):
        yield from (guessed(widget.itemData(at, TIP)) for at in range(widget.count()))
    elif isinstance(widget, QMenu):
        widget.aboutToShow.emit()
        yield from (without_mnemonics(action.text()) for action in widget.actions())
    elif isinstance(widget, QGraphicsView):
        for item in widget.scene().items():
            yield guessed(item.toolTip())
            if isinstance(item, QGraphicsTextItem):
                yield item.toPlainText()
    elif isinstance(widget, QAbstractItemView) and widget.inherits("QTableView"):
        yield from map(guessed, model_tips(widget.model()))


def each_view(planner, pane, outer=()):
    """Every tab in turn."""
    planner.settle()
    yield
    bars = [bar for bar in pane.findChildren(QTabBar) if bar.isVisible() and bar not in outer]
    for bar in bars:
        for at in reversed(range(bar.count())):
            if bar.isTabEnabled(at) and at != bar.currentIndex():
                bar.setCurrentIndex(at)
                yield from each_view(planner, pane, (*outer, *bars))


def spoilt(text):
    """A name that is cut short with … is judged by what is left of it."""
    for word, name in MARKED.items():
        for found in re.finditer(word, text):
            there = text[max(found.start() - name.index(word), 0) :][: len(name)]
            if not name.startswith(there.partition("…")[0]) or (there != name and "…" not in there):
                return True
    return False


def test_the_check_sees_what_qt_would_spoil(qapp):
    name = NAMES["Etch"]
    menu = QMenu()
    menu.addAction(QAction(name, menu))
    for widget in (QLabel(name), QWidget(toolTip=name), QGroupBox(name), menu):
        assert any(map(spoilt, texts_of(widget)))
    assert not spoilt(f"at {name}.")


def test_names_stay_text_in_every_pane(open_window, small_project):
    project = with_front_kept(renamed(small_project, bought=True))
    risk = plan_risk(project.study, project.metamodels["flow"], NAMES["chase"], replications=64)
    planner = open_window(project.with_finding(risk))
    window, shown = planner.window, set()

    def look(root):
        for widget in root.findChildren(QWidget):
            shown.update((type(widget).__name__, text) for text in texts_of(widget))

    # The Undo action takes an edit's title, and a fault's message names its place.
    title = f"Change {NAMES['Etch']}"
    planner.document.edit(title, lambda tables: tables["plan"][1].update(name="@x"))
    for step in Step:
        window.go(step)
        for _ in each_view(planner, window.panes[step]):
            look(window.panes[step])
    look(window)
    planner.document.edit(title, lambda tables: tables["station"][0].update(machines=-1))
    for step in (Step.FAB, Step.PLAN):
        window.go(step)
        let_paint()
    look(window)
    planner.document.undo_stack.undo()
    look(window)

    assert not sorted(each for each in shown if spoilt(each[1]))
    assert all(any(name in text for _, text in shown) for name in (STUDY, NAMES["Etch"], COMPONENT))
