"""Takes one action in each turn of the event loop, be it the window's loop or a dialog's."""

import faulthandler
import sys
import threading
import time
import traceback
from collections import deque
from collections.abc import Callable
from random import Random
from typing import TextIO

from PySide6.QtCore import QEventLoop, QObject, QThread, QTimer, QUrl, Slot
from PySide6.QtGui import QDesktopServices
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from benchmarks.walk.alarms import alarms
from benchmarks.walk.audit import Audit
from benchmarks.walk.census import Census
from benchmarks.walk.desk import Desk
from benchmarks.walk.hand import Hand
from benchmarks.walk.whims import Whims
from planner_gui.widgets.waiting import WaitingDialog
from planner_gui.window import SMALL_SCREEN, Window

_HANG_SECONDS = 300
_LAST_ACTIONS = 25
# How long the walker waits for a job that it has just started, and how often.
_PATIENCE_SECONDS = {0: 2, 0.3: 2, 2: 1}
_FRESH_START_EVERY = 125


class Walker(QObject):
    """The seed fixes each choice. Jobs end when they end, so two walks may part after a while.

    It quits and opens the window again only in the first quarter, so that this hides no leak.
    """

    def __init__(self, desk: Desk, seed: int, actions: int, log: TextIO) -> None:
        super().__init__()
        self.failures: list[str] = []
        self.most_failures = 1
        self.counts: list[Census] = []
        self.audit, self.done, self.windows = Audit(), 0, 0
        self._desk, self._seed, self._actions, self._log = desk, seed, actions, log
        self._random = Random(seed)
        self._hand = Hand(self._say)
        self._whims = Whims(desk, self._hand)
        self._said: deque[str] = deque(maxlen=_LAST_ACTIONS)
        self._under_way: list[tuple[QWidget, int]] = []
        """The surface and loop level of each action that waits for a dialog to close."""
        self._resting_until, self._fresh_start_at = 0.0, 0
        self._due: Callable[[], None] | None = None
        self._window: Window | None = None
        self._loop = QEventLoop()

    def walk(self) -> None:
        self._level = QThread.currentThread().loopLevel() + 1
        self._threads, self._running = set(threading.enumerate()), set(sys._current_frames())
        QDesktopServices.setUrlHandler("file", self, "ignore_url")
        self._feed_watchdog()
        try:
            with alarms(self._fail):
                self._come_back()
                self._loop.exec()
        finally:
            faulthandler.cancel_dump_traceback_later()
            QDesktopServices.unsetUrlHandler("file")

    @Slot(QUrl)
    def ignore_url(self, url: QUrl) -> None:
        """No other program is started."""

    @property
    def _is_over(self) -> bool:
        return self.done >= self._actions or len(self.failures) >= self.most_failures

    def _come_back(self) -> None:
        # A new timer each time: Qt never fires one whose handler has yet to return.
        QTimer.singleShot(2, self, self._turn)

    def _turn(self) -> None:
        self._come_back()
        popup, dialog = QApplication.activePopupWidget(), QApplication.activeModalWidget()
        surface, level = popup or dialog or self._window, QThread.currentThread().loopLevel()
        if self._under_way:
            then, outer = self._under_way[-1]
            takes_input = level > outer and surface not in (then, self._window)
        else:
            takes_input = level == self._level or surface is not self._window
        if not takes_input:
            return
        self._under_way.append((surface, level))
        try:
            self._take_turn(surface)
        except Exception:
            self._fail(traceback.format_exc())
        finally:
            self._under_way.pop()

    def _take_turn(self, surface: QWidget | None) -> None:
        window = self._window
        if window is None or not window.isVisible():
            self._open_anew()
            return
        is_busy = not window.workspace.jobs.idle
        if is_busy and time.monotonic() < self._resting_until:
            return
        if self._hand.holding and (surface is not window or self._is_over):
            self._hand.let_go()
        elif self._due:
            if not is_busy:
                due, self._due = self._due, None
                due()
        elif self._is_over or (self.done >= self._fresh_start_at and not self._hand.holding):
            self._start_afresh() if surface is window else self._dismiss(surface)
        else:
            self._act(window, surface)

    def _act(self, window: Window, surface: QWidget) -> None:
        if surface is not QApplication.activePopupWidget() and not surface.isActiveWindow():
            surface.activateWindow()  # offscreen, nothing else hands the keyboard over
            QApplication.processEvents()
            return
        self._feed_watchdog()
        if not self._hand.holding:
            self.audit.check(window)
            self.done += 1
        patience = self._random.choices([*_PATIENCE_SECONDS], [*_PATIENCE_SECONDS.values()])[0]
        patience *= window.workspace.jobs.idle
        random = Random(self._random.random())
        if isinstance(surface, WaitingDialog) and random.random() < 0.8:
            self._say("wait")
            patience = max(_PATIENCE_SECONDS)
        else:
            self._whims.act(random, window, surface, may_quit=4 * self.done < self._actions)
        self._resting_until = time.monotonic() + patience

    def _dismiss(self, surface: QWidget) -> None:
        discard = QMessageBox.StandardButton.Discard
        if isinstance(surface, QMessageBox) and surface.button(discard):
            surface.button(discard).click()
        else:
            surface.close()

    def _start_afresh(self) -> None:
        """Random edits soon leave a study that is of no use. Counts are taken in this one state."""
        window, self._fresh_start_at = self._window, self.done + _FRESH_START_EVERY
        self._say("start afresh")
        window.commit_typing()
        with window.files.watch.paused():
            self._desk.restore()
        window.workspace.document.load(self._desk.project)
        window.files.open(str(self._desk.first))
        window.banner.hide()
        self._due = self._count

    def _count(self) -> None:
        self.counts.append(Census.take(self.done))
        print(f"# {self.counts[-1]}", file=self._log, flush=True)
        if self._is_over:
            self._window.close()

    def _open_anew(self) -> None:
        if self._window:
            self._check_closed(self._window)
            self._window.deleteLater()
            self._window = None
        if self._is_over:
            self._loop.quit()
            return
        self._say("launch")
        self._window = window = Window()
        self.windows += 1
        window.protect_work()
        window.resize(SMALL_SCREEN)
        window.show()
        self._fresh_start_at, self._due = self.done, None

    def _check_closed(self, window: Window) -> None:
        # Python lists a QThread that has ended as a dummy thread, so those are found by their work.
        left = [t.name for t in set(threading.enumerate()) - self._threads if "Dummy" not in t.name]
        frames = sys._current_frames()
        left += [frames[at].f_code.co_name for at in frames.keys() - self._running]
        if left:
            self._fail(f"Threads outlive the window: {left}")

    def _feed_watchdog(self) -> None:
        faulthandler.dump_traceback_later(_HANG_SECONDS, exit=True, file=sys.__stderr__)

    def _say(self, what: str) -> None:
        step = self._window.step.value if self._window else ""
        self._said.append(line := f"{self.done} [{step}] {what}")
        print(f"{time.process_time():.2f} s: {line}", file=self._log, flush=True)

    def _fail(self, failure: str) -> None:
        self.failures.append("\n".join([*self._said, "", failure]))
        print(failure, file=self._log, flush=True)
