"""What every task has in common."""

from collections.abc import Callable
from typing import ClassVar, TypeVar

from PySide6.QtCore import QObject, Signal

from engine.progress import Progress
from planner_gui.cluster_setting import ClusterSetting
from planner_gui.document import Document
from planner_gui.jobs import JobRunner, Receiver, Status
from planner_gui.wording import localised

Result = TypeVar("Result")


class Task(QObject):
    """One lane of the job runner. Its job is cancelled once an edit has outdated it."""

    lane: ClassVar[str]
    changed = Signal()
    """There is a new result to show."""
    advanced = Signal()
    """The job started, made progress or ended."""

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document)
        self._document, self._jobs = document, jobs
        self._started_on: object = None
        jobs.changed.connect(self._relay)
        document.changed.connect(self._drop_outdated)
        document.replaced.connect(self.cancel)

    @property
    def status(self) -> Status | None:
        return self._jobs.status(self.lane)

    @property
    def running(self) -> bool:
        return self.status is not None

    @property
    def failure(self) -> str:
        return localised(self._jobs.failure(self.lane))

    def cancel(self) -> None:
        self._jobs.cancel(self.lane)

    def _basis(self) -> object:
        """Whatever the result depends on."""
        return self._document.score_hash, self._document.model

    def _run(
        self,
        work: Callable[[Progress], Result],
        on_done: Callable[[Result], None],
        on_partial: Receiver | None = None,
        *,
        urgent: bool = False,
        simulates: bool = False,
    ) -> None:
        if simulates:
            work = ClusterSetting.stored().applied_to(work)
        self._started_on = self._basis()
        self._jobs.start(self.lane, work, on_done, on_partial, urgent=urgent)

    def _drop_outdated(self) -> None:
        if self._started_on != self._basis():
            self.cancel()

    def _relay(self, lane: str) -> None:
        if lane == self.lane:
            self.advanced.emit()
