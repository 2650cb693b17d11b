"""From a first launch to an exported plan, by "What next": `python -m benchmarks.first_plan`.

Nothing is compiled beforehand, and every setting is the default. The planner never hesitates.
"""

import os
import tempfile
import time
from pathlib import Path


def walk(folder: Path, began: float) -> None:
    # Only now, since numba reads the place of its cache as it is imported.
    from PySide6.QtCore import Qt
    from PySide6.QtWidgets import QApplication

    from benchmarks.planner import Planner, let_paint, saving_as
    from planner_gui.application import configure
    from planner_gui.folders import place_settings
    from planner_gui.launch import FIRST_EXAMPLE
    from planner_gui.window import Window

    def done(what: str) -> None:
        planner.settle()
        wait, work = time.perf_counter() - began, time.process_time()
        print(f"| {what} | {wait:.0f} s | {work:.0f} s |", flush=True)

    QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    place_settings()
    configure(QApplication([]))
    planner = Planner(window := Window())
    window.protect_work()
    window.show()
    let_paint()
    print("| Done | Since launch | Processor time, all threads |\n|---|---|---|")
    planner.click(window.start_page.buttons[FIRST_EXAMPLE])
    window.rehearse()
    planner.workspace.warm_up()
    done("Opening the example, and compiling")
    with saving_as(folder / "plan.xlsx"):
        for _ in range(4):
            action = window.sidebar.next_button.text()
            planner.click(window.sidebar.next_button)
            done(action)
    window.workspace.jobs.close()


def main() -> None:
    began = time.perf_counter()
    if not os.environ.get("DISPLAY") and not os.environ.get("WAYLAND_DISPLAY"):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(FABPLAN_HOME=folder, NUMBA_CACHE_DIR=str(Path(folder, "compiled")))
        walk(Path(folder), began)


if __name__ == "__main__":
    main()
