"""Scenarios, from the empty pane to making one the fab."""

from PySide6.QtTest import QTest

from planner_gui import edits, fab_edits
from planner_gui.panes.change_dialog import KINDS
from planner_gui.plots.overlaid_fronts import Look
from planner_gui.steps import State, Step
from planner_gui.window import SMALL_SCREEN
from tests.gui.hands import click_cell, push


def opened(planner):
    planner.go(Step.WHAT_IF)
    task = planner.workspace.what_if
    task.change(population=4, generations=1, replications=32, fill_rate=0.6)
    return planner.window.panes[Step.WHAT_IF], task


def type_over(field, text):
    field.selectAll()
    QTest.keyClicks(field, text)


def test_a_usual_scenario_is_compared_edited_and_made_the_fab(searched, dialogs):
    (pane, task), document = opened(searched), searched.document
    assert pane.offer.usual_buttons[0].text() == "Another machine at Etch"
    searched.click(pane.offer.usual_buttons[2])
    searched.settle()
    assert task.state == (State.DONE, "1 scenario") and not pane.compare_button.isEnabled()
    assert pane.table.cell(1, 4).text.lstrip("⚠ ").startswith("−")
    assert "points lower" in pane.card.verdict.text() and len(pane.chart.curves) == 2
    assert searched.window.minimumSizeHint().boundedTo(SMALL_SCREEN) == (
        searched.window.minimumSizeHint()
    )

    searched.type_in_cell(pane.table, 1, 0, "<b>Rush</b>")
    assert pane.card.name.text() == "<b>Rush</b>" and task.state[0] is State.DONE

    def take_down(dialog):
        dialog.kind.setCurrentText(KINDS["down"])
        type_over(dialog.fields["machines"], "3")
        push(dialog.ok_button)
        assert "has only 1" in dialog.refusal.text()
        type_over(dialog.fields["machines"], "1")
        type_over(dialog.fields["end"], "0.5")
        push(dialog.ok_button)

    dialogs.answers.append(take_down)
    searched.click(pane.card.add_button)
    assert task.state[0] is State.STALE and len(pane.chart.curves) == 1
    document.undo_stack.undo()
    assert task.state[0] is State.DONE
    document.undo_stack.redo()
    pane.compare_button.click()
    pane.job_bar.cancel_button.click()
    searched.settle()
    assert task.state[0] is State.STALE
    searched.click(pane.compare_button)
    searched.settle()

    before = document.study
    dialogs.answers.append(lambda dialog: push(dialog.apply_button))
    searched.click(pane.card.adopt_button)
    study = document.study
    assert (study.products[1].demand.mean[0], study.downtimes[0].end) == (4.8, 0.5)
    assert document.front and pane.offer.isVisible()
    document.undo_stack.undo()
    assert document.study == before and task.state[0] is State.DONE


def test_scenarios_follow_the_fabs_edits_and_never_block_them(trained, dialogs):
    (pane, _), document = opened(trained), trained.document

    def one_fewer(dialog):
        dialog.station.setCurrentText("Oven")
        type_over(dialog.fields["machines"], "-1")
        push(dialog.ok_button)

    dialogs.answers.append(one_fewer)
    trained.click(pane.offer.own_button)
    document.edit("rename", lambda tables: edits.rename(tables, "station", 1, "Kiln"))
    assert pane.card.changes.item(0).text() == "1 fewer machine at Kiln"
    document.edit("sell", lambda tables: tables["station"][1].update(machines=1))
    assert not document.faults and "no machines" in pane.table.cell(1, 0).fault
    assert "does not apply" in pane.card.verdict.text() and not pane.card.adopt_button.isEnabled()
    document.edit("remove", lambda tables: fab_edits.remove_station(tables, 1))
    assert pane.card.changes.count() == 0
    click_cell(trained, pane.table, 0)
    assert not pane.card.delete_button.isEnabled()
    click_cell(trained, pane.table, 1, 1)
    trained.click(pane.card.delete_button)
    assert pane.offer.isVisible() and not document.study.scenarios


def test_fronts_differ_in_more_than_colour():
    assert len({Look.of(place)[1:] for place in range(22)}) == 22
