"""The one best plan, and searching for the bad cases."""

import pytest

from benchmarks.planner import wait_until
from engine.planning.prices import suggested_late_costs
from planner_gui.panes.search_tools import BAD_CASES, EXPECTED
from planner_gui.panes.trade_offs import BY_FILL_RATE, ONE_BEST
from planner_gui.steps import State, Step
from planner_gui.window import SMALL_SCREEN
from planner_gui.wording import money
from tests.gui.hands import open_tab


@pytest.fixture
def planner(trained):
    trained.go(Step.TRADE_OFFS)
    open_tab(trained, trained.trade_offs.tabs, ONE_BEST)
    return trained


def prices(planner, key):
    return [getattr(product, key) for product in planner.document.study.products]


def find(planner):
    card = planner.trade_offs.best
    planner.click(card.suggest_button)
    card.budget.setValue(400)
    planner.click(card.find_button)
    planner.settle()
    return planner.workspace.best_plan.result


def test_prices_are_set_together_or_singly_checked_and_undone(planner):
    card, undo = planner.trade_offs.best, planner.document.undo_stack.undo
    assert not card.find_button.isVisible() and "late lot" in card.guide.text()
    for wrong in ("-1", "dear", "nan", "1e13"):
        planner.type_in_cell(card.prices, 0, 0, wrong)
        assert "from 0" in card.refusal.text() and not planner.document.modified
    planner.type_in_cell(card.prices, 0, 0, "$1,200")
    planner.type_in_cell(card.prices, 2, 0, "50")
    planner.type_in_cell(card.prices, 1, 1, "7.5")
    assert prices(planner, "late_cost") == [1200, 50] and prices(planner, "start_cost") == [7.5, 0]
    assert card.prices.cell(0, 0).hint == "varies" and card.find_button.isVisible()
    for _ in range(3):
        undo()
    assert not planner.document.modified
    planner.click(card.suggest_button)
    assert prices(planner, "late_cost") == list(suggested_late_costs(planner.document.study))


def test_the_best_plan_is_marked_without_a_front_taken_and_outdated_by_a_price(planner):
    pane, step = planner.trade_offs, planner.window.sidebar.buttons[Step.TRADE_OFFS]
    best, card = find(planner), pane.best
    assert best.rescored and best.budget == 400 and step.state is State.DONE
    assert card.total.text().startswith(money(best.total_cost.value))
    parts = [float(text.text()[1:].replace(",", "")) for text in card.parts.values()]
    assert sum(parts) == pytest.approx(best.total_cost.value, abs=2)
    assert card.chart.curve.yData.tolist() == [point.total_cost for point in best.trace]
    assert pane.chart.best.position == (
        100 * best.score.fill_rate.value,
        best.score.cost_mean.value,
    )
    assert planner.window.size() == SMALL_SCREEN

    planner.type_in_cell(card.prices, 0, 1, "3")
    assert pane.chart.best is None and card.total.text() == "–" and step.state is State.STALE
    assert "has changed" in card.guide.text() and not card.take_button.isEnabled()
    planner.document.undo_stack.undo()
    planner.click(pane.chart.viewport(), pane.chart.pixel_of(*pane.chart.best.position))
    assert planner.document.lots.tolist() == [list(lots) for lots in best.releases]
    planner.go(Step.TRADE_OFFS)
    planner.click(card.take_button)
    assert planner.window.step is Step.PLAN and len(planner.document.study.plans) == 3


def test_the_search_shows_as_it_runs_and_cancel_keeps_the_best_so_far(planner):
    card, task = planner.trade_offs.best, planner.workspace.best_plan
    planner.click(card.suggest_button)
    card.budget.setValue(1_000_000)
    planner.click(card.find_button)
    wait_until(lambda: task.result)
    assert len(card.chart.curve.yData) and not card.take_button.isEnabled()
    planner.click(card.job_bar.cancel_button)
    planner.settle()
    assert not task.result.rescored and "Stopped early" in card.guide.text()
    assert card.take_button.isEnabled()


def test_every_mark_is_by_the_measure_of_the_curve(planner, open_window):
    pane, axis = planner.trade_offs, planner.trade_offs.chart.getAxis("left")
    find(planner)
    open_tab(planner, pane.tabs, BY_FILL_RATE)
    planner.choose(pane.measure.box, BAD_CASES)
    planner.type_in(pane.measure.tail, "10")
    planner.workspace.search.settings.update(population=8, generations=1, replications=64)
    pane.picker.target.setValue(0)
    planner.click(pane.search_button)
    planner.settle()
    assert planner.document.front.cvar_level == 0.9
    assert "worst 10%" in axis.labelText and "worst 10%" in pane.preview.tail_cost.text()
    assert len(pane.chart.own) == 2 and pane.chart.best
    assert all(m.position[1] == m.score.cost_cvar.value for m in pane.chart.marks)
    assert all(mark.position[1] > mark.score.cost_mean.value for mark in pane.chart.own)

    planner.choose(pane.measure.box, EXPECTED)
    assert "still for the mean of the worst 10%" in pane.note.text() and "10%" in axis.labelText

    again = open_window(planner.document.project)
    again.go(Step.TRADE_OFFS)
    measure = again.trade_offs.measure
    assert (measure.box.currentText(), measure.tail.value()) == (BAD_CASES, 10)
