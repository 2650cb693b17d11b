"""The `fabplan` command."""

import argparse
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from planner_gui.display import DisplayError, start_qt

FIRST_EXAMPLE = "reference-1"
_FIRST_PAINT_MILLISECONDS = 30


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="fabplan", description="Plan a fab's releases.")
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a .fabplan project, a study in TOML, a workbook, or an example's name",
    )
    parser.add_argument(
        "--self-check",
        metavar="OUT.fabplan",
        type=Path,
        help="train, search and save the example in the window, report on it, and exit",
    )
    options = parser.parse_args(arguments)
    file = options.file
    try:
        application = start_qt()
    except DisplayError as error:
        print(error, file=sys.stderr)
        return 1

    # These need Qt's libraries, which are only now known to be there.
    from PySide6.QtCore import QTimer

    from planner_gui import habits
    from planner_gui.folders import place_settings
    from planner_gui.splash import show_splash

    place_settings()
    splash = show_splash()

    # And these take most of the time to launch. They leave no garbage worth looking for.
    gc.disable()
    from planner_gui.application import close_on_signals, configure
    from planner_gui.window import Window

    configure(application)
    window = Window()
    if options.self_check:
        from planner_gui.self_check import self_check

        window.show()
        splash.close()
        return self_check(window, FIRST_EXAMPLE, options.self_check)
    window.protect_work()
    close_on_signals(window)
    window.closed.connect(application.quit)
    habits.restore_geometry(window)
    window.start_page.setVisible(not file)  # or it would flash by
    window.show()
    splash.close()

    def begin() -> None:
        document, jobs = window.workspace.document, window.workspace.jobs
        # Reading the file may take a job. Those that its first pane starts await the engine.
        document.replaced.connect(jobs.hold)
        if file and not window.files.open(file):
            window.show_start()
        document.replaced.disconnect(jobs.hold)
        jobs.hold()
        window.offer_recovery()
        window.panes.prepare(window.workspace.warm_up)

    # From inside the event loop, or a close that came during the opening would end nothing.
    QTimer.singleShot(_FIRST_PAINT_MILLISECONDS, begin)
    return application.exec()
