"""How fast the window answers, through the whole job: `python -m benchmarks.window`.

Without a display it draws offscreen, which leaves out only the copy to the screen.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import psutil
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication

from benchmarks.fab_generator import five_products
from benchmarks.planner import Planner, let_paint, wait_until
from engine.files.open import open_project
from engine.files.project import Project
from planner_gui.application import configure
from planner_gui.folders import HOME, place_settings
from planner_gui.steps import Step
from planner_gui.widgets.job_bar import JobBar
from planner_gui.window import SMALL_SCREEN, Window

DRAG_MOVES = 120

LAUNCHES = 3
# Runs `fabplan`, and prints the clock and processor time once a pane or the start page is drawn.
_LAUNCH = """
import os, sys, time
from PySide6.QtCore import QEvent, QObject, QTimer
from planner_gui import launch

def report():
    print(time.time(), time.process_time(), flush=True)
    os._exit(0)

class Watch(QObject):
    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.Paint and watched.objectName() == "pane":
            QTimer.singleShot(0, report)
        return False

def start_qt(start=launch.start_qt):
    application = start()
    application.installEventFilter(Watch(application))
    return application

launch.start_qt = start_qt
launch.main(sys.argv[1:])
"""

Row = tuple[str, str, str]


class Pulse:
    """The longest wait of a timer that wants to fire every 2 ms, and the most memory in use.

    The window's own work is the processor time of its thread, which other programs do not inflate.
    """

    def __init__(self) -> None:
        self.phase = ""
        self.stalls: dict[str, float] = {}
        self.work: dict[str, float] = {}
        self.memory, self._worked = 0, time.thread_time()
        self._process, self._last = psutil.Process(), time.perf_counter()
        self._timer = QTimer(timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._beat)
        self._timer.start(2)

    def stall(self, phase: str) -> str:
        return f"{1000 * self.stalls[phase]:.0f} ms (own work {1000 * self.work[phase]:.0f} ms)"

    def _beat(self) -> None:
        now, worked = time.perf_counter(), time.thread_time()
        self.work[self.phase] = max(self.work.get(self.phase, 0), worked - self._worked)
        self.stalls[self.phase] = max(self.stalls.get(self.phase, 0), now - self._last)
        self.memory = max(self.memory, self._process.memory_info().rss)
        self._last, self._worked = now, worked


def timed(act: Callable[[], object], done: Callable[[], object]) -> float:
    """Seconds from an action until its effect has been painted."""
    began = time.perf_counter()
    act()
    wait_until(done)
    let_paint()
    return time.perf_counter() - began


def drag_seconds(planner: Planner) -> tuple[np.ndarray, float]:
    """For each move, until its figures are painted; and from the last until they are refined."""
    figures, period = planner.workspace.figures, 0
    start = planner.plan.chart.lots[period]
    planner.grab_bar(period)
    # Each move is of one lot at least, or it would have nothing to answer.
    heights = round(0.95 * start) + max(start // 30, 1) * np.abs(np.arange(DRAG_MOVES) % 24 - 12)
    moves = [
        timed(lambda lots=lots: planner.move_bar(period, lots), lambda: figures.current)
        for lots in heights
    ]
    assert figures.dragging
    refining = timed(lambda: None, lambda: figures.refined)
    planner.drop_bar()
    return np.array(moves), refining


def cancel_seconds(planner: Planner, start: Callable[[], object], bar: JobBar) -> float:
    """From the click until the job's threads have ended."""
    start()
    wait_until(lambda: bar.bar.value() > 50)
    return timed(lambda: planner.click(bar.cancel_button), lambda: planner.workspace.jobs.idle)


def measure_launch(file: str) -> list[Row]:
    """The median of a few launches, each in a new process."""
    rows = []
    for what, arguments in (("the start page", []), ("the file's first step", [file])):
        times = []
        for _ in range(LAUNCHES):
            began = time.time()
            said = subprocess.check_output([sys.executable, "-c", _LAUNCH, *arguments], text=True)
            painted, work = map(float, said.split())
            times.append((painted - began, work))
        wait, work = np.median(times, axis=0)
        rows.append((f"Launch to {what}", f"{wait:.2f} s (own work {work:.2f} s)", "3 s"))
    return rows


def opened(project: Project) -> Window:
    window = Window(project)
    window.resize(SMALL_SCREEN)
    window.rehearse()
    window.show()
    let_paint()
    return window


