"""A metamodel that missed its checks, and a front that ends on the simulation."""

from dataclasses import replace

import pytest

from planner_gui.steps import State, Step
from planner_gui.window import SMALL_SCREEN
from planner_gui.wording import DOUBT


def with_cost_error(project, error):
    model = project.current_metamodel()
    check = model.validation.checks[0]
    errors = check.errors.model_copy(update={"cost_mean": error, "cost_sd": 0, "fill_rate": 0})
    checks = (check.model_copy(update={"errors": errors}),)
    validation = model.validation.model_copy(update={"checks": checks, "refused": ()})
    return replace(project, front=None).with_metamodel(
        model.model_copy(update={"validation": validation})
    )


def search(planner):
    planner.trade_offs.generations.setValue(1)
    planner.click(planner.trade_offs.search_button)
    planner.settle()


@pytest.mark.parametrize(("error", "doubted"), [(0.01, False), (0.09, True)])
def test_every_figure_of_an_unsound_model_is_marked(open_window, small_project, error, doubted):
    planner = open_window(with_cost_error(small_project, error))
    card, pane, marks = planner.plan.figures, planner.trade_offs, []
    for step in (Step.TRAIN, Step.PLAN, Step.TRADE_OFFS):
        planner.go(step)
        planner.settle()
        marks.append(planner.window.panes[step].doubt.isVisible())
    search(planner)
    texts = [label.text() for label in (card.cost, card.fill_rate, *card.predicted)]
    texts += [card.products.cell(1, column).text for column in (1, 2)]
    texts += [planner.plan.cautions.text(), pane.note.text(), pane.preview.figures.text()]
    marks += [DOUBT in text for text in texts]
    marks.append(not planner.plan.outlook.doubt.isHidden())
    marks.append(len(pane.chart.doubted.data) == len(pane.chart.front) + len(pane.chart.own))
    for step in (Step.TRAIN, Step.PLAN, Step.TRADE_OFFS):
        marks.append(planner.window.sidebar.buttons[step].state is State.DOUBTED)
    assert marks == [doubted] * len(marks)
    assert "flow metamodel" in pane.source.text() and planner.window.size() == SMALL_SCREEN


def test_one_doubted_plan_does_not_put_the_whole_curve_in_doubt(open_window, small_project):
    first, *others = (
        point.model_copy(update={"score": point.score.model_copy(update={"cautions": ()})})
        for point in small_project.front.points
    )
    idle = first.model_copy(update={"score": first.score.model_copy(update={"cautions": ("x",)})})
    front = small_project.front.model_copy(update={"points": (idle, *others)})
    planner = open_window(replace(small_project, front=front))
    assert planner.window.sidebar.buttons[Step.TRADE_OFFS].state is State.DONE


def test_a_front_that_ends_on_the_simulation_says_so_and_is_not_doubted(open_window, small_project):
    planner = open_window(with_cost_error(small_project, 0.09))
    pane = planner.trade_offs
    planner.go(Step.TRADE_OFFS)
    planner.click(pane.confirm)
    search(planner)
    assert {point.score.model for point in planner.document.front.points} == {"des"}
    assert "full simulation" in pane.source.text() and "simulation" in pane.preview.title.text()
    assert len(pane.chart.doubted.data) == len(pane.chart.own) == 2
    step = planner.window.sidebar.buttons[Step.TRADE_OFFS]
    assert step.state is State.DONE and "simulated" in step.note
