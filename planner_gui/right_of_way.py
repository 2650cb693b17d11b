"""Background work stands still while the window is busy.

A repaint takes and drops the interpreter's lock hundreds of times. Priorities do not help with
that: each time, it would wait for whichever thread had picked the lock up.
"""

import time
from collections.abc import Callable

from PySide6.QtCore import QObject, Qt, QTimer

from engine.progress import Progress

_BEAT_MILLISECONDS = 4
_LATE_SECONDS = 0.007
# A window that is away for longer may itself be waiting for the job.
_PATIENCE_SECONDS = 0.15
_NAP_SECONDS = 0.003


class Heartbeat(QTimer):
    """Tells other threads how long the window has been away from its event loop."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent, interval=_BEAT_MILLISECONDS, timerType=Qt.TimerType.PreciseTimer)
        self._last = 0.0
        self.timeout.connect(self._beat)

    def keep_going(self) -> None:
        if not self.isActive():
            self._beat()
            self.start()

    def window_is_busy(self) -> bool:
        return _LATE_SECONDS < time.perf_counter() - self._last < _PATIENCE_SECONDS

    def _beat(self) -> None:
        self._last = time.perf_counter()


class YieldingProgress(Progress):
    """The engine checks for a cancel between short pieces of work, so that is where it waits."""

    def __init__(
        self,
        on_report: Callable[[float, str], None],
        on_partial: Callable[[object], None],
        must_wait: Callable[[], bool],
    ) -> None:
        super().__init__(on_report, on_partial)
        self._must_wait = must_wait

    def check(self) -> None:
        while self._must_wait() and not self.cancelled:
            time.sleep(_NAP_SECONDS)
        super().check()
