"""Settings of the whole process that the window relies on."""

import ctypes
import gc
import signal
import sys

from PySide6.QtCore import QObject, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from planner_gui.appearance import apply_appearance

_SWITCH_SECONDS = 0.0002
_COLLECT_MILLISECONDS = 200
_ROUNDS_PER_FULL_COLLECTION = 150
_MOST_HEAPS_OPTION = -8  # M_ARENA_MAX


def configure(application: QApplication) -> None:
    application.setApplicationName("Fabplan")
    apply_appearance(application)
    # One repaint takes the interpreter's lock many times. At the default of 5 ms a turn, a job
    # that runs Python would freeze the window.
    sys.setswitchinterval(_SWITCH_SECONDS)
    _Collector(application)
    # glibc would give each job's thread a heap of its own, and never trim the end of one.
    if glibc := _glibc():
        glibc.mallopt(_MOST_HEAPS_OPTION, 1)


def close_on_signals(window: QWidget) -> None:
    """Ctrl+C in the terminal closes the window as its close button would."""
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))


def free_memory() -> None:
    """glibc keeps what a job has freed for the next one, until it is asked for it back."""
    gc.collect()
    if glibc := _glibc():
        glibc.malloc_trim(0)


def _glibc() -> ctypes.CDLL | None:
    libc = ctypes.CDLL(None) if sys.platform == "linux" else None
    return libc if hasattr(libc, "malloc_trim") else None


class _Collector(QObject):
    """Collects cycles on the window's thread: a Qt object finalised on another one can crash."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        gc.disable()
        gc.freeze()
        self._rounds = 0
        timer = QTimer(self, interval=_COLLECT_MILLISECONDS)
        timer.timeout.connect(self._collect)
        timer.start()

    def _collect(self) -> None:
        self._rounds += 1
        if self._rounds % _ROUNDS_PER_FULL_COLLECTION:
            gc.collect(1)
        else:
            free_memory()
