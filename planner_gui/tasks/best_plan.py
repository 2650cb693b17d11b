"""The search for the one plan of least total cost."""

from typing import Any

from engine.planning.best_plan_result import BestPlan
from engine.progress import Progress
from engine.risk.result import prices_of
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task


class BestPlanSearch(Task):
    lane = "best plan"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self.settings: dict[str, Any] = {}
        """Keywords of the engine's `best_plan`."""

    @property
    def latest(self) -> BestPlan | None:
        return self._document.finding(BestPlan)

    @property
    def result(self) -> BestPlan | None:
        """Only if it is current."""
        found, document = self.latest, self._document
        return found if found and not document.faults and found.is_current(document.study) else None

    def start(self) -> None:
        study, model, settings = self._document.study, self._document.model, dict(self.settings)
        if model is None:
            return

        def work(progress: Progress) -> BestPlan:
            from engine.planning.best_plan import best_plan

            return best_plan(study, model, progress=progress, **settings)

        # Each plan on the way goes into the document, so cancelling keeps the best so far.
        self._run(work, self._document.keep, self._document.keep)

    def _basis(self) -> object:
        return super()._basis(), prices_of(self._document.study)
