"""The one job runner: all of the window's threads start and end here."""

import contextlib
import logging
import os
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QEventLoop, QObject, QThread, Signal

from engine.des.cluster_error import ClusterError
from engine.errors import Cancelled, InputError
from engine.progress import Progress
from planner_gui.mishaps import unexpected
from planner_gui.right_of_way import Heartbeat, YieldingProgress
from planner_gui.wording import sentence

Result = TypeVar("Result")
Receiver = Callable[[Any], None]

PREPARING = "Preparing the engine"
CLUSTER_ADVICE = " To change the cluster or to work without it, see Settings > Cluster."
_REPORT_SECONDS = 0.1
_NICENESS = 5
_RESTART = 0.2
# Qt takes the system's default, which on macOS is 512 kB: too little for LLVM and for OpenBLAS.
_STACK_BYTES = 16 * 2**20

_log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Status:
    fraction: float
    stage: str
    seconds_left: float | None = None


class Pace:
    """The time left, from the pace so far. Progress that starts again is timed afresh."""

    def __init__(self, now: float) -> None:
        self._began, self._first, self._last = now, 0.0, 0.0

    def seconds_left(self, fraction: float, now: float) -> float | None:
        if fraction < self._last - _RESTART:
            self._began, self._first = now, fraction
        self._last = fraction
        spent, done = now - self._began, fraction - self._first
        return spent * (1 - fraction) / done if done > 0.02 and spent > 0.3 else None


class _Job(QThread):
    news = Signal(object)
    ended = Signal(object)

    def __init__(self, work: Callable[[Progress], Any], gate: threading.Event | None) -> None:
        super().__init__()
        self.setStackSize(_STACK_BYTES)
        self.progress = YieldingProgress(self._report, self._publish, lambda: self.must_wait())
        self.must_wait: Callable[[], bool] = lambda: False
        self.status = Status(0.0, PREPARING if gate and not gate.is_set() else "Starting")
        self.lane = ""
        self.urgent = True
        self.on_done: Receiver | None = None
        self.on_partial: Receiver | None = None
        self.partials: list[object] = []
        self.result: Any = None
        self.error: Exception | None = None
        self._work: Callable[[Progress], Any] | None = work
        self._gate = gate
        self._pace, self._reported = Pace(0.0), 0.0

    def run(self) -> None:
        if not self.urgent:
            self._give_way()
        try:
            while self._gate and not self._gate.wait(0.02):
                self.progress.check()
            self._reported = time.monotonic()
            self._pace = Pace(self._reported)
            assert self._work
            self.result = self._work(self.progress)
        except Exception as error:
            self.error = error
        except BaseException as error:  # such as a panic in a library that is written in Rust
            self.error = RuntimeError(repr(error))
            self.error.__cause__ = error
        self.ended.emit(self)

    def outcome(self) -> tuple[Any, Exception | None]:
        """Wait for the end, and let go of all that the job holds.

        It and its progress handle refer to each other, so it stays until the next full collection.
        """
        self.wait()
        outcome = self.result, self.error
        self.result = self.error = self._work = self.on_done = self.on_partial = None
        self.partials.clear()
        return outcome

    def _give_way(self) -> None:
        """A job may fill every core, and the window must still get its turn."""
        self.setPriority(QThread.Priority.LowPriority)
        # Linux ignores that, but has a niceness for each thread, which the engine's inherit.
        if sys.platform == "linux":
            with contextlib.suppress(OSError):
                os.nice(_NICENESS)

    def _report(self, fraction: float, stage: str) -> None:
        now = time.monotonic()
        self.status = Status(fraction, stage, self._pace.seconds_left(fraction, now))
        if now - self._reported >= _REPORT_SECONDS:
            self._reported = now
            self.news.emit(self)

    def _publish(self, partial: object) -> None:
        self.partials.append(partial)
        self.news.emit(self)


