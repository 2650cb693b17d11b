"""Several products: their views, the stations' loads, cycle times and least fill rates."""

import numpy as np
import pytest
from PySide6.QtGui import QColor

from benchmarks.planner import let_paint, wait_until
from engine.des.model import Simulation
from engine.files.open import open_project
from engine.files.project import Project
from engine.mcs.scorer import Scorer
from planner_gui import theme
from planner_gui.panes.limits_card import LEAST_FILL_RATE
from planner_gui.steps import Step
from planner_gui.views import cycle_days
from planner_gui.window import SMALL_SCREEN
from planner_gui.wording import percent
from tests.builders import build_study, product, station


@pytest.fixture
def planner(searched):
    searched.go(Step.PLAN)
    searched.settle()
    return searched


def column(sheet, title):
    at = sheet.model().columns.index(title)
    return [sheet.cell(row, at).text for row in range(sheet.model().rowCount())]


def test_each_product_has_its_fill_rate_and_a_click_shows_its_view(planner):
    sheet, outlook = planner.plan.figures.products, planner.workspace.figures.outlook
    rates = [percent(rate.value) for rate in outlook.score.product_fill_rates]
    assert column(sheet, "Fill rate") == rates and len(set(rates)) == 2
    planner.click(sheet.viewport(), sheet.visualRect(sheet.model().index(1, 0)).center())
    assert planner.plan.chart.lots.tolist() == [4, 4, 4]
    assert planner.plan.outlook.wip_chart.predicted.curve.yData == pytest.approx(
        outlook.wip.mean[1]
    )
    planner.plan.runs.setValue(64)
    planner.click(planner.plan.confirm_button)
    planner.settle()
    simulated = planner.workspace.confirmation.verdict.simulated.score.product_fill_rates
    assert column(sheet, "Simulated") == [percent(rate.value) for rate in simulated]


def test_the_total_is_dragged_at_its_mix_against_the_capacity_of_the_whole_fab(planner):
    plan, wip = planner.plan, planner.workspace.figures.outlook.wip.mean
    planner.choose(plan.products.box, "All products")
    assert plan.chart.lots.tolist() == [12, 14, 16]
    assert plan.chart.capacity.yData == pytest.approx([24] * 6)
    assert plan.outlook.wip_chart.predicted.curve.yData == pytest.approx(wip[0] + wip[1])
    planner.drag(0, 18)
    assert planner.document.lots.tolist() == [[12, 10, 12], [6, 4, 4]]
    assert planner.document.undo_stack.count() == 1


def test_loads_follow_a_drag_and_more_of_one_product_slows_the_other(planner):
    plan = planner.plan
    assert plan.loads.loads[0] == pytest.approx(np.array([12, 14, 16]) / 24)
    assert column(plan.figures.products, "Change") == ["", ""]
    planner.grab_bar(1)
    planner.move_bar(1, 22)
    assert plan.loads.loads[0] == pytest.approx(np.array([12, 26, 16]) / 24)
    let_paint()
    box = plan.loads.box(0, 1, 2).toRect()
    assert plan.loads.describe(box.center()) == "Etch, day 2: 108% of its available time"
    picture = plan.loads.grab().toImage()
    assert picture.pixelColor(box.left() + 4, box.center().y()) == QColor(theme.OVERLOAD)
    wait_until(lambda: planner.workspace.figures.current and planner.workspace.figures.refined)
    slower = column(plan.figures.products, "Change")[1]
    assert float(slower.removesuffix(" d")) > 0.02
    planner.drop_bar()
    assert column(plan.figures.products, "Change")[1] == slower


def test_the_example_shows_its_bottleneck_move_without_a_metamodel(open_window):
    planner = open_window(open_project("three-products"))
    planner.go(Step.PLAN)
    loads = planner.plan.loads
    assert list(dict.fromkeys(loads.names[at] for at in loads.bottlenecks)) == [
        "Litho",
        "Etch",
        "Furnace",
    ]


def test_twenty_products_fit_the_screen_and_every_bottleneck_keeps_its_row(open_window):
    names = [f"A product with a very long name, number {number}" for number in range(20)]
    stations = [station(name, 60 + at) for at, name in enumerate(names)]
    products = [product(name, [name], [10] * 13) for name in names]
    releases = {name: [0] + [10] * 12 for name in names} | {names[0]: [1] + [0] * 12}
    study = build_study(stations, products, [{"name": "plan", "releases": releases}])
    planner = open_window(Project(study))
    planner.go(Step.PLAN)
    planner.choose(planner.plan.products.box, names[-1])
    rows, sheet = planner.plan.loads.rows, planner.plan.sheet
    assert {0, 19} < set(rows) and 1 not in rows
    assert sheet.viewport().rect().contains(sheet.visualRect(sheet.model().index(19, 0)))
    assert planner.window.size() == SMALL_SCREEN


def test_cycle_times_are_those_of_lots_that_never_wait():
    products = [product("Slow", ["A"] * 3, [48] * 4), product("Idle", ["A"], [0] * 4)]
    study = build_study([station(minutes=120, machines=99)], products, warm_up_days=1)
    lots = study.mean_demand()
    slow, idle, total = cycle_days(study, Scorer(study, Simulation()).outlook(lots, 256), lots)
    assert slow == total == pytest.approx(0.25, rel=0.01) and np.isnan(idle)


def test_a_least_fill_rate_is_checked_marked_where_missed_and_kept_by_the_search(planner):
    pane, document = planner.trade_offs, planner.document
    chase = planner.workspace.figures.outlook.score.product_fill_rates[1].value
    assert chase < 0.8
    planner.go(Step.TRADE_OFFS)
    planner.choose(pane.products.box, "Memory")
    field = pane.limits.form.fields[LEAST_FILL_RATE]
    for wrong in ("120", "high", "nan"):
        planner.type_in(field, wrong)
        assert "0 to 100" in pane.limits.form.errors[LEAST_FILL_RATE].text()
    assert not document.modified
    planner.type_in(field, "80%")
    assert [each.least_fill_rate for each in document.study.products] == [None, 0.8]

    pane.generations.setValue(2)
    planner.click(pane.search_button)
    planner.settle()
    assert min(point.score.product_fill_rates[1].value for point in document.front.points) >= 0.8
    marks = [*pane.chart.own, *pane.chart.front]
    assert marks[0].misses and len(pane.chart.short.data) == sum(mark.misses for mark in marks)
    assert pane.keys["short"].isVisible() and not any(mark.misses for mark in pane.chart.front)

    planner.go(Step.PLAN)
    planner.settle()
    assert column(planner.plan.figures.products, "Fill rate")[1] == f"▼{percent(chase)}"
    assert "Memory misses its least fill rate of 80%" in planner.plan.figures.misses.text()
    planner.go(Step.TRADE_OFFS)
    planner.type_in(field, "")
    assert document.study.products[1].least_fill_rate is None


def test_the_preview_has_each_fill_rate_and_a_total(planner):
    pane, point = planner.trade_offs, planner.document.front.points[-1]
    planner.go(Step.TRADE_OFFS)
    planner.choose(pane.products.box, "All products")
    planner.settle()
    planner.point_at(pane.chart.viewport(), pane.chart.pixel_of(*pane.chart.front[-1].position))
    assert pane.preview.chart.lots.tolist() == np.sum(point.releases, axis=0).tolist()
    rates = [percent(rate.value) for rate in point.score.product_fill_rates]
    assert column(pane.preview.products, "Fill rate") == rates
