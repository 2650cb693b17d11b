"""A plan's bad cases, and what revising it is worth."""

import ast
import inspect

import numpy as np
import pytest

from benchmarks.planner import let_paint
from engine.export.gathering import gather_report
from engine.risk.distribution import around
from engine.risk.plan_risk import plan_risk
from engine.risk.result import PlanRisk, Revision
from planner_gui import edits, sidebar, steps
from planner_gui.plots.cost_spread import CostSpreadChart
from planner_gui.risk_wording import worth_of
from planner_gui.steps import Advice, State, Step
from planner_gui.window import SMALL_SCREEN
from planner_gui.wording import DOUBT, money
from tests.gui.test_trust import with_cost_error


def opened(planner):
    planner.go(Step.RISK)
    planner.settle()
    return planner.window.panes[Step.RISK]


def figures(pane):
    return [text.text() for text in pane.spread.figures]


def step(planner):
    return planner.window.sidebar.buttons[Step.RISK]


def test_the_bad_cases_appear_by_themselves_and_follow_the_settings(trained):
    pane, document = opened(trained), trained.document
    trained.choose(pane.plans.box, "ahead")
    trained.type_in(pane.spread.level, "20")
    trained.type_in(pane.service.target, "90")
    trained.settle()
    risk = plan_risk(document.study, document.model, "ahead", level=0.8, fill_target=0.9)
    costs = [cost.value for cost in (risk.cost_mean, risk.value_at_risk, risk.cvar)]
    assert figures(pane) == [money(cost) for cost in costs]
    assert [line.value() for line in pane.spread.chart.lines] == costs
    assert "In 80% of" in pane.spread.meaning.text() and "worst 20%" in pane.spread.meaning.text()
    assert pane.service.figure.text() == f"{risk.service.miss_chance.value:.0%}"
    assert pane.service.products.cell(1, 2).text == "90.0%"
    assert document.finding(PlanRisk) == risk and step(trained).state is State.DONE
    assert trained.window.size() == SMALL_SCREEN


def test_a_figure_of_another_plan_price_or_fab_is_never_shown(trained):
    trained.workspace.risk.change(replications=512)
    pane, document = opened(trained), trained.document
    first = figures(pane)
    for change in (
        lambda: document.choose_plan(1),
        lambda: document.set_release(0, 0, 3),
        lambda: document.edit("", lambda t: edits.set_value(t, ("product", 0, "late_cost"), 900)),
    ):
        before = figures(pane)
        change()
        assert figures(pane) == ["–"] * 3 and not pane.spread.chart.isVisible()
        trained.settle()
        assert figures(pane) not in (before, ["–"] * 3)
    document.edit("", lambda tables: edits.set_value(tables, ("station", 0, "machines"), 2))
    assert "again" in pane.notice.headline.text() and not pane.spread.isVisible()
    assert step(trained).state is State.STALE
    for _ in range(3):
        document.undo_stack.undo()
    document.choose_plan(0)
    assert figures(pane) == first and not trained.workspace.risk.running


def test_a_revision_is_valued_kept_and_saved(trained, dialogs, tmp_path):
    trained.workspace.risk.change(replications=512)
    pane, task = opened(trained), trained.workspace.risk
    card = pane.revision
    trained.type_in(card.after, "2")
    pane.discount.setValue(10)
    trained.settle()
    card.compare_button.click()
    card.job_bar.cancel_button.click()
    trained.settle()
    assert task.revision is None and "press Compare" in card.verdict.text()

    trained.click(trained.window.sidebar.next_button)
    trained.settle()
    risk = trained.document.finding(PlanRisk)
    assert (risk.revision.after_periods, risk.discount) == (2, 0.9)
    verdict, saved = card.verdict.text(), risk.revision.cvar_saved
    assert all(money(abs(end)) in verdict for end in (saved.low, saved.high))
    assert "after day 2" in verdict and card.rule.text().startswith("At the end of day 2,")
    assert "period" not in card.rule.text() + verdict
    assert card.sheet.cell(1, 1).text == money(risk.revision.revised.nested_cvar.value)
    report = gather_report(trained.document.project, risk.plan, replications=16)
    assert f"bad cases by {money(abs(saved.value))}." in report.risk_notes[-1]
    trained.type_in(card.after, "1")
    assert not card.sheet.isVisible()

    trained.choose(pane.plans.box, "ahead")
    trained.settle()
    assert task.result.plan == "ahead" and trained.document.finding(PlanRisk) is risk
    dialogs.answers.append(tmp_path / "risk")
    assert trained.window.files.save() and trained.window.files.open(str(tmp_path / "risk.fabplan"))
    trained.settle()
    assert card.verdict.text() == verdict and not trained.document.modified
    assert (card.after.value(), pane.discount.value()) == (2, 10)


