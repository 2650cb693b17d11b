"""Training the metamodel."""

from engine.compiled.streams import DEFAULT_SEED
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.moments.training import unsuited
from engine.metamodel.report import TrainingView
from engine.metamodel.training import train
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task


class Training(Task):
    lane = "training"
    seed = DEFAULT_SEED
    view: TrainingView | None = None
    """The runs so far, while training lasts."""

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._wanted: str | None = None
        document.replaced.connect(self._forget_choice)

    @property
    def kind(self) -> str:
        """The kind of metamodel to train: the one in use, unless another is wanted."""
        model = self._document.latest_model
        return self._wanted or (model.name if model else "flow")

    @property
    def obstacle(self) -> str | None:
        """Why that kind cannot be trained on this study."""
        return unsuited(self._document.study) if self.kind == "moments" else None

    def choose(self, kind: str) -> None:
        """Put it in use if it is trained, and else make it the one to train."""
        self.cancel()
        self._wanted = None if self._document.model_named(kind) else kind
        self._document.use_model(kind)
        self.changed.emit()

    def start(self) -> None:
        if self._document.faults or self.obstacle:
            return
        study, seed, self.view = self._document.study, self.seed, None
        self._wanted = kind = self.kind
        self._run(
            lambda progress: train(study, metamodel=kind, seed=seed, progress=progress),
            self._done,
            self._show,
            simulates=True,
        )
        self.changed.emit()

    def cancel(self) -> None:
        self.view = None
        super().cancel()

    def _basis(self) -> object:
        step = self._document.study.horizon.step_minutes if self._wanted == "moments" else None
        return self._document.fab_hash, step

    def _forget_choice(self) -> None:
        self._wanted = None

    def _show(self, view: TrainingView) -> None:
        self.view = view
        self.changed.emit()

    def _done(self, model: Metamodel) -> None:
        self.view = self._wanted = None
        self._document.add_model(model)
