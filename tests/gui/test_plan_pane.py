"""Dragging, typing and confirming a plan."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.planner import wait_until
from engine.mcs.scorer import Scorer
from engine.study import Study
from planner_gui.steps import State, Step
from planner_gui.wording import money
from tests.small_fab import small_tables


@pytest.fixture
def planner(trained):
    trained.go(Step.PLAN)
    trained.settle()
    return trained


def test_figures_follow_a_drag_which_is_one_undo_step(planner):
    figures, document, costs = planner.workspace.figures, planner.document, []
    first = planner.plan.figures.cost.text()
    planner.grab_bar(0)
    for lots in (10, 13, 16):
        planner.move_bar(0, lots)
        wait_until(lambda: figures.current)
        costs.append(figures.outlook.score.cost_mean.value)
        assert planner.plan.figures.cost.text() == money(costs[-1])
        assert planner.plan.sheet.cell(0, 0).text == str(lots)
    assert costs == sorted(set(costs)) and not document.modified
    wait_until(lambda: figures.refined)
    score = figures.outlook.score
    planner.drop_bar()
    assert document.lots.tolist() == [[16, 10, 12], [4, 4, 4]] and document.undo_stack.count() == 1
    scorer = Scorer(document.study, document.model)
    assert score == scorer.outlook(document.lots, score.replications).score
    document.undo_stack.undo()
    planner.settle()
    assert planner.plan.figures.cost.text() == first


def test_a_dragged_plan_is_as_sound_as_a_checked_one_and_outlives_other_edits(planner):
    document = planner.document
    planner.drag(0, 14)
    planner.type_in_cell(planner.plan.sheet, 1, 2, "2.5")
    assert document.study == Study.from_dict(document.tables)
    document.edit("stock", lambda tables: tables["product"][0].update(initial_stock=5))
    assert document.lots.tolist() == [[14, 10, 12], [4, 4, 2.5]]
    for _ in range(3):
        document.undo_stack.undo()
        assert document.score_hash == document.study.score_hash()
    assert document.tables == small_tables() and not document.modified


def test_a_click_or_a_drag_that_returns_changes_nothing(planner):
    chart = planner.plan.chart
    planner.click(chart.viewport(), chart.pixel_of(1, 2))
    planner.grab_bar(0)
    planner.move_bar(0, 14)
    planner.move_bar(0, 8)
    planner.drop_bar()
    assert not planner.document.modified and not planner.workspace.figures.dragging


def test_leaving_the_pane_in_mid_drag_leaves_no_figures_of_that_drag(planner):
    first = planner.plan.figures.cost.text()
    planner.grab_bar(0)
    planner.move_bar(0, 14)
    for key in (Qt.Key.Key_1, Qt.Key.Key_4):
        QTest.keyClick(planner.window, key, Qt.KeyboardModifier.ControlModifier)
    planner.settle()
    assert planner.plan.figures.cost.text() == first
    planner.drop_bar()
    assert not planner.document.modified


def test_a_dialog_that_opens_in_mid_drag_ends_the_drag(planner, dialogs):
    first, bars = planner.plan.figures.cost.text(), planner.plan.chart.lots.tolist()
    planner.grab_bar(0)
    planner.move_bar(0, 14)
    dialogs.answers = [lambda dialog: (planner.drop_bar(), dialog.reject())]
    QTest.keyClick(planner.window, Qt.Key.Key_E, Qt.KeyboardModifier.ControlModifier)
    planner.settle()
    assert (planner.plan.figures.cost.text(), planner.plan.chart.lots.tolist()) == (first, bars)


def test_a_drag_moves_the_chosen_product_within_the_room_that_others_leave(planner):
    QTest.keyClick(planner.plan.products.box, Qt.Key.Key_Down)
    assert planner.plan.chart.capacity.yData[::2] == pytest.approx([16, 14, 12])
    planner.drag(2, -3)
    assert planner.document.lots.tolist() == [[8, 10, 12], [4, 4, 0]]


def test_figures_of_the_plan_before_are_greyed_and_those_of_other_demand_are_gone(planner):
    document, card = planner.document, planner.plan.figures
    document.choose_plan(1)
    assert not card.cost.isEnabled() and card.basis.text() == "Updating…"
    planner.settle()
    assert card.cost.isEnabled()
    document.edit("demand", lambda tables: tables["product"][0]["demand"].update(mean=[1, 1, 1]))
    assert card.cost.text() == "–"


def test_a_changed_fab_gives_no_figures_until_the_edit_is_undone(planner):
    first = planner.plan.figures.cost.text()
    planner.document.edit("fab", lambda tables: tables["station"][0].update(machines=2))
    planner.settle()
    assert planner.plan.figures.cost.text() == "–" and "changed" in planner.plan.cautions.text()
    assert planner.window.sidebar.buttons[Step.TRAIN].state is State.STALE
    planner.document.undo_stack.undo()
    planner.settle()
    assert planner.plan.figures.cost.text() == first


def test_typed_releases_are_checked_and_an_overload_is_cautioned(planner):
    planner.type_in_cell(planner.plan.sheet, 1, 0, "-2")
    assert "at least 0" in planner.plan.releases.refusal.text() and not planner.document.modified
    assert not planner.plan.cautions.isVisible()
    planner.type_in_cell(planner.plan.sheet, 1, 0, "200")
    planner.settle()
    assert planner.plan.cautions.isVisible() and "trained up to" in planner.plan.cautions.text()
    assert planner.plan.figures.cost.text().startswith("⚠ $")


def test_no_demand_and_no_releases_give_an_answer(planner):
    def no_demand(tables):
        for product in tables["product"]:
            product["demand"] = {"mean": [0, 0, 0]}

    planner.document.edit("demand", no_demand)
    planner.document.add_plan("Nothing", np.zeros((2, 3)))
    planner.click(planner.plan.confirm_button)
    planner.settle()
    assert planner.plan.figures.fill_rate.text() == "100.0%"
    assert planner.plan.figures.simulated[4].text().startswith("100.0%")


def test_a_confirmation_shares_random_numbers_and_belongs_to_its_plan(planner):
    planner.click(planner.plan.confirm_button)
    planner.settle()
    verdict, shown = planner.workspace.confirmation.verdict, planner.plan.figures.simulated[0]
    simulated, predicted = verdict.simulated.score, verdict.predicted
    assert (simulated.model, predicted.model) == ("des", "flow")
    assert (simulated.seed, simulated.replications) == (predicted.seed, predicted.replications)
    assert shown.text().startswith(money(simulated.cost_mean.value))
    planner.grab_bar(0)
    planner.move_bar(0, 14)
    assert shown.text() == "–"
    planner.drop_bar()
    assert shown.text() == "–"


def test_an_edit_cancels_the_confirmation_of_the_plan_before(planner):
    planner.plan.runs.setValue(1_000_000)
    planner.click(planner.plan.confirm_button)
    assert planner.plan.job_bar.isVisible()
    planner.drag(0, 14)
    assert not planner.workspace.confirmation.running and planner.plan.confirm_button.isVisible()


def test_a_plan_can_be_simulated_without_a_metamodel(untrained):
    untrained.go(Step.PLAN)
    untrained.click(untrained.plan.confirm_button)
    untrained.settle()
    card = untrained.plan.figures
    assert card.simulated[0].text().startswith(card.cost.text()) and card.predicted[0].text() == "–"


def test_plans_are_duplicated_deleted_and_started_afresh(planner):
    actions = {action.text(): action for action in planner.plan.plans.menu.actions()}
    actions["Duplicate"].trigger()
    assert planner.plan.plans.box.currentText() == "chase 2"
    for _ in range(3):
        actions["Delete"].trigger()
    assert not actions["Delete"].isEnabled()
    planner.click(planner.plan.notice.button)
    assert planner.document.lots.tolist() == planner.document.study.mean_demand().tolist()


def test_another_project_does_not_inherit_the_charts_scale(trained):
    axis = trained.plan.outlook.wip_chart.getAxis("bottom")
    trained.go(Step.PLAN)
    trained.settle()
    assert axis._tickLevels is None
    assert trained.window.files.new()
    trained.go(Step.PLAN)
    assert axis._tickLevels == []
