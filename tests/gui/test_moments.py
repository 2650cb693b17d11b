"""Choosing the moment metamodel, an analyst's views of it, and plans that it refuses."""

import numpy as np
import pytest

import engine
from planner_gui import edits
from planner_gui.steps import Step, advice
from tests.metamodel.moments.known import line_model, line_study

MOMENTS = "Moments (Li 2015)"


@pytest.fixture(scope="module")
def flow():
    return engine.train(line_study())


@pytest.fixture
def analyst(open_window):
    """The moment metamodel is in use, and the second plan floods the fab."""
    return open_window(engine.Project(line_study([18] * 20)).with_metamodel(line_model()))


def open_tab(planner, title):
    tabs = planner.training.tabs
    index = [tabs.tabText(at) for at in range(tabs.count())].index(title)
    planner.click(tabs, tabs.tabRect(index).center())
    assert planner.training.analysis[title].isVisible()
    return planner.training.analysis[title]


def choose_row(planner, sheet, row):
    planner.click(sheet.viewport(), sheet.visualRect(sheet.model().index(row, 0)).center())


def test_the_chosen_kind_is_trained_used_and_remembered(open_window, flow, monkeypatch):
    models = {"moments": line_model()}
    monkeypatch.setattr(
        "planner_gui.tasks.training.train", lambda _, metamodel, **__: models[metamodel]
    )
    planner = open_window(engine.Project(line_study()).with_metamodel(flow))
    pane = planner.training
    planner.go(Step.TRAIN)
    planner.choose(pane.kinds, MOMENTS)
    assert pane.notice.isVisible() and planner.document.model is flow
    planner.click(pane.notice.button)
    planner.settle()
    assert planner.document.model is line_model() and pane.tabs.isVisible()
    planner.go(Step.PLAN)
    planner.settle()
    assert planner.workspace.figures.outlook.score.model == "moments"

    planner.go(Step.TRAIN)
    planner.choose(pane.kinds, "Flow")
    assert planner.document.model is flow and not pane.tabs.isVisible()
    planner.document.load(planner.document.project)
    assert planner.document.model is flow and pane.kinds.currentText() == "Flow"
    assert planner.document.model_named("moments") is line_model()


def test_the_tabs_show_the_models_record(analyst):
    model = line_model()
    analyst.go(Step.TRAIN)
    design = open_tab(analyst, "Design")
    assert design.curve.yData[::2] == pytest.approx([71, 50, 92, 60.5, 81.5])
    choose_row(analyst, design.list.sheet, 2)
    assert design.curve.yData[::2] / 100 == pytest.approx(model.analysis.design.runs[2].loads)

    moments = open_tab(analyst, "Moments")
    choose_row(analyst, moments.list.sheet, 1)
    for chart, run in zip(moments.charts, model.analysis.validation_runs, strict=True):
        assert np.array_equal(chart.simulated.curve.yData, run.curves[1].simulated)
        assert np.array_equal(chart.predicted.curve.yData, run.curves[1].predicted)

    terms = open_tab(analyst, "Equations").terms.sheet
    listed = {terms.cell(row, 0).text for row in range(terms.model().rowCount())}
    assert listed == set(model.equations.output.spelt())
    series = open_tab(analyst, "Series").series
    assert series.sheet.cell(1, 1).text == model.output_series.family
    assert model.wip_series.reason in series.note.text()
    assert "least squares" in open_tab(analyst, "Fit").stages.sheet.cell(0, 0).text


def test_several_products_are_pointed_to_the_flow_metamodel(trained):
    pane = trained.training
    trained.go(Step.TRAIN)
    trained.choose(pane.kinds, MOMENTS)
    assert pane.notice.isVisible() and pane.notice.headline.text() == "For one product only"
    trained.click(pane.notice.button)
    assert pane.kinds.currentText() == "Flow" and pane.summary.isVisible()


def test_another_time_step_calls_for_new_training(analyst):
    analyst.go(Step.TRAIN)
    analyst.document.edit("step", lambda t: edits.set_value(t, ("horizon", "step_hours"), 4))
    assert analyst.document.model is None
    assert analyst.training.notice.headline.text() == "The time step has changed"
    analyst.go(Step.PLAN)
    for said in (analyst.plan.cautions.text(), advice(analyst.workspace, Step.PLAN).text):
        assert said.startswith("The time step has changed")
    analyst.document.undo_stack.undo()
    assert analyst.document.model is line_model()


def test_a_refused_plan_shows_the_reason_in_place_of_figures(analyst):
    pane = analyst.plan
    analyst.go(Step.PLAN)
    analyst.settle()
    cost = pane.figures.cost.text()
    analyst.choose(pane.plans.box, "flood")
    analyst.settle()
    assert pane.figures.cost.text() == pane.figures.fill_rate.text() == "–" != cost
    assert pane.cautions.isVisible() and "no figure for this plan" in pane.cautions.text()

    analyst.workspace.confirmation.replications = 32
    analyst.click(pane.confirm_button)
    analyst.settle()
    verdict = analyst.workspace.confirmation.verdict
    assert verdict.predicted is None and verdict.simulated.score.cost_mean.value > 0

    analyst.choose(pane.plans.box, "chase")
    analyst.settle()
    assert pane.figures.cost.text() == cost and "no figure" not in pane.cautions.text()
    analyst.go(Step.TRADE_OFFS)
    analyst.settle()
    assert [bool(score) for score in analyst.workspace.plan_scores.scores] == [True, False]
