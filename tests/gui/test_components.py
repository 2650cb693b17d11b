"""Components, bills of materials and the purchase schedule."""

from dataclasses import replace

import pytest
from PySide6.QtCore import Qt

from engine.files.project import Project
from engine.study import Study
from planner_gui.steps import Step
from planner_gui.window import SMALL_SCREEN
from tests.gui.hands import column_of, open_tab, press, texts, type_under
from tests.small_fab import small_tables


def with_wafers():
    """The plan "chase" uses 20, 24 and 28, and can have 30, 60 and 90 by then."""
    tables = small_tables()
    terms = {"lead_days": 1, "order_multiple": 10, "price": 2, "supply_limit": 30}
    tables["component"] = [{"name": "Gas"}, {"name": "Wafer", "initial_stock": 30, **terms}]
    for product, units in zip(tables["product"], (2, 1), strict=True):
        product["bill_of_materials"] = {"Wafer": units}
    return Study.from_dict(tables)


def open_components(planner):
    planner.go(Step.DEMAND)
    open_tab(planner, planner.demand.tabs, "Components")
    return planner.demand.components


def bills(planner):
    return [product.bill_of_materials for product in planner.document.study.products]


@pytest.fixture
def planner(open_window):
    return open_window(Project(with_wafers()))


def test_the_plan_step_mentions_components_only_once_there_are_some(untrained):
    plan = untrained.plan
    untrained.go(Step.PLAN)
    assert not (plan.outlook.tabs.isVisible() or plan.figures.components.isVisible())
    page = open_components(untrained)
    assert not page.bill.isVisible()
    untrained.click(page.component_tools.add_button)
    type_under(untrained, page.components, 0, "Price", "3")
    type_under(untrained, page.bill, 0, "Memory", "5")
    untrained.go(Step.PLAN)
    assert plan.outlook.tabs.isVisible() and "$180 to buy" in plan.figures.components.text()


def test_bills_follow_a_component_that_is_renamed_or_removed(planner):
    page = open_components(planner)
    type_under(planner, page.components, 1, "Component", "Gas")
    assert "Another component" in planner.demand.errors.text() and not planner.document.modified
    type_under(planner, page.components, 1, "Component", "Blank")
    assert bills(planner) == [{"Blank": 2}, {"Blank": 1}]
    planner.click(page.component_tools.remove_button)
    assert bills(planner) == [{}, {}] and not planner.document.faults
    press(planner, Qt.Key.Key_Z)
    assert texts(page.bill, "Logic") == ["", "2"]


def test_terms_by_period_become_lists_and_numbers_again(planner):
    page = open_components(planner)
    for row in (0, 1, 2):
        planner.type_in_cell(page.periods, row, 1, "7")
    gas = planner.document.study.components[0]
    assert (gas.on_order, gas.price, gas.supply_limit[1]) == ((0, 7), (0, 7, 0), 7)
    assert page.periods.cell(1, 0).hint == "none" and gas.supply_limit[0] > 1e9
    assert page.components.cell(0, column_of(page.components, "Price")).hint == "varies"
    for row in (0, 1, 2):
        planner.type_in_cell(page.periods, row, 1, "")
    assert planner.document.study == with_wafers()


@pytest.mark.parametrize(
    ("name", "cell"), [("components", (1, 2)), ("bill", (1, 2)), ("periods", (2, 1))]
)
def test_a_fault_marks_its_cell_and_the_sidebar_leads_there(planner, name, cell):
    sheet = getattr(open_components(planner), name)
    planner.type_in_cell(sheet, *cell, "-1")
    model = sheet.model()
    cells = [(row, at) for row in range(model.rowCount()) for at in range(model.columnCount())]
    assert [each for each in cells if sheet.cell(*each).fault] == [cell]
    sheet.setCurrentIndex(model.index(0, 0))
    open_tab(planner, planner.demand.tabs, "Demand and costs")
    planner.go(Step.FAB)
    planner.click(planner.window.sidebar.next_button)
    assert sheet.hasFocus() and sheet.currentIndex() == model.index(*cell)


def test_purchases_and_the_flag_follow_a_drag(planner):
    plan, sheet = planner.plan, planner.plan.outlook.purchases.sheet
    planner.go(Step.PLAN)
    open_tab(planner, plan.outlook.tabs, "Purchases")
    assert [sheet.cell(1, at).text for at in range(4)] == ["$100", "20", "30", ""]
    assert not plan.shortage.isVisible()
    planner.grab_bar(0)
    planner.move_bar(0, 15)
    assert '"Wafer" is 4 short in day 1' in plan.shortage.text()
    assert sheet.model().rows[0] == "Wafer" and sheet.cell(0, 1).fault
    assert "$120 to buy" in plan.figures.components.text()
    planner.move_bar(0, 8)
    planner.drop_bar()
    assert not plan.shortage.isVisible()
    planner.choose(plan.outlook.purchases.view, "Stock at the end")
    assert [sheet.cell(1, at).text for at in (1, 2, 3)] == ["10", "6", "8"]


def test_a_shortage_is_said_once_and_marks_the_figures(open_window, small_project):
    planner = open_window(replace(small_project, study=with_wafers(), front=None))
    planner.go(Step.PLAN)
    planner.drag(0, 15)
    planner.settle()
    plan = planner.plan
    assert plan.shortage.isVisible() and "supply" not in plan.cautions.text()
    assert plan.figures.cost.text().startswith("⚠") and planner.window.size() == SMALL_SCREEN
