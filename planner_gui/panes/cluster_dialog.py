"""The address of a Dask scheduler, and a test of it."""

from PySide6.QtWidgets import QCheckBox, QLineEdit, QWidget

from engine.des.cluster import checked_address
from engine.errors import InputError
from engine.progress import Progress
from planner_gui.cluster_setting import ClusterSetting
from planner_gui.jobs import CLUSTER_ADVICE, JobRunner
from planner_gui.widgets.basics import Text, button, row, tip
from planner_gui.widgets.dialogs import Dialog, complain
from planner_gui.wording import sentence

_LANE = "cluster test"
_MEANING = (
    "Training, confirming a plan and finishing a search can run their simulations on the workers"
    " of a Dask cluster. The figures are the same either way. Jobs that are running stay where"
    " they are."
)
_WARNING = (
    "Whoever can reach a Dask cluster can run programs on it, and on this computer. Use one only"
    " on a network that you trust."
)
_SOUND = "✓ The scheduler answers, and its workers run this version of Fabplan."


class ClusterDialog(Dialog):
    def __init__(self, parent: QWidget, jobs: JobRunner) -> None:
        super().__init__(parent, "Cluster")
        self._jobs, stored = jobs, ClusterSetting.stored()
        self.in_use = QCheckBox("Run simulations on a cluster")
        self.in_use.setChecked(stored.in_use)
        self.address = QLineEdit(stored.address, placeholderText="tcp://HOST:PORT")
        self.address.setObjectName("field")
        self.address.setAccessibleName("Scheduler's address")
        self.address.textEdited.connect(self._forget_test)
        self.test_button = button("Test", self._test)
        self.test_button.setToolTip(tip("Connects to the scheduler, and checks its workers."))
        self.outcome, self.error = Text(wrap=True), Text(role="fault", wrap=True)
        self.error.hide()
        self.save_button = button("Save", self._save, primary=True)
        line = row(Text("Scheduler's address"), (self.address, 1), self.test_button)
        meaning, warning = Text(_MEANING, wrap=True), Text(_WARNING, "caution", wrap=True)
        self.lay_out(
            [meaning, warning, self.in_use, line, self.outcome, self.error],
            [self.cancel_button, self.save_button],
        )
        jobs.changed.connect(self._follow)
        self.finished.connect(self._forget_test)

    def _checked_address(self) -> str | None:
        try:
            return checked_address(self.address.text())
        except InputError as error:
            self._say(error=sentence(str(error)))
            return None

    def _test(self) -> None:
        def nothing(progress: Progress) -> None:
            """Connecting is the whole test."""

        if address := self._checked_address():
            work = ClusterSetting(address, in_use=True).applied_to(nothing)
            self._jobs.start(_LANE, work, lambda _: self._say(_SOUND))

    def _follow(self, lane: str) -> None:
        if lane == _LANE and self._jobs.status(lane):
            self._say("Connecting…")
        elif lane == _LANE and (failure := self._jobs.failure(lane)):
            self._say(error=failure.removesuffix(CLUSTER_ADVICE))

    def _forget_test(self) -> None:
        self._jobs.cancel(_LANE)
        self._say()

    def _say(self, outcome: str = "", error: str = "") -> None:
        self.outcome.setText(outcome)
        self.outcome.setVisible(not error)
        self.error.say(error)
        self.fit_height()

    def _save(self) -> None:
        in_use = self.in_use.isChecked()
        address = self._checked_address() if in_use else self.address.text().strip()
        if address is None:
            return
        if not ClusterSetting(address, in_use).store():
            complain(self, "The setting could not be stored.", "It lasts until Fabplan closes.")
        self.accept()
