"""Starts Qt, or says what this machine lacks."""

import ctypes
import os
import re
import sys
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_WITHOUT_WINDOW = "Without a window, fabplan-cli does the same job: see fabplan-cli --help."
_DEBIAN_PACKAGES = (
    "libegl1 libgl1 libglib2.0-0 libdbus-1-3 libfontconfig1 fonts-dejavu-core libxkbcommon-x11-0"
    " libxcb-cursor0 libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxcb-xkb1"
)


class DisplayError(Exception):
    """The window cannot open. The message says why, and what to do."""


def start_qt() -> "QApplication":
    settings = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    if sys.platform == "linux" and not any(os.environ.get(name) for name in settings):
        raise DisplayError(
            "Fabplan's window needs a display, and neither DISPLAY nor WAYLAND_DISPLAY is set.\n"
            f"Run it from a desktop session, or connect with ssh -X.\n{_WITHOUT_WINDOW}"
        )
    try:
        from PySide6.QtCore import QtMsgType, qInstallMessageHandler

        from planner_gui.file_requests import Application
    except ImportError as error:
        raise DisplayError(_cannot_load(error)) from None

    said: list[str] = []

    def listen(kind: QtMsgType, _context: object, message: str) -> None:
        if kind == QtMsgType.QtFatalMsg:
            # Qt aborts as soon as this returns, so there is no way back to the caller.
            print(_cannot_connect(said), file=sys.stderr, flush=True)
            os._exit(1)
        said.append(message)

    qInstallMessageHandler(listen)
    application = Application(sys.argv[:1])
    qInstallMessageHandler(None)
    for message in said:
        print(message, file=sys.stderr)
    return application


def _cannot_load(error: Exception) -> str:
    if library := re.search(r"lib[\w.+-]+\.so[\d.]*(?=: cannot open)", str(error)):
        return (
            f"Fabplan's window needs the system library {library[0]}, which is missing.\n"
            f"On Debian or Ubuntu, this installs all that Qt needs:\n"
            f"  sudo apt install {_DEBIAN_PACKAGES}\n{_WITHOUT_WINDOW}"
        )
    return (
        f"Fabplan's window could not load Qt: {error}\n"
        f"Try: pip install --force-reinstall PySide6-Essentials\n{_WITHOUT_WINDOW}"
    )


def _cannot_connect(said: list[str]) -> str:
    """Qt blames xcb-cursor whatever went wrong, so the true cause is looked for here."""
    from PySide6.QtCore import QLibraryInfo

    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if sys.platform == "linux" and platform in ("", "xcb"):
        plugins = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.PluginsPath))
        try:
            ctypes.CDLL(str(plugins / "platforms" / "libqxcb.so"))
        except OSError as error:
            return _cannot_load(error)
        display = os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY", "")
        return (
            f'Fabplan\'s window could not connect to the display "{display}".\n'
            f"Run it from a desktop session, or connect with ssh -X.\n{_WITHOUT_WINDOW}"
        )
    advice = f'QT_QPA_PLATFORM is "{platform}"; try without it.' if platform else ""
    lines = ["Fabplan's window could not start. Qt said:", *said, advice, _WITHOUT_WINDOW]
    return "\n".join(filter(None, lines))