class JobRunner(QObject):
    """Runs one job at a time in each named lane. Receivers are called on the window's thread.

    A job that was cancelled or replaced winds down unseen: nothing more of it is delivered.
    """

    changed = Signal(str)
    """A lane's job started, advanced or ended."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._lanes: dict[str, _Job] = {}
        self._alive: set[_Job] = set()  # Qt aborts if a running thread is dropped
        self._failures: dict[str, str] = {}
        self._ready = threading.Event()
        self._ready.set()
        self._closed = False
        self._heartbeat = Heartbeat(self)

    @property
    def idle(self) -> bool:
        return not self._alive

    def status(self, lane: str) -> Status | None:
        """None unless a job is running in the lane."""
        job = self._lanes.get(lane)
        return job.status if job else None

    def failure(self, lane: str) -> str:
        return self._failures.get(lane, "")

    def start(
        self,
        lane: str,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], None],
        on_partial: Receiver | None = None,
        *,
        urgent: bool = False,
    ) -> None:
        """An `urgent` job is one that the planner's hand waits for: it keeps full priority."""
        job = _Job(work, self._ready)
        job.urgent = urgent
        if not urgent:
            job.must_wait = self._heartbeat.window_is_busy
            self._heartbeat.keep_going()
        self._launch(lane, job, on_done, on_partial)

    def start_at_once(
        self, lane: str, work: Callable[[Progress], Result], on_done: Callable[[Result], None]
    ) -> None:
        """For a job that imports nothing, and so need not wait until the engine is prepared."""
        self._launch(lane, _Job(work, None), on_done, None)

    def finish(self, lane: str) -> None:
        """Block until the lane's job has done its work. Its result is dropped."""
        if job := self._lanes.get(lane):
            job.wait()
        self.cancel(lane)

    def hold(self) -> None:
        """Jobs that start from now on wait for a `prepare` that is yet to come."""
        self._ready.clear()

    def prepare(
        self, lane: str, work: Callable[[Progress], Result], on_done: Callable[[Result], None]
    ) -> None:
        """Start a job that later ones wait for: two threads must not import the same package."""

        def work_then_release(progress: Progress) -> Result:
            try:
                return work(progress)
            finally:
                self._ready.set()

        self.hold()
        self._launch(lane, _Job(work_then_release, None), on_done, None)

    def wait_for(self, work: Callable[[], Result]) -> Result:
        """Run a short job to its end. Meanwhile the window paints, but takes no input."""
        job, loop = _Job(lambda _: work(), None), QEventLoop()
        job.finished.connect(loop.quit)
        job.start()
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        result, error = job.outcome()
        if error:
            raise error
        return result

    def cancel(self, lane: str) -> None:
        failure = self._failures.pop(lane, None)
        if job := self._lanes.pop(lane, None):
            job.progress.cancel()
        if job or failure:
            self.changed.emit(lane)

    def close(self) -> None:
        self._closed = True
        for lane in list(self._lanes):
            self.cancel(lane)
        for job in self._alive:
            job.wait()
        self._alive.clear()
        self._heartbeat.stop()

    def _launch(self, lane: str, job: _Job, on_done: Receiver, on_partial: Receiver | None) -> None:
        if self._closed:
            return
        if old := self._lanes.get(lane):
            old.progress.cancel()
        job.lane, job.on_done, job.on_partial = lane, on_done, on_partial
        job.news.connect(self._deliver_news)
        job.ended.connect(self._deliver_end)
        self._failures.pop(lane, None)
        self._lanes[lane] = job
        self._alive.add(job)
        job.start()
        self.changed.emit(lane)

    def _deliver_news(self, job: _Job) -> None:
        if self._lanes.get(job.lane) is not job:
            return
        # If the window has fallen behind, only the newest partial result is worth drawing.
        if waiting := len(job.partials):
            newest = job.partials[waiting - 1]
            del job.partials[:waiting]
            if job.on_partial:
                job.on_partial(newest)
        self.changed.emit(job.lane)

    def _deliver_end(self, job: _Job) -> None:
        on_done, (result, error) = job.on_done, job.outcome()
        self._alive.discard(job)
        if self.idle:
            self._heartbeat.stop()
        if self._lanes.get(job.lane) is not job:
            return
        del self._lanes[job.lane]
        try:
            if error is None and on_done:
                on_done(result)
            elif error and not isinstance(error, Cancelled):
                self._failures[job.lane] = explain(error)
        finally:  # or a receiver's error would leave a progress bar, or a dialog, waiting for ever
            self.changed.emit(job.lane)


def explain(error: Exception) -> str:
    if isinstance(error, ClusterError):
        return sentence(str(error)) + CLUSTER_ADVICE
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try a shorter horizon or a longer time step."
    _log.error("A job failed", exc_info=error)
    return unexpected(error)
