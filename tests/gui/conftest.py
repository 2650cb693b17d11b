"""A window to work in, answers for its dialogs, and a check that it leaves no thread behind."""

import gc
import threading
from dataclasses import replace

import pytest
from PySide6.QtCore import QEvent, QThread, QTimer
from PySide6.QtWidgets import QApplication, QFileDialog, QInputDialog, QMessageBox

from benchmarks.planner import Planner, let_paint
from engine.files.project import Project
from planner_gui import theme
from planner_gui.folders import HOME, place_settings
from planner_gui.widgets.dialogs import NotesDialog
from planner_gui.widgets.waiting import WaitingDialog
from planner_gui.window import SMALL_SCREEN, Window
from tests.small_fab import small_study


@pytest.fixture(scope="session", autouse=True)
def _themed(qapp):
    theme.apply(qapp)


@pytest.fixture(autouse=True)
def _own_settings(tmp_path_factory, monkeypatch):
    """Or a developer's cluster would run the tests' simulations, and their autosaves be lost."""
    monkeypatch.setenv(HOME, str(tmp_path_factory.mktemp("home")))
    place_settings()


@pytest.fixture(autouse=True)
def _no_leaked_threads(qtbot, monkeypatch):
    started, start, before = [], QThread.start, set(threading.enumerate())
    monkeypatch.setattr(QThread, "start", lambda thread: (started.append(thread), start(thread)))
    gc.disable()  # as in the product: Qt objects are finalised on this thread only
    yield
    running = [thread for thread in started if thread.isRunning()]
    for thread in running:
        thread.wait()
    # Python lists a QThread that has ended as a dummy thread.
    pooled = [t for t in set(threading.enumerate()) - before if not t.name.startswith("Dummy")]
    gc.collect(1)
    gc.enable()
    assert not running and not pooled


class Dialogs:
    """Answers each modal dialog with the next of `answers`.

    That is a button, a name, a path, or a function that works the dialog and closes it.
    """

    def __init__(self):
        self.answers, self.texts, self.unexpected = [], [], []
        self.timer = QTimer(interval=5)
        self.timer.timeout.connect(self._answer)
        self.timer.start()

    def _answer(self):
        dialog = QApplication.activeModalWidget()
        if dialog is None or isinstance(dialog, WaitingDialog):
            return
        if isinstance(dialog, QMessageBox):
            self.texts.append(dialog.text())
        elif isinstance(dialog, QInputDialog):
            self.texts.append(dialog.labelText())
        elif isinstance(dialog, NotesDialog):
            self.texts.append(f"{dialog.lead.text()}\n{dialog.notes.toPlainText()}")
        if not self.answers:
            self.unexpected.append((dialog.windowTitle(), self.texts[-1:]))
            dialog.done(0)
        elif (answer := self.answers.pop(0)) is None:
            dialog.reject()
        elif callable(answer):
            try:
                answer(dialog)
                assert not dialog.isVisible()
            finally:
                if dialog.isVisible():
                    dialog.reject()
        elif isinstance(dialog, QMessageBox):
            dialog.button(QMessageBox.StandardButton[answer]).click()
        elif isinstance(dialog, QFileDialog):
            dialog.focusWidget().setText(str(answer))
            dialog.accept()
        else:
            dialog.setTextValue(answer)
            dialog.accept()


@pytest.fixture
def dialogs():
    dialogs = Dialogs()
    yield dialogs
    dialogs.timer.stop()
    assert not dialogs.unexpected and not dialogs.answers


@pytest.fixture
def open_window(_no_leaked_threads, dialogs):
    windows = []

    def opened(project=None):
        windows.append(window := Window(project))
        window.resize(SMALL_SCREEN)
        window.show()
        window.activateWindow()
        let_paint()
        return Planner(window)

    yield opened
    for window in windows:
        window.files.may_discard = lambda: True
        window.close()
        window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def untrained(open_window):
    """A planner with the small two-product study."""
    return open_window(Project(small_study()))


@pytest.fixture
def trained(open_window, small_project):
    return open_window(replace(small_project, front=None))


@pytest.fixture
def searched(open_window, small_project):
    return open_window(small_project)
