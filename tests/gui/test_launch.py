"""The `fabplan` command, in a process of its own."""

import os
import subprocess
import sys

import pytest

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="others always have a display")

CLOSE_DURING_A_JOB = """
from PySide6.QtCore import QTimer
from planner_gui import launch
from planner_gui.workspace import Workspace

def train_then_close(workspace, warm_up=Workspace.warm_up):
    warm_up(workspace)
    workspace.training.start()
    print(workspace.document.study.name, workspace.training.running)
    QTimer.singleShot(50, workspace.parent().close)

Workspace.warm_up = train_then_close
raise SystemExit(launch.main(["reference-3"]))
"""

DOUBLE_CLICK = """
from PySide6.QtGui import QFileOpenEvent
from benchmarks.planner import wait_until
from planner_gui.display import start_qt

application = start_qt()
application.sendEvent(application, QFileOpenEvent("reference-3"))
from planner_gui.window import Window

window = Window()
document = window.workspace.document
before = document.study.name
wait_until(lambda: document.study.name != before)
print(document.study.name)
window.close()
"""

MISSING_LIBRARY = """
import sys

class Broken:
    def find_spec(self, name, path, target=None):
        if name == "PySide6.QtWidgets":
            raise ImportError("libEGL.so.1: cannot open shared object file: No such file")

sys.meta_path.insert(0, Broken())
from planner_gui.launch import main
raise SystemExit(main([]))
"""


def run(*arguments, **settings):
    unset = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in unset}
    done = subprocess.run(
        [sys.executable, *arguments],
        env=environment | settings,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert "Traceback" not in done.stderr
    return done


@linux_only
def test_without_a_display_it_says_what_to_do():
    done = run("-m", "planner_gui")
    assert done.returncode == 1 and "needs a display" in done.stderr
    assert "fabplan-cli" in done.stderr


def test_a_platform_that_cannot_start_is_explained_without_an_abort():
    done = run("-m", "planner_gui", QT_QPA_PLATFORM="nonesuch")
    assert done.returncode == 1 and 'QT_QPA_PLATFORM is "nonesuch"' in done.stderr


def test_a_missing_library_is_named_with_its_package():
    done = run("-c", MISSING_LIBRARY, QT_QPA_PLATFORM="offscreen")
    assert done.returncode == 1 and "libEGL.so.1" in done.stderr and "libegl1" in done.stderr


def test_it_opens_its_file_and_exits_cleanly_during_a_job():
    done = run("-c", CLOSE_DURING_A_JOB, QT_QPA_PLATFORM="offscreen")
    assert done.returncode == 0 and "scenario 3 True" in done.stdout
    assert "QThread" not in done.stderr


def test_a_file_that_the_system_names_before_there_is_a_window_is_opened():
    done = run("-c", DOUBLE_CLICK, QT_QPA_PLATFORM="offscreen")
    assert done.returncode == 0 and "scenario 3" in done.stdout
