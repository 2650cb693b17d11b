"""The Scan log pane, on a log whose true times are known."""

import datetime as dt

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.project import Project
from engine.shopfloor.scans.reading import read_log
from engine.study import Distribution
from engine.study.distribution import FAMILIES, WITHOUT_SD
from engine.tables.form import Pasted
from planner_gui.plots.densities import density
from planner_gui.steps import State, Step
from planner_gui.window import SMALL_SCREEN
from tests.builders import build_study, exponential, product, station
from tests.gui.factory_data import applying, pasting, reopened, row_texts, shown, sidebar
from tests.gui.hands import click_cell, open_tab, press, push

# Lots take a tenth more and a tenth less than these by turns.
MINUTES = {("Etch", "Logic"): 20, ("Etch", "Memory"): 50, ("Oven", "Logic"): 10}


def log_text(minutes=MINUTES):
    lines = ["lot,product,station,start,end"]
    for lot in range(240):
        name, now = ("Logic", "Logic", "Memory")[lot % 3], dt.datetime(2026, 1, 5)
        now += dt.timedelta(hours=2 * lot)
        for (place, whose), mean in minutes.items():
            if whose == name:
                end = now + dt.timedelta(minutes=mean * (0.9, 1.1)[lot % 2])
                lines.append(f"L{lot},{name},{place},{now},{end}")
                now = end
    return "\n".join([*lines, lines[1]])


def study():
    stations = [station("Etch", exponential(30)), station("Oven", exponential(12))]
    products = [product("Logic", ["Etch", "Oven"], [8, 8]), product("Memory", ["Etch"], [4, 4])]
    plans = [
        {"name": "usual", "releases": {"Logic": [18, 36], "Memory": [9, 18]}},
        {"name": "memory", "releases": {"Logic": [0, 0], "Memory": [18, 18]}},
    ]
    return build_study(stations, products, plans, period_days=1)


@pytest.fixture
def load(open_window, dialogs):
    def loaded(text):
        planner = open_window(Project(study()))
        pane = shown(planner, Step.SCANS)
        assert sidebar(planner, Step.SCANS)[0] is State.WAITING
        dialogs.answers = [pasting(text)]
        planner.click(pane.notice.button)
        planner.window.activateWindow()
        planner.settle()
        return planner, pane

    return loaded


def test_times_stand_beside_the_fabs_and_are_applied_in_one_undo_step(load, dialogs):
    planner, pane = load(log_text())
    assert sidebar(planner, Step.SCANS)[1].startswith("Times of 2 stations")
    name, visits, minutes, interval, now, _ = row_texts(pane.times.sheet, 0)
    assert (name, visits, minutes, now) == ("Logic", "160", "20.0", "30.0")
    assert 19 < float(interval.split(" to ")[0]) < 20 < float(interval.split(" to ")[1]) < 21
    assert pane.times.intervals.values.getData()[0] == pytest.approx([20, 50])
    assert pane.times.shape.isVisible()
    needed = planner.window.minimumSizeHint()
    assert needed.boundedTo(SMALL_SCREEN) == needed

    dialogs.answers = [applying]
    planner.click(pane.apply_button)
    assert [row_texts(pane.times.sheet, row)[4] for row in (0, 1)] == ["20.0", "50.0"]
    press(planner, Qt.Key.Key_Z)
    assert planner.document.study == study()

    open_tab(planner, pane.card.tabs, "Cleaned and skipped")
    assert "row 402" in pane.notes.text.toPlainText()


def test_stations_are_searched_and_their_machines_corrected(load):
    planner, pane = load(log_text())
    stations = pane.stations
    QTest.keyClicks(stations.search, "ov")
    assert row_texts(stations.sheet, 0)[:2] == ["Oven", "≈ 1"]
    assert pane.times.summary.text().startswith("Oven")
    planner.type_in_cell(stations.sheet, 0, 1, "1.5")
    assert "whole number" in stations.refusal.text()
    planner.type_in_cell(stations.sheet, 0, 1, "3")
    planner.settle()
    assert row_texts(stations.sheet, 0)[1] == "3" and not stations.refusal.isVisible()
    planner.type_in(stations.hours.fields["Working hours"], "sometimes")
    assert "Mon-Fri" in stations.hours.errors["Working hours"].text()