def measure_products(project: Project) -> list[Row]:
    """A drag among several products."""
    planner = Planner(window := opened(project))
    planner.workspace.warm_up()
    if planner.document.model is None:
        planner.train()
    planner.settle()
    pulse = Pulse()
    planner.go(Step.PLAN)
    planner.settle()
    products, periods = project.study.mean_demand().shape
    size, rows = f"{products} products, {periods} periods", []
    for view in (project.study.products[0].name, "All products"):
        planner.choose(planner.plan.products.box, view)
        moves, _ = drag_seconds(planner)
        planner.settle()
        median, high = 1000 * np.percentile(moves, [50, 95])
        what = f"{size}: drag of {'all' if view == 'All products' else 'one'}"
        rows.append((f"{what}, median", f"{median:.0f} ms", "50 ms"))
        rows.append((f"{what}, 95th percentile", f"{high:.0f} ms", "50 ms"))
    window.workspace.jobs.close()
    return [*rows, (f"{size}: longest stall", pulse.stall(""), "100 ms")]


def measure(file: str, folder: Path) -> list[Row]:
    window = opened(open_project(file))
    planner, pulse = Planner(window), Pulse()
    workspace, document, click = planner.workspace, planner.document, planner.click
    cancels = {}

    def idle() -> bool:
        return workspace.jobs.idle

    pulse.phase = "preparing the engine"
    preparing = timed(workspace.warm_up, idle)

    pulse.phase = "training"
    planner.go(Step.TRAIN)
    cancels["training"] = cancel_seconds(planner, planner.training.start, planner.training.job_bar)
    training = timed(planner.training.start, idle)

    pulse.phase = "dragging"
    planner.go(Step.PLAN)
    planner.settle()
    moves, refining = drag_seconds(planner)

    pulse.phase = "searching"
    pane = planner.trade_offs
    planner.go(Step.TRADE_OFFS)
    planner.settle()
    first_front = timed(lambda: click(pane.search_button), lambda: pane.chart.front)
    last_front = first_front + timed(lambda: None, idle)
    click(pane.pick_button)

    pulse.phase = "confirming"
    planner.settle()
    cancels["confirming"] = cancel_seconds(planner, planner.plan.start, planner.plan.job_bar)
    confirming = timed(lambda: click(planner.plan.confirm_button), idle)

    pulse.phase = "saving and reopening"
    document.source = folder / "benchmark.fabplan"
    assert window.files.save() and window.files.open(str(document.source))
    planner.settle()

    pulse.phase = "searching"
    planner.go(Step.TRADE_OFFS)
    cancels["searching"] = cancel_seconds(planner, pane.start, pane.job_bar)
    window.files.save()
    workspace.training.start()
    wait_until(lambda: workspace.training.view)
    closing = timed(window.close, idle)

    median, high, worst = 1000 * np.percentile(moves, [50, 95, 100])
    return [
        ("Preparing the engine, in the background", f"{preparing:.1f} s", ""),
        ("Training", f"{training:.1f} s", "30 s"),
        ("Drag to painted figures: median", f"{median:.0f} ms", "33 ms"),
        ("Drag to painted figures: 95th percentile", f"{high:.0f} ms", "33 ms"),
        ("Drag to painted figures: worst", f"{worst:.0f} ms", ""),
        ("Mouse at rest to refined figures", f"{refining:.2f} s", ""),
        ("First front", f"{first_front:.2f} s", "1 s"),
        ("Final front", f"{last_front:.1f} s", "30 s"),
        ("Confirming by simulation", f"{confirming:.1f} s", ""),
        *((f"Cancel while {job}", f"{1000 * s:.0f} ms", "1 s") for job, s in cancels.items()),
        ("Closing while training", f"{1000 * closing:.0f} ms", ""),
        *((f"Longest stall while {phase}", pulse.stall(phase), "100 ms") for phase in pulse.stalls),
        ("Most memory", f"{pulse.memory / 1e6:.0f} MB", "1 GB"),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", nargs="?", default="reference-1")
    parser.add_argument(
        "--products", metavar="FILE", help="for the drag among several (default: a generated fab)"
    )
    parser.add_argument("--launch", action="store_true", help="measure the launch alone")
    options = parser.parse_args()
    if not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ[HOME] = folder
        place_settings()
        rows = measure_launch(options.file)
        if not options.launch:
            configure(QApplication([]))
            rows += measure(options.file, Path(folder))
            rows += measure_products(
                open_project(options.products) if options.products else Project(five_products())
            )
    print("| Window | Measured | Limit |\n|---|---|---|")
    for row in rows:
        print(f"| {' | '.join(row)} |")


if __name__ == "__main__":
    main()
