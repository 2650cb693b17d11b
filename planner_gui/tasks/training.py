"""Training the metamodel."""

from collections.abc import Callable

from engine.compiled.streams import DEFAULT_SEED
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.moments.training import unsuited
from engine.metamodel.report import TrainingView
from engine.metamodel.training import train
from engine.metamodel.update import update_metamodel
from engine.progress import Progress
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

    @property
    def updatable(self) -> FlowMetamodel | None:
        """The flow metamodel from before an edit of the fab, if that kind is the one to train."""
        if self._document.faults or self.kind != "flow" or self._document.model_named("flow"):
            return None
        stale = self._document.model_named("flow", current=False)
        return stale if isinstance(stale, FlowMetamodel) else None

    def choose(self, kind: str) -> None:
        """Put it in use if it is trained, and else make it the one to train."""
        self.cancel()
        self._wanted = None if self._document.model_named(kind) else kind
        self._document.use_model(kind)
        self.changed.emit()

    def start(self) -> None:
        if self._document.faults or self.obstacle:
            return
        study, seed, kind = self._document.study, self.seed, self.kind
        self._begin(lambda progress: train(study, metamodel=kind, seed=seed, progress=progress))

    def update_or_start(self) -> None:
        """The quickest way to a current metamodel."""
        study, seed = self._document.study, self.seed
        if stale := self.updatable:
            self._begin(
                lambda progress: update_metamodel(study, stale, seed=seed, progress=progress)
            )
        else:
            self.start()

    def cancel(self) -> None:
        self.view = None
        super().cancel()

    def _basis(self) -> object:
        step = self._document.study.horizon.step_minutes if self._wanted == "moments" else None
        return self._document.fab_hash, step

    def _begin(self, work: Callable[[Progress], Metamodel]) -> None:
        self.view, self._wanted = None, self.kind
        self._run(work, self._done, self._show, simulates=True)
        self.changed.emit()

    def _forget_choice(self) -> None:
        self._wanted = None

    def _show(self, view: TrainingView) -> None:
        self.view = view
        self.changed.emit()

    def _done(self, model: Metamodel) -> None:
        self.view = self._wanted = None
        self._document.add_model(model)
