"""Autosave and recovery, a file that changes on disk, and errors that nobody foresaw."""

import subprocess
import sys
from dataclasses import replace
from datetime import date, datetime

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from benchmarks.planner import let_paint, wait_until
from engine.files.open import open_project
from engine.files.project_file import save_project
from planner_gui import autosave
from planner_gui.folders import data_folder, log_file
from planner_gui.recovery import Note, Slot, abandoned
from planner_gui.widgets.basics import button
from tests.gui.hands import press, push

EDIT_AND_WAIT = """
import sys
from benchmarks.planner import Planner
from planner_gui import launch
from planner_gui.pane_stack import Panes

def edit(panes, _):
    planner = Planner(panes.stack.window())
    planner.type_in_cell(planner.fab.stations, 0, 0, "Dry etch")
    planner.type_in_cell(planner.fab.stations, 0, 1, "-3")

Panes.prepare = edit
launch.main(sys.argv[1:])
"""


def copies():
    return list(data_folder().glob("recovery/*.json"))


def protected(planner):
    planner.window.protect_work()
    planner.window.files.autosave.timer.setInterval(10)
    return planner


def answer(text):
    return lambda box: push(next(b for b in box.buttons() if b.text().replace("&", "") == text))


def test_edits_and_results_outlive_a_killed_process(open_window, dialogs, small_project, tmp_path):
    save_project(small_project, path := tmp_path / "week.fabplan")
    with subprocess.Popen([sys.executable, "-c", EDIT_AND_WAIT, str(path)]) as process:
        try:
            wait_until(lambda: copies() or process.poll() is not None)
            assert copies() and not abandoned(), "a living window's work is not on offer"
        finally:
            process.kill()

    rival, planner = open_window(), protected(open_window())
    planner.click(planner.window.start_page.buttons["Recover"])
    document = planner.document
    assert document.source == path and planner.window.isWindowModified() and document.faults
    assert [document.tables["station"][0][key] for key in ("name", "machines")] == ["Dry etch", -3]
    press(planner, Qt.Key.Key_Z)
    assert not document.faults and document.modified and document.model
    assert document.latest_front == small_project.front and not abandoned()
    dialogs.answers.append("Ok")
    rival.click(rival.window.start_page.buttons["Recover"])
    assert "already taken" in dialogs.texts[-1] and not rival.window.has_project

    press(planner, Qt.Key.Key_S)
    wait_until(lambda: not copies())
    assert open_project(path).study.stations[0].name == "Dry etch"


def test_each_window_keeps_its_own_copy_until_a_clean_close(open_window, small_project, dialogs):
    windows = [protected(open_window(replace(small_project, front=None))) for _ in range(2)]
    for planner in windows:
        planner.document.add_front(small_project.front)
    wait_until(lambda: len(copies()) == 2)
    assert Slot(copies()[0]).project().front == small_project.front
    dialogs.answers.append("Discard")
    assert windows[0].window.close()
    assert len(copies()) == 1 and not abandoned()


def test_abandoned_work_is_offered_whole_and_goes_only_on_request(untrained, dialogs):
    slot, typed = Slot(), {"horizon": {"start_date": date(2027, 1, 4), "periods": None}}
    assert slot.claim()
    slot.write(untrained.document.project, note := Note("Fab", datetime.now(), "", "", typed))
    slot.release()
    assert [found for _, found in abandoned()] == [note]
    slot.project_file.write_bytes(b"PK damaged")
    copies()[0].write_text('{"name": "Fab", "written": []}')
    assert [found.name for _, found in abandoned()] == ["Unsaved work"]

    window = untrained.window
    window.offer_recovery()
    let_paint()
    untrained.click(window.banner.buttons["Show it"])
    dialogs.answers += ["Ok", "No", "Yes"]
    for text in ("Recover", "Discard…", "Discard…"):
        let_paint()
        untrained.click(window.start_page.buttons[text])
    assert "could not be recovered" in dialogs.texts[0]
    assert not copies() and "Recover" not in window.start_page.buttons


def test_an_autosave_that_cannot_be_written_is_said(untrained):
    (data_folder() / "recovery").write_text("in the way")
    protected(untrained).type_in_cell(untrained.fab.stations, 0, 1, "3")
    wait_until(untrained.window.banner.isVisible)
    assert "Autosave is not working" in untrained.window.banner.text.text()


def test_a_change_on_disk_is_noticed_and_never_overwritten_unasked(searched, dialogs, tmp_path):
    document, banner, path = searched.document, searched.window.disk_banner, tmp_path / "a.fabplan"

    def change_elsewhere(name):
        project = open_project(path)
        save_project(replace(project, study=project.study.model_copy(update={"name": name})), path)

    def take(offer):
        wait_until(banner.isVisible)
        let_paint()
        searched.click(banner.buttons[offer])
        assert not banner.isVisible()

    dialogs.answers.append(path)
    press(searched, Qt.Key.Key_S)
    searched.window.files.watch.check()
    assert not banner.isVisible()
    change_elsewhere("Theirs")
    take("Reload")
    assert document.study.name == "Theirs" and not document.modified

    change_elsewhere("Second")
    take("Keep mine")
    assert document.modified
    press(searched, Qt.Key.Key_S)
    assert open_project(path).study.name == "Theirs"

    change_elsewhere("Third")
    dialogs.answers += ["Cancel", answer("Save as…"), tmp_path / "b.fabplan"]
    press(searched, Qt.Key.Key_S)
    press(searched, Qt.Key.Key_S)
    assert open_project(path).study.name == "Third" and document.source.name == "b.fabplan"

    path = document.source
    for choice, survivor in (("Keep mine", "Theirs"), ("Reload", "Fourth")):
        change_elsewhere("Fourth")
        dialogs.answers.append(answer(choice))
        press(searched, Qt.Key.Key_S)
        assert open_project(path).study.name == document.study.name == survivor


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_said_once_and_the_work_survives(untrained, dialogs):
    window, jobs = protected(untrained).window, untrained.workspace.jobs
    untrained.type_in_cell(untrained.fab.stations, 0, 0, "Dry etch")
    broken = button("Broken", lambda: 1 / 0)
    dialogs.answers.append("Ok")
    for _ in range(10):
        QTest.mouseClick(broken, Qt.MouseButton.LeftButton)
    wait_until(lambda: dialogs.texts and copies() and not jobs.status(autosave.LANE))
    assert len(dialogs.texts) == 1 and str(log_file()) in dialogs.texts[0]
    assert 1 <= log_file().read_text().count("ZeroDivisionError") < 10 and window.banner.isVisible()
    assert Slot(copies()[0]).project().study.stations[0].name == "Dry etch"

    jobs.start("broken", lambda _: {}["lost key"], print)
    wait_until(lambda: jobs.failure("broken"))
    assert str(log_file()) in jobs.failure("broken") and "lost key" in log_file().read_text()
