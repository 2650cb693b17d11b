"""The search for the front."""

from typing import Any

from engine.planning.search import search
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task


class Search(Task):
    lane = "search"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self.settings: dict[str, Any] = {}
        """Keywords of the engine's `search`."""

    def start(self) -> None:
        study, model, settings = self._document.study, self._document.model, dict(self.settings)
        if model is None:
            return
        # Each generation goes into the document, so cancelling keeps the front so far.
        keep = self._document.add_front
        self._run(
            lambda progress: search(study, model, progress=progress, **settings),
            keep,
            keep,
            simulates=bool(settings.get("confirm")),
        )
