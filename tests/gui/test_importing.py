"""Importing an SMT2020 model, and today's WIP."""

import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from engine.files.open import open_project
from engine.files.smt2020 import import_smt2020
from planner_gui import importing
from planner_gui.steps import State, Step
from planner_gui.window import SMALL_SCREEN
from tests.files.autosched import edited, write_model
from tests.gui.hands import (
    choose,
    click_cell,
    close,
    column_of,
    from_menu,
    open_tab,
    paste,
    press,
    sort_by,
    texts,
    type_under,
)
from tests.gui.importing import attempt, taking

LOTS = "lot,product,step\nA1,Logic,3\nA2,Logic,1\nB1,Memory,2\nA3,Logic,3\n"


@pytest.fixture
def lots_file(tmp_path):
    (path := tmp_path / "wip.csv").write_text(LOTS)
    return path


@pytest.fixture
def planner(untrained, dialogs, lots_file):
    """With those lots loaded."""
    dialogs.answers = [taking(lots_file)]
    from_menu(untrained, "File", "Import", "Today's WIP…")
    return untrained


def test_an_imported_model_lists_what_was_left_out_and_can_be_simulated(
    untrained, dialogs, tmp_path
):
    write_model(tmp_path)
    expected = import_smt2020(tmp_path)
    dialogs.answers = [tmp_path, close]
    from_menu(untrained, "File", "Import", "SMT2020…")
    assert untrained.document.study == expected.study
    assert expected.notes and all(note in dialogs.texts[-1] for note in expected.notes)
    untrained.go(Step.PLAN)
    untrained.plan.runs.setValue(2)
    untrained.click(untrained.plan.confirm_button)
    untrained.settle()
    assert untrained.plan.figures.cost.text().startswith("$")


def test_a_bad_row_is_named_and_leaves_the_open_project(untrained, dialogs, tmp_path):
    write_model(tmp_path, edited("route_b.txt", "wash|Sink", "wash|<b>Tub"))
    before, dialogs.answers = untrained.document.study, [tmp_path, "Ok"]
    from_menu(untrained, "File", "Import", "SMT2020…")
    assert "route_b.txt" in dialogs.texts[-1] and "<b>Tub" in dialogs.texts[-1]
    assert untrained.document.study is before


def test_the_window_lives_during_an_import_and_cancel_drops_it(
    untrained, dialogs, tmp_path, monkeypatch
):
    write_model(tmp_path)
    cancelled, before = threading.Event(), untrained.document.study

    def cancel():
        if hasattr(dialog := QApplication.activeModalWidget(), "cancel_button"):
            QTest.mouseClick(dialog.cancel_button, Qt.MouseButton.LeftButton)
            cancelled.set()

    monkeypatch.setattr(
        importing, "import_smt2020", lambda folder: cancelled.wait(20) and import_smt2020(folder)
    )
    (timer := QTimer(interval=20)).timeout.connect(cancel)
    timer.start()
    dialogs.answers = [tmp_path]
    from_menu(untrained, "File", "Import", "SMT2020…")
    timer.stop()
    untrained.settle()
    assert cancelled.is_set() and untrained.document.study is before


def test_loaded_lots_replace_the_warm_up_until_they_are_cleared(planner):
    page, document = planner.demand.wip, planner.document
    assert page.isVisible() and texts(page.lots, "Station") == ["Etch", "Etch", "Etch", "Etch"]
    assert [card.chart.lots.tolist() for card in page.routes[:2]] == [[1, 0, 2], [0, 1]]
    assert "4 lots, in place of the warm-up" in page.summary.text()
    open_tab(planner, planner.demand.tabs, "Demand and costs")
    assert not planner.demand.horizon.fields["Warm-up"].isEnabled()
    open_tab(planner, planner.demand.tabs, "Today's WIP")
    planner.click(page.clear_button)
    assert document.study.snapshot is None and not page.routes[0].isVisible()
    press(planner, Qt.Key.Key_Z)
    assert len(document.study.snapshot.lots) == 4
    press(planner, Qt.Key.Key_Z)
    assert not document.modified


def test_new_lots_leave_the_metamodel_current(trained, dialogs, lots_file):
    model, score_hash = trained.document.model, trained.document.score_hash
    trained.go(Step.DEMAND)
    open_tab(trained, trained.demand.tabs, "Today's WIP")
    dialogs.answers = [taking(lots_file)]
    trained.click(trained.demand.wip.load_button)
    assert trained.document.model is model and trained.document.score_hash != score_hash


def test_a_faulty_file_changes_nothing(planner, dialogs, lots_file):
    lots_file.write_text(LOTS.replace("B1,Memory,2", "B1,Memory,3"))

    def give_up(dialog):
        attempt(dialog, lots_file)
        assert "Row 4" in dialog.faults.toPlainText()
        dialog.reject()

    dialogs.answers = [give_up]
    planner.click(planner.demand.wip.load_button)
    assert planner.document.undo_stack.count() == 1


def test_a_fault_stays_with_its_lot_and_show_leads_to_it(planner):
    pane, sheet = planner.demand, planner.demand.wip.lots
    sort_by(planner, sheet, "Lot")
    choose(planner, sheet, 2, column_of(sheet, "Product"), "Memory")
    step = column_of(sheet, "Waits for step")
    assert [row for row in range(4) if sheet.cell(row, step).fault] == [2]
    assert planner.window.sidebar.buttons[Step.DEMAND].state is State.FAULTY
    click_cell(planner, sheet, 0)
    open_tab(planner, pane.tabs, "Components")
    planner.click(pane.show_error_button)
    assert sheet.hasFocus() and (sheet.chosen_row, sheet.currentIndex().column()) == (2, step)
    type_under(planner, sheet, 2, "Waits for step", "1")
    assert planner.document.study.snapshot.lots[3].step == 1 and not pane.errors.isVisible()


def test_lots_can_be_pasted_into_a_study_that_had_none(untrained):
    untrained.go(Step.DEMAND)
    open_tab(untrained, untrained.demand.tabs, "Today's WIP")
    paste(untrained.demand.wip.lots, "X\tmemory\t2\nY\tLogic\t3\n")
    lots = untrained.document.study.snapshot.lots
    assert [(x.lot, x.product, x.step) for x in lots] == [("X", "Memory", 2), ("Y", "Logic", 3)]


def test_thousands_of_lots_are_searched_and_found_from_the_chart(open_window):
    planner = open_window(open_project("full-size"))
    planner.go(Step.DEMAND)
    open_tab(planner, planner.demand.tabs, "Today's WIP")
    page, lots = planner.demand.wip, planner.document.study.snapshot.lots
    assert sum(card.chart.lots.sum() for card in page.routes) == len(lots)
    chart = page.routes[1].chart
    planner.click(chart.viewport(), chart.pixel_of(205, 1))
    found = lots[page.lots.chosen]
    assert found.product == planner.document.study.products[1].name and 200 < found.step <= 210
    QTest.keyClicks(page.lot_tools.search, lots[-1].lot)
    assert texts(page.lots, "Lot") == [lots[-1].lot]
    assert planner.window.size() == SMALL_SCREEN
