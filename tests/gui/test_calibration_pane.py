"""The Calibration pane, on a single queue."""

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from engine.files.project import Project
from planner_gui.edits import set_value
from planner_gui.steps import State, Step
from tests.builders import build_study, exponential, product, station
from tests.gui.factory_data import applying, pasting, reopened, row_texts, shown, sidebar
from tests.gui.hands import open_tab, press


def study():
    saw = station("Saw", {"dist": "gamma", "mean": 30, "sd": 3})
    stations = [station("Wash", exponential(1)), saw]
    lots = product("Wafer", ["Wash", "Saw"], [12], warm_up_lots_per_period=12)
    plans = [{"name": "level", "releases": {"Wafer": [12]}}]
    return build_study(stations, [lots], plans, period_days=1)


@pytest.fixture
def planner(open_window):
    planner = open_window(Project(study()))
    shown(planner, Step.CALIBRATION).budget.setValue(1)
    return planner


def change_machines(planner):
    planner.document.edit("edit", lambda t: set_value(t, ("station", 0, "machines"), 2))


def test_the_example_is_found_applied_kept_and_outdated(planner, dialogs, tmp_path):
    pane = planner.window.panes[Step.CALIBRATION]
    planner.click(pane.notice.other_button)
    planner.settle()
    planner.click(pane.run_button)
    planner.settle()
    view, hidden = pane.result.beliefs[0], planner.workspace.calibrating.example.hidden_value
    assert view.isVisible() and view.name.text() == "Saw: mean process time"
    prior, posterior = view.chart.shapes
    assert posterior.places[posterior.heights.argmax()] == pytest.approx(hidden, rel=0.05)
    assert posterior.heights.max() > 3 * prior.heights.max()
    before, after = (c.median.getData()[1].mean() for c in (pane.result.before, pane.result.after))
    assert after > before
    assert sidebar(planner, Step.CALIBRATION)[1].startswith("Not applied")

    dialogs.answers = [applying]
    planner.click(pane.apply_button)
    tuned = planner.document.study.stations[1].process_minutes.mean
    assert tuned == pytest.approx(hidden, rel=0.05)
    assert pane.summary.text().startswith("Applied") and not pane.apply_button.isEnabled()
    project = reopened(planner, tmp_path)

    change_machines(planner)
    assert sidebar(planner, Step.CALIBRATION) == (State.STALE, "Out of date")
    assert "out of date" in pane.caution.text() and not pane.apply_button.isEnabled()
    for _ in range(2):
        press(planner, Qt.Key.Key_Z)
    assert pane.apply_button.isEnabled() and planner.document.study == study()

    planner.document.load(project)
    assert sidebar(planner, Step.CALIBRATION)[1].startswith("Applied")
    assert pane.result.isVisible() and not pane.again_button.isVisible()
    open_tab(planner, pane.tabs, "Set up")
    assert row_texts(pane.times.chosen, 0)[2:] == ["21", "39"]


def test_a_range_that_misses_the_truth_is_said_in_the_windows_words(planner, dialogs):
    pane = planner.window.panes[Step.CALIBRATION]
    minutes = (f"{60 + 7 * lot % 23}" for lot in range(80))
    dialogs.answers = [pasting("\n".join(["cycle_minutes", *minutes]))]
    planner.click(pane.notice.button)
    planner.window.activateWindow()
    assert "80 lots" in pane.observed.summary.text() and not pane.run_button.isEnabled()

    times = pane.times
    planner.click(times.add_button)
    assert row_texts(times.chosen, 0) == ["Saw: mean process time", "30", "21", "39"]
    planner.type_in_cell(times.chosen, 0, 3, "soon")
    assert "from 0 to" in times.refusal.text()
    planner.type_in_cell(times.chosen, 0, 3, "20")
    assert times.chosen.cell(0, 3).fault and not pane.run_button.isEnabled()
    planner.type_in_cell(times.chosen, 0, 3, "33")
    planner.choose(pane.observed.form.fields["The fab ran at"], "Plan: level")
    planner.click(pane.run_button)
    planner.settle()
    assert 'plan "level"' in pane.summary.text()
    assert sidebar(planner, Step.CALIBRATION)[0] is State.DOUBTED
    dialogs.answers = [lambda notes: notes.accept()]
    planner.click(pane.cautions_button)
    assert "No setting" in dialogs.texts[-1] and "process_minutes" not in dialogs.texts[-1]


def test_at_most_five_times_and_a_run_stops_on_cancel_or_an_edit(planner):
    pane, task = planner.window.panes[Step.CALIBRATION], planner.workspace.calibrating
    planner.click(pane.notice.other_button)
    planner.settle()
    QTest.keyClicks(pane.times.search, "wash mean\r")
    assert row_texts(pane.times.chosen, 1)[0] == "Wash: mean process time"
    pane.times.search.clear()
    for _ in range(3):
        planner.click(pane.times.add_button)
    assert not pane.times.add_button.isEnabled()
    planner.click(pane.times.remove_button)
    assert len(task.setup.parameters) == 4

    pane.budget.setValue(10_000)
    for stop in (
        lambda: planner.click(pane.job_bar.cancel_button),
        lambda: change_machines(planner),
    ):
        planner.click(pane.run_button)
        assert sidebar(planner, Step.CALIBRATION)[0] is State.RUNNING
        stop()
        planner.settle()
        assert task.result is None and pane.run_button.isEnabled()
