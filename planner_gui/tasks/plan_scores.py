"""The scores of all the planner's own plans, to set beside the front."""

from engine.mcs.score import Score
from engine.mcs.scorer import Scorer
from engine.progress import Progress
from planner_gui.tasks.figures import refined_replications
from planner_gui.tasks.task import Task


class PlanScores(Task):
    lane = "plan scores"
    _made_for: object = None
    _scores: tuple[Score, ...] = ()

    @property
    def scores(self) -> tuple[Score, ...]:
        """In the order of the study's plans; empty until they are current."""
        return self._scores if self._made_for == self._basis() else ()

    def update(self) -> None:
        study, model = self._document.study, self._document.model
        if model is None or not study.plans or self.scores or self.running:
            return

        def work(progress: Progress) -> list[Score]:
            count = refined_replications(study, model)
            return Scorer(study, model).scores(study.plans, count, progress=progress)

        self._run(work, self._done)

    def _basis(self) -> object:
        return super()._basis(), self._document.study.plans

    def _done(self, scores: list[Score]) -> None:
        self._made_for, self._scores = self._basis(), tuple(scores)
        self.changed.emit()
