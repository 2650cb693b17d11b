"""The job runner, and jobs that are cancelled, outdated or closed upon."""

import gc
import sys
import threading
import weakref
from functools import partial

import pytest
from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QApplication

from benchmarks.planner import wait_until
from engine.errors import InputError
from planner_gui.jobs import JobRunner, Pace, Status
from planner_gui.right_of_way import Heartbeat
from planner_gui.steps import Step
from planner_gui.window import Window


@pytest.fixture
def jobs(_no_leaked_threads):
    runner = JobRunner()
    yield runner
    runner.close()


def test_work_runs_on_another_thread_and_reports_on_this_one(jobs):
    def work(progress):
        progress.publish(threading.get_ident())
        return threading.get_ident()

    def receive(worker):
        seen.append((worker == here, threading.get_ident() == here))

    here, seen = threading.get_ident(), []
    jobs.start("lane", work, receive, receive)
    wait_until(lambda: jobs.idle)
    assert seen == [(False, True)] * 2


def test_a_replaced_job_delivers_nothing_though_it_runs_to_its_end(jobs):
    release, results = threading.Event(), []
    jobs.start("lane", lambda _: release.wait() and "old", results.append)
    jobs.start("lane", lambda _: "new", results.append)
    wait_until(lambda: results)
    release.set()
    wait_until(lambda: jobs.idle)
    assert results == ["new"]


def test_a_job_ends_whatever_it_or_its_receiver_raises(jobs, monkeypatch):
    def panic(_):
        raise BaseException("as from Rust")

    caught, running = [], []
    monkeypatch.setattr(sys, "excepthook", lambda kind, *_: caught.append(kind))
    jobs.changed.connect(lambda lane: running.append((lane, bool(jobs.status(lane)))))
    jobs.start("panic", panic, print)
    jobs.start("receiver", lambda _: 0, lambda zero: 1 / zero)
    wait_until(lambda: jobs.idle)
    assert "as from Rust" in jobs.failure("panic") and caught == [ZeroDivisionError]
    assert dict(running) == {"panic": False, "receiver": False}


def test_a_job_lets_go_of_its_data_without_waiting_for_a_collection(jobs):
    def refuse(table, progress):
        progress.publish(table)
        raise InputError("no")

    table = threading.Event()
    jobs.start("lane", partial(refuse, table), print)
    left, table = weakref.ref(table), None
    wait_until(lambda: jobs.idle)
    assert left() is None


def test_an_edit_that_lands_during_a_save_counts_as_unsaved(untrained, tmp_path):
    document = untrained.document
    document.save_with(lambda _: document.add_plan("late", document.lots), tmp_path / "a.fabplan")
    assert document.modified
    document.undo_stack.undo()
    assert not document.modified


def test_jobs_wait_for_the_preparation_and_can_be_cancelled_meanwhile(jobs):
    release, order = threading.Event(), []
    jobs.prepare("first", lambda _: release.wait() and order.append("prepared"), lambda _: None)
    for lane in ("kept", "dropped"):
        jobs.start(lane, lambda _, lane=lane: order.append(lane), lambda _: None)
    jobs.cancel("dropped")
    wait_until(lambda: len(jobs._alive) == 2)
    release.set()
    wait_until(lambda: jobs.idle)
    assert order == ["prepared", "kept"]


def test_a_job_gives_way_to_a_busy_window_unless_it_is_urgent(jobs, monkeypatch):
    busy, asked, done = [True], [], []
    monkeypatch.setattr(Heartbeat, "window_is_busy", lambda _: asked.append(1) or busy[0])
    for lane in ("patient", "dropped", "urgent"):
        finish = partial(lambda lane, _: done.append(lane), lane)
        jobs.start(
            lane, lambda progress: progress.part(0, 1).check(), finish, urgent=lane == "urgent"
        )
    jobs.cancel("dropped")
    wait_until(lambda: len(asked) > 10 and len(jobs._alive) == 1)
    assert done == ["urgent"]
    busy[0] = False
    wait_until(lambda: jobs.idle)
    assert done == ["urgent", "patient"]


@pytest.mark.parametrize("error", [InputError("too many lots"), KeyError("too many lots")])
def test_a_failure_is_shown_in_the_pane(untrained, monkeypatch, error):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr("planner_gui.tasks.confirmation.Scorer", fail)
    untrained.go(Step.PLAN)
    untrained.click(untrained.plan.confirm_button)
    untrained.settle()
    failure = untrained.plan.job_bar.failure
    assert failure.isVisible() and "too many lots" in failure.text()


def test_the_time_left_of_a_second_try_goes_by_its_own_pace():
    pace = Pace(now=0)
    assert pace.seconds_left(0.5, now=10) == 10
    assert pace.seconds_left(1.0, now=20) == 0
    assert pace.seconds_left(0.0, now=21) is None
    assert pace.seconds_left(0.25, now=36) == 45


@pytest.fixture
def training(untrained, monkeypatch):
    """A planner whose training goes on until it is cancelled."""

    def endless(study, *, progress, **_):
        while not threading.Event().wait(0.002):
            progress.part(0, 1, "Simulating").report(0.5)

    monkeypatch.setattr("planner_gui.tasks.training.train", endless)
    untrained.click(untrained.window.sidebar.next_button)
    return untrained


def test_training_shows_its_time_left_and_can_be_cancelled(training):
    bar = training.training.job_bar
    wait_until(lambda: "left" in bar.stage.text())
    assert bar.bar.value() == 500
    training.click(bar.cancel_button)
    training.settle()
    assert training.training.notice.isVisible() and not training.document.modified


def test_the_plan_pane_does_not_ask_for_training_that_is_under_way(training):
    pane = training.plan
    training.go(Step.PLAN)
    assert "once training has ended" in pane.cautions.text() and not pane.train_button.isVisible()
    training.workspace.training.cancel()
    training.settle()
    assert "Train the metamodel" in pane.cautions.text() and pane.train_button.isVisible()


def test_training_outlives_an_edit_of_demand_but_not_of_the_fab(training):
    training.go(Step.DEMAND)
    training.type_in_cell(training.demand.sheet, 0, 1, "9")
    assert training.workspace.training.running
    training.go(Step.FAB)
    training.type_in_cell(training.fab.stations, 0, 1, "2")
    assert not training.workspace.training.running


def test_another_project_cancels_the_job(training):
    assert training.window.files.new()
    assert not training.workspace.training.running


def test_closing_ends_the_job(training):
    assert training.window.close() and training.workspace.jobs.idle


def test_a_time_left_that_stands_still_is_withdrawn(untrained, monkeypatch):
    task, bar = untrained.workspace.training, untrained.training.job_bar
    monkeypatch.setattr(type(task), "status", Status(0.5, "Fitting", 7))
    bar.silence.setInterval(1)
    task.advanced.emit()
    assert bar.stage.text() == "Fitting… about 7 s left"
    wait_until(lambda: not bar.silence.isActive())
    assert bar.stage.text() == "Fitting… still working"


def test_a_closed_window_leaves_nothing_behind(small_project):
    window = Window(small_project)
    window.rehearse()
    document = weakref.ref(window.workspace.document)
    window.close()
    window.deleteLater()
    del window
    for _ in range(3):  # pages that were never shown go after their stack
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect()
    assert document() is None
