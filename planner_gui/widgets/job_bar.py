"""A task's progress, its time left and its Cancel button."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from planner_gui.jobs import Status
from planner_gui.tasks.task import Task
from planner_gui.widgets.basics import Text, button, column, holder, row
from planner_gui.wording import localised, time_left

_SILENCE_MILLISECONDS = 5_000


class JobBar(QWidget):
    """Takes no room while there is nothing to say."""

    def __init__(self, task: Task) -> None:
        super().__init__()
        self._task = task
        self.bar = QProgressBar(textVisible=False, maximum=1000)
        self.stage, self.failure = Text(role="muted"), Text(role="fault", wrap=True)
        self.stage.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.cancel_button = button("Cancel", task.cancel)
        progress = column(self.stage, self.bar)
        progress.setSpacing(3)
        self._running = holder(row((progress, 1), self.cancel_button))
        self.setLayout(column(self._running, self.failure))
        self.hide()
        self.silence = QTimer(self, interval=_SILENCE_MILLISECONDS, singleShot=True)
        self.silence.timeout.connect(self._withdraw_time_left)
        task.advanced.connect(self._refresh)

    def _refresh(self) -> None:
        status, failure = self._task.status, self._task.failure
        self.setVisible(bool(status or failure))
        self._running.setVisible(status is not None)
        self.failure.say(failure)
        self.silence.stop()
        if status:
            self.silence.start()
            left = "" if status.seconds_left is None else time_left(status.seconds_left)
            self._name_stage(status, left)
            # Left to itself, the bar repaints the window at once, in whatever state that is.
            self.bar.setUpdatesEnabled(False)
            self.bar.setValue(round(1000 * status.fraction))
            self.bar.setUpdatesEnabled(True)

    def _withdraw_time_left(self) -> None:
        """A kernel that is compiling reports nothing, and a time that stands still looks hung."""
        if (status := self._task.status) and status.seconds_left is not None:
            self._name_stage(status, "still working" if status.stage else "")

    def _name_stage(self, status: Status, remark: str) -> None:
        self.stage.setText(f"{localised(status.stage) or 'Working'}… {remark}".rstrip())
