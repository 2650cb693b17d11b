"""A short random walk through the window, and proof that its checks notice a planted fault."""

import io
import threading

import pytest
from PySide6.QtCore import QTimer

from benchmarks.walk.audit import Audit, StaleFigure
from benchmarks.walk.census import MOST_GROWTH, Census, growth
from benchmarks.walk.desk import Desk
from benchmarks.walk.walker import Walker
from engine.study import Study
from planner_gui.appearance import apply_appearance
from planner_gui.edits import set_value
from planner_gui.file_actions import FileActions
from planner_gui.settings import user_settings
from planner_gui.steps import Step


@pytest.fixture
def walk(qapp, small_project, tmp_path):
    def walked(actions):
        walker = Walker(Desk(tmp_path, small_project), 1, actions, io.StringIO())
        walker.walk()
        return walker

    yield walked
    user_settings().clear()  # it may have chosen a theme or a locale
    apply_appearance(qapp)


def test_a_short_walk_passes(walk):
    walker = walk(60)
    assert walker.failures == [] and walker.done == 60


def _raise():
    QTimer.singleShot(0, lambda: 1 / 0)


def _misuse_a_timer():
    timer = QTimer()
    (thread := threading.Thread(target=timer.start)).start()
    thread.join()


@pytest.mark.parametrize(
    ("fault", "said"), [(_raise, "ZeroDivisionError"), (_misuse_a_timer, "another thread")]
)
def test_the_walk_fails_at_an_error_or_a_warning(walk, monkeypatch, fault, said):
    monkeypatch.setattr(FileActions, "may_discard", lambda _: fault() or True)
    assert said in walk(1).failures[0]


def test_the_walk_fails_if_a_thread_outlives_the_window(walk, monkeypatch):
    release = threading.Event()
    thread = threading.Thread(target=release.wait, name="straggler")
    monkeypatch.setattr(FileActions, "may_discard", lambda _: thread.ident or thread.start() or 1)
    failures = walk(1).failures
    release.set()
    thread.join()
    assert "straggler" in failures[0]


@pytest.mark.parametrize("step", [Step.PLAN, Step.TRADE_OFFS, Step.RISK])
def test_the_audit_notices_figures_that_an_edit_has_left_standing(searched, monkeypatch, step):
    audit, document = Audit(), searched.document
    searched.go(step)
    searched.settle()
    audit.check(searched.window)
    assert audit.checked
    unchanging = document.score_hash
    monkeypatch.setattr(Study, "score_hash", lambda _: unchanging)
    document.edit("", lambda tables: set_value(tables, ("product", 0, "wip_cost_per_day"), 3))
    searched.settle()
    with pytest.raises(StaleFigure):
        audit.check(searched.window)


def test_growth_is_judged_on_the_second_half_alone():
    def counts(megabytes):
        return [Census(at, megabytes(at), 4, 5000, 300_000) for at in range(0, 10_001, 500)]

    assert growth(counts(lambda at: min(at, 4000) / 10))["megabytes"] == pytest.approx((0, 0))
    slope, share = growth(counts(lambda at: 425 + at / 100))["megabytes"]
    assert (slope, share) == pytest.approx((10, 0.1)) and share > MOST_GROWTH
