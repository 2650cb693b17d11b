"""Training the metamodel."""

from engine.compiled.streams import DEFAULT_SEED
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.report import TrainingView
from engine.metamodel.training import train
from planner_gui.tasks.task import Task


class Training(Task):
    lane = "training"
    seed = DEFAULT_SEED
    view: TrainingView | None = None
    """The runs so far, while training lasts."""

    def start(self) -> None:
        if self._document.faults:
            return
        study, seed, self.view = self._document.study, self.seed, None
        self._run(
            lambda progress: train(study, seed=seed, progress=progress), self._done, self._show
        )
        self.changed.emit()

    def cancel(self) -> None:
        self.view = None
        super().cancel()

    def _basis(self) -> object:
        return self._document.fab_hash

    def _show(self, view: TrainingView) -> None:
        self.view = view
        self.changed.emit()

    def _done(self, model: Metamodel) -> None:
        self.view = None
        self._document.add_model(model)