def test_a_plans_loading_and_the_data_needed_work_without_the_log(load, tmp_path):
    planner, pane = load(log_text())
    planner.document.load(reopened(planner, tmp_path))
    assert pane.stations.sheet.cell(0, 1).commit is None and "again" in pane.stations.note.text()

    open_tab(planner, pane.card.tabs, "Capacity loading")
    planner.settle()
    loads = [100 * lots * (2 * 20 + 50) / 1440 for lots in (9, 18)]
    assert pane.loading.chart.bars.opts["height"] == pytest.approx(loads)
    assert "far" not in pane.loading.caution.text()
    click_cell(planner, pane.loading.sheet, 1)
    assert pane.stations.station == "Oven"
    planner.choose(pane.loading.plans.box, "memory")
    planner.settle()
    assert "far" in pane.loading.caution.text()
    assert row_texts(pane.loading.sheet, 0)[0].startswith("⚠ 6")

    open_tab(planner, pane.card.tabs, "Data needed")
    assert "times need no more" in pane.precision.answer.text()
    planner.type_in(pane.precision.form.fields["A typical time within"], "0.5")
    # 160 lots of a 10% spread took 20 days, and half a percent needs (1.96 x 20)^2 of them.
    days = int(pane.precision.answer.text().split("about ")[1].split()[0])
    assert days == pytest.approx(20 * (1537 / 160 - 1), rel=0.1)


def test_a_log_of_another_factory_builds_a_fab(load, dialogs):
    planner, pane = load(log_text({("Saw", "Logic"): 15, ("Drill", "Logic"): 25}))
    assert not pane.apply_button.isEnabled() and "none of its stations" in pane.summary.text()
    dialogs.answers = [lambda dialog: push(dialog.build_button)]
    planner.click(pane.build_button)
    assert planner.window.step is Step.FAB
    assert [step.station for step in planner.document.study.products[0].route] == ["Saw", "Drill"]
    press(planner, Qt.Key.Key_Z)
    assert planner.document.study == study()


def test_products_that_always_come_together_are_named_and_get_no_time(untrained):
    lines = ["product,station,arrival,departure"]
    for hour in range(0, 400, 4):
        at = [dt.datetime(2026, 1, 5) + dt.timedelta(hours=hour, minutes=m) for m in (0, 1, 30, 70)]
        lines += [f"A,Etch,{at[0]},{at[2]}", f"B,Etch,{at[1]},{at[3]}"]
    pane, task = shown(untrained, Step.SCANS), untrained.workspace.scans
    task.change(method="buckets")
    task.take(read_log(Pasted("\n".join(lines))))
    untrained.settle()
    assert pane.times.caution.text().endswith("A and B.")
    assert row_texts(pane.times.sheet, 0)[2] == "cannot tell"
    assert sidebar(untrained, Step.SCANS)[0] is State.DOUBTED


def test_the_example_can_be_timed_by_buckets_and_leaves_with_its_project(untrained):
    pane = shown(untrained, Step.SCANS)
    pane.workspace.scans.change(method="buckets")
    untrained.click(pane.notice.other_button)
    untrained.settle()
    assert pane.times.buckets.isVisible() and "of 8 hours" in pane.times.fit_title.text()
    pane.bucket.setValue(720)
    untrained.settle()
    assert "of 12 hours" in pane.times.fit_title.text()
    untrained.document.load(Project(study()))
    assert pane.notice.isVisible() and pane.workspace.scans.log is None


@pytest.mark.parametrize("family", [name for name in FAMILIES if name != "constant"])
def test_a_drawn_density_has_the_distributions_moments(family):
    minutes = Distribution(dist=family, mean=40, **({} if family in WITHOUT_SD else {"sd": 6}))
    places, heights = density(minutes)
    mass, mean = (np.trapezoid(heights * places**power, places) for power in (0, 1))
    spread = np.sqrt(np.trapezoid(heights * (places - 40) ** 2, places))
    # The curve leaves out what lies beyond four deviations, which only the exponential feels.
    wanted = (1, 40, 40 * minutes.variation)
    assert (mass, mean, spread) == pytest.approx(wanted, rel=0.12 if minutes.sd is None else 0.02)
