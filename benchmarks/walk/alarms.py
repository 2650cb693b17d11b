"""Everything that the window would otherwise survive in silence."""

import logging
import sys
import traceback
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from PySide6.QtCore import QtMsgType, qInstallMessageHandler

# The offscreen platform says the first of any window; QTest the second of a drag beyond it.
_HARMLESS = ("This plugin does not support", "Mouse event at")


class _Errors(logging.Handler):
    def __init__(self, ring: Callable[[str], None]) -> None:
        super().__init__(logging.ERROR)
        self._ring = ring

    def emit(self, record: logging.LogRecord) -> None:
        self._ring(self.format(record))


@contextmanager
def alarms(ring: Callable[[str], None]) -> Iterator[None]:
    """Calls `ring`, from any thread, with each logged error and each warning of Qt or Python.

    The window logs what reaches its excepthook, and what a job raises unforeseen.
    """

    def from_qt(kind: QtMsgType, _context: object, message: str) -> None:
        if kind != QtMsgType.QtDebugMsg and not message.startswith(_HARMLESS):
            ring(f"{''.join(traceback.format_stack(limit=6)[:-1])}Qt warned: {message}")

    def from_python(message: object, kind: type, file: str, line: int, *_: object) -> None:
        ring(f"{''.join(traceback.format_stack(limit=8)[:-2])}{kind.__name__}: {message}")

    def uncaught(_kind: type, error: BaseException | None, _trace: object) -> None:
        ring("".join(traceback.format_exception(error)))

    log, errors = logging.getLogger("planner_gui"), _Errors(ring)
    log.addHandler(errors)
    qt_handler = qInstallMessageHandler(from_qt)
    hooks = sys.excepthook, sys.unraisablehook
    sys.excepthook = uncaught  # for while no window is open
    sys.unraisablehook = lambda lost: uncaught(lost.exc_type, lost.exc_value, None)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = from_python
            yield
    finally:
        sys.excepthook, sys.unraisablehook = hooks
        qInstallMessageHandler(qt_handler)
        log.removeHandler(errors)
