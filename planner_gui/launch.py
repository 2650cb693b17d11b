"""The `fabplan` command."""

import argparse
import sys
from collections.abc import Sequence

from planner_gui.display import DisplayError, start_qt

FIRST_EXAMPLE = "reference-1"


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="fabplan", description="Plan a fab's releases.")
    parser.add_argument(
        "file",
        nargs="?",
        metavar="FILE",
        help="a .fabplan project, a study in TOML, or an example's name",
    )
    file = parser.parse_args(arguments).file
    try:
        application = start_qt()
    except DisplayError as error:
        print(error, file=sys.stderr)
        return 1

    # These need Qt's libraries, which are only now known to be there.
    from PySide6.QtCore import QTimer

    from engine.files.open import open_project
    from planner_gui.application import close_on_signals, configure
    from planner_gui.window import Window

    configure(application)
    window = Window(open_project(FIRST_EXAMPLE))
    close_on_signals(window)
    window.closed.connect(application.quit)
    window.rehearse()
    window.show()

    def begin() -> None:
        if file:
            window.files.open(file)
        window.workspace.warm_up()

    # From inside the event loop, or a close that came during the opening would end nothing.
    QTimer.singleShot(0, begin)
    return application.exec()
