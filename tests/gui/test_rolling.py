"""Frozen periods, rolling forward, and dates."""

import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.project import Project
from engine.planning.rolling import roll_forward
from engine.study import Study
from planner_gui.steps import Step
from planner_gui.timeline import Timeline
from tests.builders import build_study
from tests.gui.hands import bottom_labels, close, manage, press, push
from tests.small_fab import small_tables


@pytest.fixture
def planner(open_window):
    tables = small_tables()
    tables["horizon"]["start_date"] = dt.date(2027, 12, 30)
    planner = open_window(Project(Study.from_dict(tables)))
    planner.go(Step.PLAN)
    return planner


def freeze(planner, dialogs, periods):
    def answer(dialog):
        QTest.keyClicks(dialog.count, str(periods))
        assert dialog.noun.text() == ("days" if dialog.count.value() > 1 else "day")
        push(dialog.freeze_button if periods else dialog.unfreeze_button)

    dialogs.answers = [answer]
    planner.click(planner.plan.freeze_button)


def frozen(planner):
    return [product.frozen_releases for product in planner.document.study.products]


def test_frozen_periods_cannot_be_dragged_or_typed_over_until_they_are_freed(planner, dialogs):
    freeze(planner, dialogs, 2)
    plan = planner.plan
    assert frozen(planner) == [(8, 10), (4, 4)] and plan.chart.frozen_shade.isVisible()
    planner.drag(1, 14)
    planner.drag(2, 14)
    with pytest.raises(AssertionError, match="cannot be edited"):
        planner.open_editor(plan.sheet, 1, 1)
    assert planner.document.lots.tolist() == [[8, 10, 14], [4, 4, 4]]
    freeze(planner, dialogs, 0)
    planner.drag(1, 14)
    assert planner.document.lots[0, 1] == 14 and not plan.chart.frozen_shade.isVisible()
    for _ in range(2):
        press(planner, Qt.Key.Key_Z)
    assert frozen(planner) == [(8, 10), (4, 4)]


def test_other_plans_are_brought_into_line_and_new_ones_keep_what_is_frozen(planner, dialogs):
    plan = planner.plan
    planner.choose(plan.plans.box, "ahead")
    freeze(planner, dialogs, 1)
    assert not plan.releases.keep_frozen_button.isVisible()
    planner.choose(plan.plans.box, "chase")
    assert plan.sheet.cell(1, 0).fault == "Frozen at 5.5"
    planner.click(plan.releases.keep_frozen_button)
    assert planner.document.lots.tolist() == [[12, 10, 12], [5.5, 4, 4]]
    manage(plan.plans, "New level")
    assert planner.document.lots.tolist() == [[12, 10, 10], [5.5, 4, 4]]


def test_a_typed_limit_does_not_take_over_a_frozen_release(trained, dialogs):
    trained.go(Step.PLAN)
    trained.choose(trained.plan.products.box, "Memory")
    freeze(trained, dialogs, 1)
    trained.go(Step.TRADE_OFFS)
    sheet = trained.trade_offs.limits.sheet
    assert sheet.cell(1, 1).is_frozen and sheet.cell(1, 1).text == "4"
    trained.type_in_cell(sheet, 1, 3, "9")
    first, second, third = trained.document.study.products[1].most_release
    assert first == second > 4 and third == 9


def test_rolling_follows_the_chosen_plan_says_what_it_estimated_and_is_one_undo_step(
    planner, dialogs
):
    def answer(dialog):
        QTest.keyClick(dialog.plans, Qt.Key.Key_Down)
        push(dialog.roll_button)

    document = planner.document
    expected = roll_forward(document.study, document.study.plan("ahead"))
    dialogs.answers = [answer, close]
    planner.click(planner.plan.roll_button)
    assert document.study == expected.study and planner.plan.plans.box.currentText() == "ahead"
    assert "Fri 31 Dec 2027" in dialogs.texts[-1] and expected.notes[0] in dialogs.texts[-1]
    assert planner.plan.sheet.model().columns == ["31 Dec", "1 Jan", "2 Jan"]
    press(planner, Qt.Key.Key_Z)
    assert not document.modified and document.study.snapshot is None


def test_rolling_without_an_estimate_can_keep_as_many_periods_frozen(planner, dialogs):
    def answer(dialog):
        QTest.keyClick(dialog.estimate, Qt.Key.Key_Space)
        push(dialog.roll_button)

    freeze(planner, dialogs, 1)
    dialogs.answers = [None]
    planner.click(planner.plan.roll_button)
    assert frozen(planner) == [(8,), (4,)]
    dialogs.answers = [answer, close]
    planner.click(planner.plan.roll_button)
    assert frozen(planner) == [(10,), (4,)] and planner.document.study.snapshot is None


def test_axes_and_headings_show_dates_while_there_is_a_start_date(planner):
    plan, dates = planner.plan, ["30 Dec", "31 Dec", "1 Jan"]
    plan.runs.setValue(2)
    planner.click(plan.confirm_button)
    planner.settle()
    assert bottom_labels(plan.chart) == bottom_labels(plan.outlook.wip_chart) == dates
    assert "day 3 (1 Jan)" in plan.loads.describe(plan.loads.box(0, 2, 2).center().toPoint())
    planner.go(Step.DEMAND)
    assert bottom_labels(planner.demand.chart) == planner.demand.sheet.model().columns[1:] == dates
    planner.document.edit("undate", lambda tables: tables["horizon"].pop("start_date"))
    planner.go(Step.PLAN)
    assert bottom_labels(plan.chart) == ["1", "2", "3"]
    assert "Dec" not in "".join(bottom_labels(plan.outlook.wip_chart))


@pytest.mark.parametrize(
    ("horizon", "second"),
    [
        ({"period_days": 0.5, "start_hour": 18}, "5 Jan 06:00"),
        ({"period_days": 400}, "8 Feb 28"),
        ({"period_days": 20_000, "step_hours": 24}, "2"),  # a look-ahead could pass the year 9999
    ],
)
def test_a_date_is_as_long_as_its_periods_need(horizon, second):
    study = build_study(start_date=dt.date(2027, 1, 4), **horizon)
    assert Timeline.of(study).label(1) == second
