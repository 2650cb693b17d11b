"""Asking why a plan is late, and applying the cure."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtTest import QTest

from benchmarks.late_cases import late_case
from engine.files.project import Project
from planner_gui.plots.front import FrontChart
from planner_gui.steps import Step


def test_a_late_period_is_explained_and_cured_in_one_undo_step(trained):
    planner, pane, task = trained, trained.plan, trained.workspace.lateness
    planner.go(Step.PLAN)
    planner.settle()
    size, chart = planner.window.size(), pane.outlook.stock_chart
    planner.click(chart.viewport(), chart.mapFromScene(chart.view.mapViewToScene(QPointF(2.2, 0))))
    planner.settle()
    found, before = task.diagnosis, planner.document.lots.tolist()
    assert (found.product, found.period) == ("Logic", 2) and planner.window.size() == size
    assert pane.answer.titles[0].text() == f"Main cause: {found.causes[0].title}"

    planner.click(pane.answer.apply_button)
    planner.settle()
    assert planner.document.lots[0].tolist() == list(found.cure.releases["Logic"]) != before[0]
    assert task.diagnosis.cure is None and not pane.answer.apply_button.isEnabled()
    assert planner.document.undo_stack.count() == 1
    planner.document.undo_stack.undo()
    assert planner.document.lots.tolist() == before and task.diagnosis is found

    cells = pane.late_lots.map
    planner.click(cells, cells.box(1, 2).center().toPoint())
    QTest.keyClick(cells, Qt.Key.Key_Left)
    planner.settle()
    assert pane.answer.headline.text().startswith('"Memory" in day 2')
    planner.click(pane.answer.close_button)
    assert pane.figures.isVisible() and not cells.isVisible()


def test_a_plan_taken_from_the_front_shows_its_figures_and_not_the_last_question(searched):
    planner, pane = searched, searched.plan
    planner.go(Step.PLAN)
    planner.settle()
    planner.click(pane.why_button)
    planner.go(Step.TRADE_OFFS)
    planner.go(Step.PLAN)
    assert pane.answer.isVisible()
    planner.go(Step.TRADE_OFFS)
    planner.settle()
    chart = planner.trade_offs.findChild(FrontChart)
    chart.picked.emit(chart.front[0])
    planner.settle()
    assert pane.figures.isVisible() and not pane.answer.isVisible()


def test_without_a_metamodel_the_simulation_answers_and_can_be_cancelled(open_window):
    case = late_case("down", 0)
    planner = open_window(Project(case.study))
    planner.go(Step.PLAN)
    answer = planner.plan.answer
    # With no turn of the event loop between the clicks, the result cannot land first.
    for each in (planner.plan.why_button, answer.job_bar.cancel_button):
        QTest.mouseClick(each, Qt.MouseButton.LeftButton)
    planner.settle()
    assert planner.workspace.lateness.diagnosis is None and not answer.apply_button.isEnabled()
    planner.click(answer.again_button)
    planner.settle()
    assert answer.titles[0].text() == f'Main cause: "{case.expected["station"]}" is down'
