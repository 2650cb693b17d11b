"""A planner's week on the reference fab, by mouse."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.open import open_project
from planner_gui.steps import MAIN_STEPS, State, Step
from planner_gui.window import SMALL_SCREEN


def figures_on_screen(planner):
    card = planner.plan.figures
    return [label.text() for label in (card.cost, card.fill_rate, *card.predicted, card.basis)]


def test_train_drag_search_pick_confirm_assess_save_and_reopen(open_window, dialogs, tmp_path):
    planner = open_window(open_project("reference-1"))
    sidebar, plan, trade_offs = planner.window.sidebar, planner.plan, planner.trade_offs
    assert "reconstruction" in sidebar.origin.text()
    assert "126.0 lots per week. The bottleneck is S4" in planner.fab.charts.summary.text()

    views = []
    training = planner.workspace.training
    training.changed.connect(lambda: views.append(planner.training.wip_chart.predicted.curve.yData))
    planner.click(sidebar.next_button)
    planner.settle()
    assert planner.window.step is Step.TRAIN
    assert sum(len(curve) > 0 for curve in views) > 1, "the metamodel's curve was not live"
    assert planner.training.summary.text() == planner.document.model.validation.summary()

    planner.go(Step.PLAN)
    planner.settle()
    before = planner.workspace.figures.outlook.score
    planner.drag(0, 110)
    planner.settle()
    after = planner.workspace.figures.outlook.score
    assert abs(planner.document.lots[0, 0] - 110) <= 1
    assert after.cost_mean.low > before.cost_mean.high
    assert after.fill_rate.low > before.fill_rate.high

    trade_offs.generations.setValue(4)
    planner.click(sidebar.next_button)
    planner.settle()
    front = planner.document.front
    assert front.rescored
    planner.click(trade_offs.pick_button)
    planner.settle()
    assert planner.window.step is Step.PLAN
    assert planner.document.lots.tolist() == [list(front.cheapest(0.95).releases[0])]
    picked, name = figures_on_screen(planner), plan.plans.box.currentText()

    plan.runs.setValue(256)
    planner.click(plan.confirm_button)
    planner.settle()
    verdict = planner.workspace.confirmation.verdict
    simulated = verdict.simulated.score
    assert abs(verdict.predicted.cost_mean.value / simulated.cost_mean.value - 1) < 0.02
    assert f"{simulated.cost_mean.value:,.0f}" in plan.figures.simulated[0].text()

    planner.click(sidebar.next_button)
    planner.settle()
    assert planner.window.step is Step.RISK
    risk = planner.workspace.risk.result
    assert risk.plan == name and simulated.cost_mean.high < risk.value_at_risk.value
    assert abs(risk.cost_mean.value / simulated.cost_mean.value - 1) < 0.1

    planner.go(Step.PLAN)
    dialogs.answers.append(tmp_path / "week 12")
    planner.click(sidebar.next_button)
    assert {sidebar.buttons[step].state for step in MAIN_STEPS} == {State.DONE}
    assert planner.window.size() == SMALL_SCREEN
    assert planner.window.close()

    again = open_window(open_project("reference-2"))
    dialogs.answers.append(tmp_path / "week 12.fabplan")
    QTest.keyClick(again.window, Qt.Key.Key_O, Qt.KeyboardModifier.ControlModifier)
    again.go(Step.PLAN)
    QTest.keyClick(again.plan.plans.box, Qt.Key.Key_End)
    again.settle()
    assert again.plan.plans.box.currentText() == name
    assert figures_on_screen(again) == picked
    assert again.document.front == front and again.workspace.risk.result == risk
    assert not again.document.modified
