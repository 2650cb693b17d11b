"""A job that the window waits for, since its result takes the place of the study."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtWidgets import QProgressBar, QWidget

from engine.progress import Progress
from planner_gui.jobs import PREPARING, JobRunner
from planner_gui.widgets.basics import Text
from planner_gui.widgets.dialogs import Dialog, complain

Result = TypeVar("Result")

_LANE = "awaited"


class WaitingDialog(Dialog):
    def __init__(self, parent: QWidget, jobs: JobRunner, doing: str) -> None:
        super().__init__(parent, "Fabplan")
        self._jobs, self._doing, self._stage = jobs, doing, Text(doing)
        bar = QProgressBar(textVisible=False, maximum=0)
        self.lay_out([self._stage, bar], [self.cancel_button], 380)
        jobs.changed.connect(self._follow)

    def _follow(self, lane: str) -> None:
        if lane != _LANE:
            return
        if status := self._jobs.status(_LANE):
            self._stage.setText(f"{PREPARING if status.stage == PREPARING else self._doing}…")
        else:
            self.accept()


def await_job(
    parent: QWidget, jobs: JobRunner, doing: str, failed: str, work: Callable[[], Result]
) -> Result | None:
    """None if the planner cancels, or if it fails, which is then said under `failed`."""
    return await_stoppable(parent, jobs, doing, failed, lambda _: work())


def await_stoppable(
    parent: QWidget, jobs: JobRunner, doing: str, failed: str, work: Callable[[Progress], Result]
) -> Result | None:
    """The same for work that watches its `Progress`, and so ends soon after a cancel."""

    def announced(progress: Progress) -> Result:
        progress.report(0)  # which ends any wait for the engine on screen
        return work(progress)

    results: list[Result] = []
    dialog = WaitingDialog(parent, jobs, doing)
    jobs.start(_LANE, announced, results.append)
    if jobs.status(_LANE):
        dialog.exec()
    dialog.deleteLater()
    failure = jobs.failure(_LANE)
    jobs.cancel(_LANE)
    if failure:
        complain(parent, failed, failure)
    return results[0] if results else None
