"""Adding the plans to beat, and reading what the front saves against them."""

from engine.planning.baselines.result import MRP, NAMES
from planner_gui.steps import Step
from tests.gui.hands import manage, open_tab


def names(document):
    return tuple(plan.name for plan in document.study.plans)


def test_one_click_adds_them_and_the_pane_says_what_the_front_saves(searched):
    pane, document, own = searched.trade_offs, searched.document, names(searched.document)
    searched.go(Step.TRADE_OFFS)
    pane.picker.target.setValue(70)
    searched.click(pane.baselines_button)
    searched.settle()
    assert names(document) == own + NAMES == tuple(mark.name for mark in pane.chart.own)
    assert all("the front saves" in text.text() for text in pane.savings.verdicts.values())
    pane.picker.target.setValue(100)
    searched.settle()
    assert pane.savings.verdicts[MRP].text().startswith("It gets only to")

    # The scale follows the front, so the curve's far end may lie outside it.
    shown = pane.chart.view.viewRect()
    mark = [each for each in pane.chart.rivals[MRP] if shown.contains(*each.position)][-1]
    searched.point_at(pane.chart.viewport(), pane.chart.pixel_of(*mark.position))
    assert pane.preview.title.text().startswith(f"{MRP} at")
    document.undo_stack.undo()
    assert names(document) == own and not document.undo_stack.canUndo()
    document.edit("change stock", lambda tables: tables["product"][0].update(initial_stock=9))
    searched.settle()
    assert "out of date" in pane.savings.note.text() and not pane.chart.rivals


def test_they_come_from_the_plan_menu_too_and_follow_the_measure_of_cost(trained):
    pane, document = trained.trade_offs, trained.document
    trained.go(Step.PLAN)
    manage(trained.plan.plans, "Add plans to beat")
    trained.settle()
    added = document.study.plans
    assert names(document)[-4:] == NAMES
    trained.go(Step.TRADE_OFFS)
    open_tab(trained, pane.tabs, "Plans to beat")
    assert "Find trade-offs" in pane.savings.verdicts[MRP].text()
    pane.workspace.search.settings.update(population=4, generations=1, replications=32)
    pane.workspace.search.choose_level(0.9)
    trained.click(pane.search_button)
    trained.settle()
    assert "worst 10%" in pane.savings.basis.text() and document.study.plans == added
    assert all(mark.score.cost_cvar for mark in pane.chart.rivals[MRP])
