"""Whatever field or cell is typed in, one undo takes it back, on screen too."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLineEdit, QMenu

from benchmarks.planner import let_paint
from planner_gui.drafts import copied
from planner_gui.steps import Step
from planner_gui.widgets.form import Form
from planner_gui.widgets.sheet import Sheet


def shown(pane, kind):
    return [each for each in pane.findChildren(kind) if each.isVisible() and each.isEnabled()]


def history(planner, key):
    QTest.keyClick(planner.window.focusWidget(), key, Qt.KeyboardModifier.ControlModifier)


def entries(planner, pane):
    """For each field, and the last cell of each row: how to type in it, and how to read it."""
    for form in shown(pane, Form):
        for field in shown(form, QLineEdit):
            field.setFocus()
            yield lambda text, field=field: planner.type_in(field, text), field.text
    for sheet in shown(pane, Sheet):
        for row in range(sheet.model().rowCount()):
            if sheet.cell(*(at := (row, sheet.model().columnCount() - 1))).commit:
                yield (
                    lambda text, sheet=sheet, at=at: planner.type_in_cell(sheet, *at, text),
                    lambda sheet=sheet, at=at: sheet.cell(*at).text,
                )


def test_what_is_typed_is_undone_and_redone_from_where_the_cursor_is(searched):
    document, titles = searched.document, set()
    first = copied(document.tables)
    for step in (Step.DEMAND, Step.PLAN, Step.TRADE_OFFS):
        searched.go(step)
        for type_in, read in entries(searched, searched.window.panes[step]):
            before = read()
            type_in("6")
            if (edited := copied(document.tables)) == first:
                continue  # refused
            titles.add(document.undo_stack.undoText())
            history(searched, Qt.Key.Key_Z)
            assert document.tables == first and read() == before and not document.modified
            history(searched, Qt.Key.Key_Y)
            assert document.tables == edited
            history(searched, Qt.Key.Key_Z)
    assert {"change periods", "change demand", "change releases"} <= titles


def test_a_search_field_keeps_undo_only_while_it_has_typing_to_take_back(untrained):
    document = untrained.document
    untrained.go(Step.FAB)
    search = next(
        f for f in untrained.fab.findChildren(QLineEdit) if f.placeholderText() == "Search"
    )
    document.set_release(0, 0, 3)
    search.show()
    search.setFocus()
    QTest.keyClicks(search, "e")
    history(untrained, Qt.Key.Key_Z)
    assert search.text() == "" and document.modified
    history(untrained, Qt.Key.Key_Z)
    assert not document.modified


@pytest.mark.parametrize("entry", ["Undo", "Redo"])
def test_a_half_typed_cell_is_handed_over_before_the_menu_undoes_or_redoes(trained, entry):
    """Or it would be as the table hides, and Qt would delete the step that it is carrying out."""
    document, stack = trained.document, trained.document.undo_stack
    trained.go(Step.PLAN)
    document.edit("no plans", lambda tables: tables["plan"].clear())
    if entry == "Undo":
        document.add_plan("only", document.study.mean_demand())
    else:
        stack.undo()
    before = document.lots.tolist()
    editor = trained.open_editor(trained.plan.sheet, 0, 0)
    editor.selectAll()
    QTest.keyClicks(editor, "3")
    menu = next(m for m in trained.window.menuBar().findChildren(QMenu) if m.title() == "&Edit")
    menu.popup(trained.window.pos())
    QTest.keyClick(menu, entry[0].lower())
    menu.close()
    let_paint()
    if entry == "Undo":
        assert document.lots.tolist() == before
        stack.redo()
    assert document.lots[0, 0] == 3 and not stack.canRedo()
    assert trained.plan.sheet.state() != Sheet.State.EditingState
