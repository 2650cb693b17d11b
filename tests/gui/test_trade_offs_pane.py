"""Searching, and picking from the front."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPointF

from benchmarks.planner import let_paint, wait_until
from planner_gui.steps import State, Step
from planner_gui.wording import money


@pytest.fixture
def planner(searched):
    searched.go(Step.TRADE_OFFS)
    searched.settle()
    return searched


def test_the_front_grows_live_and_cancel_keeps_it(trained):
    pane, document = trained.trade_offs, trained.document
    trained.go(Step.TRADE_OFFS)
    pane.generations.setValue(100_000)
    trained.click(pane.search_button)
    wait_until(lambda: document.front and document.front.generations > 1)
    trained.click(pane.job_bar.cancel_button)
    kept = document.front
    trained.settle()
    assert document.front is kept and not kept.rescored
    assert len(pane.chart.front) == len(kept.points)
    assert "not scored afresh" in pane.note.text() and pane.search_button.isEnabled()


def test_hover_shows_a_plan_and_a_click_opens_it_once(planner):
    pane, point = planner.trade_offs, planner.document.front.points[-1]
    for _ in range(2):
        planner.go(Step.TRADE_OFFS)
        at = pane.chart.pixel_of(*pane.chart.front[-1].position)
        planner.point_at(pane.chart.viewport(), at)
        assert pane.preview.chart.lots.tolist() == list(point.releases[0])
        planner.click(pane.chart.viewport(), at)
        assert planner.window.step is Step.PLAN
        assert planner.document.lots.tolist() == [list(lots) for lots in point.releases]
    assert len(planner.document.study.plans) == 3


def test_own_plans_are_marked_with_the_figures_of_the_plan_pane(planner):
    chart = planner.trade_offs.chart
    assert [mark.name for mark in chart.own] == ["chase", "ahead"]
    mark = chart.own[1]
    planner.click(chart.viewport(), chart.pixel_of(*mark.position))
    planner.settle()
    assert planner.document.plan_index == 1 and not planner.document.modified
    assert planner.plan.figures.cost.text() == money(mark.score.cost_mean.value)


def test_the_cost_scale_of_a_lone_plan_is_in_proportion_to_it(planner):
    chart = planner.trade_offs.chart
    score = chart.own[0].score
    dear = score.model_copy(update={"cost_mean": score.cost_mean.model_copy(update={"value": 1e5})})
    chart.show_marks([], [replace(chart.own[0], score=dear)], 70)
    assert chart.view.viewRange()[1] == pytest.approx([98_000, 102_000])


def test_a_fill_rate_out_of_reach_is_said_so(planner):
    pane = planner.trade_offs
    pane.picker.target.setValue(100)
    assert not pane.pick_button.isEnabled() and "reaches" in pane.picker.shortfall.text()


def test_limits_bind_the_search_and_outdate_the_front(planner):
    pane = planner.trade_offs
    planner.type_in_cell(pane.limits.sheet, 0, 1, "17")
    assert "no whole number" in pane.limits.refusal.text() and pane.chart.front
    planner.type_in_cell(pane.limits.sheet, 1, 2, "3")
    assert not pane.chart.front and not pane.pick_button.isEnabled()
    assert planner.window.sidebar.buttons[Step.TRADE_OFFS].state is State.STALE
    pane.generations.setValue(2)
    planner.click(pane.search_button)
    planner.settle()
    assert max(point.releases[0][1] for point in planner.document.front.points) <= 3
    planner.document.undo_stack.undo()
    assert max(mark.lots[0, 1] for mark in pane.chart.front) > 3


def test_a_name_keeps_clear_of_the_front(planner):
    chart = planner.trade_offs.chart

    def mark(fill_rate, cost):
        score = chart.own[0].score
        values = {"fill_rate": fill_rate, "cost_mean": cost}
        figures = {k: score.cost_mean.model_copy(update={"value": v}) for k, v in values.items()}
        return replace(chart.own[0], name="A long name", score=score.model_copy(update=figures))

    # Two points, so that the line between them has no marks that a name would avoid anyway.
    front, shown = [mark(0.8, 100), mark(1, 200)], 0
    line = np.linspace((80, 100), (100, 200), 400)
    for cost in range(136, 166, 2):
        chart.show_marks(front, [mark(0.9, cost)], 70)
        let_paint()
        label = chart._labels[0]
        box = label.textItem.sceneBoundingRect().adjusted(2, 2, -2, -2)
        shown += label.isVisible()
        spots = (chart.view.mapViewToScene(QPointF(*at)) for at in line)
        assert not (label.isVisible() and any(map(box.contains, spots)))
    assert shown > 12
