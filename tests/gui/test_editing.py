"""The Fab and Demand panes."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QLabel

from planner_gui.steps import State, Step
from planner_gui.wording import parse
from tests.gui.hands import choose, click_cell, manage, open_tab, press

NAME, MACHINES, PROCESS_MEAN = 0, 1, 7


def test_a_machine_more_doubles_capacity_and_can_be_undone_and_redone(untrained):
    summary = untrained.fab.charts.summary
    assert summary.text().startswith("24.0 lots per day")
    untrained.type_in_cell(untrained.fab.stations, 0, MACHINES, "2")
    assert summary.text().startswith("48.0 lots per day")
    press(untrained, Qt.Key.Key_Z)
    assert summary.text().startswith("24.0") and not untrained.window.isWindowModified()
    press(untrained, Qt.Key.Key_Y)
    assert summary.text().startswith("48.0") and untrained.window.isWindowModified()


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("-3", "at least 0"),
        ("1,5", "must be a number"),
        ("nan", "must be a number"),
        ("", "missing"),
    ],
)
def test_a_bad_number_is_marked_at_its_cell_and_withholds_figures(trained, typed, cause):
    sheet = trained.fab.stations
    trained.type_in_cell(sheet, 0, PROCESS_MEAN, typed)
    assert cause in sheet.cell(0, PROCESS_MEAN).fault and not sheet.cell(1, PROCESS_MEAN).fault
    assert 'station "Etch"' in trained.fab.errors.text()
    assert trained.window.sidebar.buttons[Step.FAB].state is State.FAULTY
    trained.go(Step.PLAN)
    assert not trained.plan.figures.isVisible()
    trained.click(trained.plan.notice.button)
    trained.type_in_cell(sheet, 0, PROCESS_MEAN, "30")
    assert trained.document.model and not trained.fab.errors.isVisible()


def test_renaming_a_station_carries_through_routes_and_keeps_the_metamodel(trained):
    trained.type_in_cell(trained.fab.stations, 0, NAME, "Dry etch")
    routes = [[step.station for step in p.route] for p in trained.document.study.products]
    assert routes == [["Dry etch", "Oven", "Dry etch"], ["Oven", "Dry etch"]]
    assert trained.document.model


def test_a_name_that_clashes_is_refused(untrained):
    untrained.type_in_cell(untrained.fab.stations, 0, NAME, "Oven")
    assert "Another station" in untrained.fab.errors.text()
    assert not untrained.document.modified


def test_failures_and_repairs_come_and_go_together(untrained):
    details = untrained.fab.station_details.card
    untrained.click(untrained.fab.details_button)
    open_tab(untrained, details.tabs, "Breakdowns")
    failures = details.page.parts[0].fields["Time to failure"]
    untrained.choose(failures, "gamma")
    click_cell(untrained, untrained.fab.stations, 1)
    untrained.choose(failures, "never fails")
    etch, oven = untrained.document.study.stations
    assert etch.minutes_to_failure.dist == "gamma" and etch.minutes_to_repair
    assert oven.availability == 1 and not untrained.document.faults


def test_a_new_station_joins_a_route_and_leaves_it_when_removed(untrained):
    fab = untrained.fab

    def route():
        return [step.station for step in untrained.document.study.products[0].route]

    untrained.click(fab.station_tools.add_button)
    open_tab(untrained, fab.tabs, "Route steps")
    untrained.click(fab.route_tools.add_button)
    choose(untrained, fab.route, 3, 1, "Station 1")
    untrained.click(fab.earlier_button)
    assert route() == ["Etch", "Oven", "Station 1", "Etch"]
    assert fab.charts.route_chart.stops.getData()[1].tolist() == [0, 1, 2, 0]
    choose(untrained, fab.route, 0, 2, "constant")
    untrained.type_in_cell(fab.route, 0, 3, "12")
    assert untrained.document.study.routes()[0][0][1].mean == 12
    open_tab(untrained, fab.tabs, "Stations")
    untrained.click(fab.station_tools.remove_button)
    assert route() == ["Etch", "Oven", "Etch"]


def test_the_number_of_periods_carries_through_every_list(searched):
    searched.go(Step.DEMAND)
    form = searched.demand.horizon
    searched.type_in(form.fields["Plan for"], "five")
    assert "Must be a number" in form.errors["Plan for"].text()
    searched.type_in(form.fields["Plan for"], "5")
    study = searched.document.study
    assert not form.errors["Plan for"].isVisible()
    assert study.products[0].demand.mean == (8, 10, 12, 12, 12)
    assert study.products[1].stock_cost_per_day == (2, 2.5, 3, 3, 3)
    assert study.plan("ahead").releases["Memory"] == (5.5, 5, 4, 4, 4)
    assert searched.document.model and not searched.document.front


def test_adding_renaming_and_removing_a_product_carries_through_plans(untrained, dialogs):
    chooser = untrained.fab.products
    manage(chooser, "Add")
    dialogs.answers += ["Logic", "Sensor"]
    manage(chooser, "Rename")
    assert "Another product" in dialogs.texts[-1]
    assert untrained.document.study.plan("chase").releases["Sensor"] == (0, 0, 0)
    QTest.keyClick(chooser.box, Qt.Key.Key_Home)
    manage(chooser, "Remove")
    assert set(untrained.document.study.plan("chase").releases) == {"Memory", "Sensor"}


def test_a_cost_is_set_for_one_period_or_for_all(untrained):
    untrained.go(Step.DEMAND)
    sheet = untrained.demand.sheet
    untrained.type_in_cell(sheet, 1, 0, "7")
    assert untrained.document.study.products[0].wip_cost_per_day == 7
    untrained.type_in_cell(sheet, 1, 2, "1,200.5")
    assert untrained.document.study.products[0].wip_cost_per_day == (7, 1200.5, 7)
    untrained.type_in_cell(sheet, 0, 3, "-1")
    assert [bool(sheet.cell(0, column).fault) for column in range(4)] == [False] * 3 + [True]


def test_typing_survives_a_job_that_ends(untrained, small_project):
    untrained.go(Step.DEMAND)
    field = untrained.demand.horizon.fields["Warm-up"]
    QTest.keyClicks(field, "0")
    typed = field.text()
    untrained.document.add_model(small_project.metamodels["flow"])
    assert field.text() == typed != "1"


def test_markup_in_names_stays_text(searched):
    markup = "<b>x</b>"
    searched.type_in_cell(searched.fab.stations, 0, NAME, markup)
    tooltip = searched.fab.stations.model().index(0, NAME).data(Qt.ItemDataRole.ToolTipRole)
    assert "&lt;b&gt;x" in tooltip
    searched.go(Step.DEMAND)
    searched.type_in(searched.demand.horizon.fields["Study name"], markup)
    showing = [label for label in searched.window.findChildren(QLabel) if markup in label.text()]
    assert len(showing) >= 2
    assert {label.textFormat() for label in showing} == {Qt.TextFormat.PlainText}


def test_a_decimal_comma_is_never_read_as_thousands():
    assert [parse(text) for text in ("1,5", "0,125", "1,500", " ")] == ["1,5", "0,125", 1500, None]
