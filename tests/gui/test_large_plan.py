"""The Plan step with many stations and periods, and with scrap."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.open import open_project
from engine.files.project import Project
from planner_gui.steps import Step
from planner_gui.window import SMALL_SCREEN
from tests.builders import build_study, product
from tests.gui.hands import bottom_labels, manage


@pytest.fixture
def planner(open_window):
    planner = open_window(open_project("full-size"))
    planner.go(Step.PLAN)
    return planner


def test_stations_are_ranked_and_keep_their_rows_through_a_drag(planner):
    loads = planner.plan.loads
    peaks, before = loads.loads.max(axis=1), loads.rows
    assert set(loads.bottlenecks) == {before[0]}
    assert peaks[before].tolist() == sorted(peaks, reverse=True)[: len(before)] and len(before) > 9
    planner.grab_bar(3)
    planner.move_bar(3, 195)
    assert loads.rows == before
    planner.drop_bar()
    assert loads.rows != before
    QTest.keyClick(loads.scroll_bar, Qt.Key.Key_End)
    assert loads.loads[loads.rows[-1]].max() == loads.loads.max(axis=1).min()


def test_the_table_follows_a_drag_of_a_late_week_and_dates_do_not_overlap(planner):
    chart, sheet, known = planner.plan.chart, planner.plan.sheet, planner.document.study
    planner.drag(24, 60)
    assert planner.document.lots[0, 24] == pytest.approx(60, abs=1)
    assert sheet.viewport().rect().contains(sheet.visualRect(sheet.model().index(0, 24)))
    labels = bottom_labels(chart)
    assert 6 < len(labels) < chart.width() / chart.fontMetrics().horizontalAdvance("22 May")
    assert planner.window.size() == SMALL_SCREEN and planner.document.study_but_for_plans is known


def test_releases_are_set_against_demand_plus_scrap(open_window):
    route = [{"station": "A", "scrap_share": 0.2}]
    planner = open_window(Project(build_study(products=[product(route=route, demand=[8, 16])])))
    planner.go(Step.DEMAND)
    assert planner.demand.chart.capacity.yData == pytest.approx([0.8 * 24] * 4)
    planner.go(Step.PLAN)
    manage(planner.plan.plans, "New plan that follows")
    sheet = planner.plan.sheet
    assert planner.document.lots.tolist() == [[10, 20]]
    assert [sheet.cell(1, period).hint for period in (0, 1)] == ["10", "20"]
    assert planner.plan.releases.demand_key.label.text() == "Demand + scrap"