@pytest.mark.parametrize("bins", [1, 40, 397])
def test_a_long_tail_does_not_squeeze_the_histogram(qtbot, bins):
    costs = np.append(np.random.default_rng(1).normal(100, 10, 1999), 1000)
    counts, edges = np.histogram(costs, bins)
    qtbot.addWidget(chart := CostSpreadChart())
    chart.show_spread(edges.tolist(), (counts / 2000).tolist(), (100, 116, 130))
    shown = np.maximum(chart.usual.opts["height"], chart.tail.opts["height"])
    assert shown.sum() / 100 + chart.beyond == pytest.approx(1)
    assert chart.beyond == (1 / 2000 if bins > 1 else 0)
    assert bins == 1 or chart.view.viewRange()[0][1] < 200


def test_a_gain_a_loss_and_a_toss_up_are_told_apart():
    revision = Revision.model_construct(
        frozen="one",
        revised="another",
        cvar_saved=around(5000, 1000 / 1.96),
        cost_saved=around(-700, 200 / 1.96),
        fill_gained=around(0.001, 0.003 / 1.96),
    )
    assert worth_of(revision, "week 2") == (
        "Against the frozen plan, revising after week 2 lowers the bad cases' cost by $5,000"
        " ($4,000 to $6,000). It raises the expected cost by $700 ($500 to $900), and makes no"
        " clear difference to the fill rate (from 0.20 points worse to 0.40 better)."
    )


def test_empty_states_say_what_to_do(untrained, small_project):
    pane, document = opened(untrained), untrained.document
    assert pane.notice.button.text() == "Train now" and step(untrained).state is State.WAITING
    document.edit("", lambda tables: edits.set_periods(tables, 1))
    document.add_model(small_project.current_metamodel())
    untrained.workspace.risk.cancel()
    untrained.settle()
    assert "nothing to revise" in pane.revision.verdict.text()
    assert not pane.revision.compare_button.isEnabled()
    untrained.click(pane.spread.again_button)
    untrained.settle()
    assert pane.spread.chart.isVisible()
    document.edit("", lambda tables: tables["plan"].clear())
    untrained.click(pane.notice.button)
    assert untrained.window.step is Step.PLAN


def test_the_metamodels_cautions_show(open_window, small_project):
    planner = open_window(with_cost_error(small_project, 0.09))
    pane = opened(planner)
    texts = [*figures(pane), pane.service.figure.text(), pane.cautions.text()]
    assert all(DOUBT in text for text in texts) and step(planner).state is State.DOUBTED
    assert planner.window.size() == SMALL_SCREEN


def test_the_sidebar_fits_with_the_longest_advice(untrained, monkeypatch):
    nodes = ast.walk(ast.parse(inspect.getsource(steps)))
    texts = [n.value for n in nodes if isinstance(n, ast.Constant) and isinstance(n.value, str)]
    sentences = sorted((text for text in texts if text.endswith(".")), key=len)
    # One piece of advice is made of two sentences, and none of the longest two.
    longest = Advice(" ".join(sentences[-2:])[:130], "Check and update")
    monkeypatch.setattr(sidebar, "advice", lambda *_: longest)
    bar = untrained.window.sidebar
    bar.cluster_note.say("Simulations run on the cluster.")
    untrained.document.edit("", lambda tables: tables.update(name="Reference fab, and more " * 9))
    let_paint()
    assert untrained.window.size() == SMALL_SCREEN
    assert bar.layout().totalHeightForWidth(bar.width()) <= bar.height()
