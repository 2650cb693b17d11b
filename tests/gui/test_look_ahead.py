"""The end of the horizon."""

from planner_gui.panes.look_ahead_fields import ENDING, EXTRA
from planner_gui.steps import Step


def test_it_is_on_in_a_new_project_and_off_where_a_study_does_not_say(untrained):
    untrained.go(Step.DEMAND)
    fields, chart = untrained.demand.horizon.fields, untrained.demand.chart
    assert fields[ENDING].currentText() == "Nothing counts" and not chart.past_horizon.isVisible()
    assert untrained.window.files.new()
    assert untrained.document.study.horizon.look_ahead_periods == "auto"
    assert fields[EXTRA].placeholderText() == "1 (automatic)" and chart.past_horizon.isVisible()


def test_it_is_chosen_in_words_or_as_a_number(untrained):
    untrained.go(Step.DEMAND)
    form, document = untrained.demand.horizon, untrained.document
    for words, setting in (
        ("Demand counts for one cycle time", "auto"),
        ("Demand counts for a set time", 1),
        ("Nothing counts", 0),
    ):
        untrained.choose(form.fields[ENDING], words)
        assert document.study.horizon.look_ahead_periods == setting
    untrained.type_in(form.fields[EXTRA], "-1")
    assert form.errors[EXTRA].isVisible() and document.faults
    untrained.type_in(form.fields[EXTRA], "3")
    assert form.fields[ENDING].currentText() == "Demand counts for a set time"
    assert document.study.horizon.look_ahead_periods == 3


def test_demand_past_the_end_is_typed_and_keeps_its_periods(untrained):
    untrained.go(Step.DEMAND)
    pane, document = untrained.demand, untrained.document
    untrained.type_in(pane.horizon.fields[EXTRA], "3")
    untrained.type_in_cell(pane.sheet, 0, 5, "-7")
    assert "at least 0" in pane.errors.text() and not document.faults
    untrained.type_in_cell(pane.sheet, 0, 5, "7")
    assert document.study.products[0].demand.beyond == (12, 7)
    assert pane.chart.later.opts["height"].tolist() == [12, 7, 7]
    untrained.type_in(pane.horizon.fields["Plan for"], "4")
    demand = document.study.products[0].demand
    assert (demand.mean, demand.beyond) == ((8, 10, 12, 12), (7,))
    untrained.type_in_cell(pane.sheet, 0, 5, "")
    assert document.study.products[0].demand.beyond == ()


def test_plots_shade_what_lies_past_the_horizon_and_costs_say_that_they_cover_it(trained):
    trained.go(Step.DEMAND)
    trained.type_in(trained.demand.horizon.fields[EXTRA], "2")
    trained.go(Step.PLAN)
    trained.settle()
    plan = trained.plan
    assert "over the horizon and 2 days past it" in plan.figures.span.text()
    for chart, edges in ((plan.chart, (3.5, 5.5)), (plan.outlook.stock_chart, (3, 5))):
        shade = chart.view.mapToView(chart.past_horizon.rect()).boundingRect()
        assert chart.past_horizon.isVisible()
        assert (round(shade.left(), 1), round(shade.right(), 1)) == edges
    assert plan.chart.lots.tolist() == [8, 10, 12]
    trained.go(Step.TRADE_OFFS)
    assert "over 3 + 2 days" in trained.trade_offs.chart.getAxis("left").labelText
