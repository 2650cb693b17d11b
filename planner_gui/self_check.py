"""`fabplan --self-check`: does the main job in a real window, to show that an install is whole."""

import pkgutil
import sys
import time
from importlib import import_module
from pathlib import Path

from PySide6.QtCore import QEventLoop, QTimer

import engine
from engine.files.project_file import save_project
from planner_gui.steps import Step
from planner_gui.window import Window

_POLL_MILLISECONDS = 50
# These run a program, or need the optional cluster.
_NOT_IMPORTED = ("__main__", "cluster_client", "cluster_link", "cluster_watch", "cluster_worker")


class _Failed(Exception):
    pass


def self_check(window: Window, example: str, project: Path) -> int:
    """Saves the example's project at `project`, and gives an exit status."""
    try:
        _do_the_job(window, example, project)
    except (_Failed, engine.InputError) as error:
        print(f"The self-check failed: {error}", file=sys.stderr)
        return 2 if isinstance(error, engine.InputError) else 1
    finally:
        window.panes.stop()
        window.workspace.jobs.close()
    return 0


def _do_the_job(window: Window, example: str, project: Path) -> None:
    workspace, document = window.workspace, window.workspace.document
    began = time.perf_counter()

    def expect(outcome: object, what: str, cause: str = "") -> None:
        if not outcome:
            raise _Failed(f"it never {what}. {cause}".strip())
        print(f"{round(time.perf_counter() - began)} s: {what}", flush=True)

    if project.exists():
        raise engine.InputError("exists already; name a new file", project)
    expect(not window.windowIcon().pixmap(32).isNull(), "showed its window and icon")
    expect(window.files.open(example), "opened the example")
    workspace.warm_up()
    _run(window, Step.TRAIN)
    expect(document.model, "trained", workspace.training.failure)
    _run(window, Step.TRADE_OFFS)
    front = document.front
    expect(front and front.rescored, "searched", workspace.search.failure)
    document.save_with(lambda saved: save_project(saved, project), project)
    reopened = window.files.open(str(project))
    expect(reopened and document.model and document.front == front, "saved and reopened")
    for step in Step:
        window.go(step)
        _settle(window)
    for module in pkgutil.walk_packages(engine.__path__, "engine."):
        if not module.name.endswith(_NOT_IMPORTED):
            import_module(module.name)
    expect("engine.risk.nested" in sys.modules, "showed every step, and loaded the whole engine")


def _run(window: Window, step: Step) -> None:
    window.go(step)
    window.panes[step].start()
    _settle(window)


def _settle(window: Window) -> None:
    while True:
        loop = QEventLoop()
        QTimer.singleShot(_POLL_MILLISECONDS, loop.quit)
        loop.exec()
        if window.workspace.jobs.idle:
            return
