"""The scores of all the planner's own plans, to set beside the front."""

from engine.evaluation import evaluate
from engine.mcs.score import Score
from engine.progress import Progress
from planner_gui.tasks.figures import refined_replications
from planner_gui.tasks.task import Task


class PlanScores(Task):
    lane = "plan scores"
    _made_for: object = None
    _scores: tuple[Score | None, ...] = ()

    @property
    def scores(self) -> tuple[Score | None, ...]:
        """In the order of the study's plans; empty until they are current. None if refused."""
        return self._scores if self._made_for == self._basis() else ()

    def update(self) -> None:
        study, model = self._document.study, self._document.model
        if model is None or not study.plans or self.scores or self.running:
            return

        def work(progress: Progress) -> list[Score | None]:
            count = refined_replications(study, model)
            scores = evaluate(study, model, replications=count, progress=progress)
            return [scores.get(plan.name) for plan in study.plans]

        self._run(work, self._done)

    def _basis(self) -> object:
        return super()._basis(), self._document.study.plans

    def _done(self, scores: list[Score | None]) -> None:
        self._made_for, self._scores = self._basis(), tuple(scores)
        self.changed.emit()
