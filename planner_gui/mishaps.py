"""Errors that nobody foresaw: each is logged and said once, and the window carries on."""

import contextlib
import logging
import sys
import threading
import time
import traceback
from collections import Counter
from logging.handlers import RotatingFileHandler
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from planner_gui.folders import log_file

_LOG_BYTES, _OLD_LOGS = 2**20, 2
_MOST_REPEATS_LOGGED = 3
_QUIET_SECONDS = 60
_MOST_LETTERS = 300

_log = logging.getLogger("planner_gui")


def unexpected(error: BaseException) -> str:
    return (
        f"Something unexpected went wrong, but your work is safe: {repr(error)[:_MOST_LETTERS]}\n"
        f"The details are in the log, {log_file()}"
    )


class Mishaps(QObject):
    """Takes over Python's last resort for errors, on every thread, until `stop`."""

    happened = Signal(str)
    """With the message, on the window's thread, whether or not a box says it too."""
    _caught = Signal(str, bool)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._seen: Counter[object] = Counter()
        self._quiet_until = 0.0
        self._hooks = sys.excepthook, threading.excepthook
        self._handler: logging.Handler = logging.NullHandler()
        # Queued, because an error in the middle of a paint is no moment to open a box.
        self._caught.connect(self._tell, Qt.ConnectionType.QueuedConnection)

    def start(self) -> None:
        with contextlib.suppress(OSError):  # a folder that is read-only must not stop the window
            log_file().parent.mkdir(parents=True, exist_ok=True)
            self._handler = RotatingFileHandler(
                log_file(), maxBytes=_LOG_BYTES, backupCount=_OLD_LOGS, encoding="utf-8"
            )
            self._handler.setFormatter(logging.Formatter("%(asctime)s [%(process)d] %(message)s"))
            _log.addHandler(self._handler)
        self._hooks = sys.excepthook, threading.excepthook
        sys.excepthook = self._catch
        threading.excepthook = lambda it: self._catch(it.exc_type, it.exc_value, it.exc_traceback)

    def stop(self) -> None:
        if sys.excepthook == self._catch:
            sys.excepthook, threading.excepthook = self._hooks
        _log.removeHandler(self._handler)
        self._handler.close()

    def _catch(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        error = error or kind()
        place = kind, *((frame.f_code, line) for frame, line in [*traceback.walk_tb(trace)][-1:])
        self._seen[place] += 1
        # An error in a paint or a timer comes again and again.
        if self._seen[place] <= _MOST_REPEATS_LOGGED:
            _log.error("An unexpected error", exc_info=error)
        self._caught.emit(unexpected(error), self._seen[place] == 1)

    def _tell(self, message: str, is_new: bool) -> None:
        self.happened.emit(message)
        if not is_new or time.monotonic() < self._quiet_until:
            return
        self._quiet_until = float("inf")
        parent = QApplication.activeModalWidget() or self._window
        box = QMessageBox(QMessageBox.Icon.Warning, "Fabplan", message, parent=parent)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.destroyed.connect(self._keep_quiet)
        box.open()

    def _keep_quiet(self) -> None:
        self._quiet_until = time.monotonic() + _QUIET_SECONDS
