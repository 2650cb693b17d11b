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
        document.replaced.connect(self._forget_level)

    @property
    def cvar_level(self) -> float | None:
        """The planner's choice, or else that of the project's front. None is the expected cost."""
        front = self._document.latest_front
        return self.settings.get("cvar_level", front.cvar_level if front else None)

    def choose_level(self, level: float | None) -> None:
        self.settings["cvar_level"] = level
        self.changed.emit()

    def start(self) -> None:
        study, model = self._document.study, self._document.model
        settings = {**self.settings, "cvar_level": self.cvar_level}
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

    def _forget_level(self) -> None:
        self.settings.pop("cvar_level", None)
