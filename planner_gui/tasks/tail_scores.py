"""Scores with a CVaR, to set other plans beside a front that was searched by it."""

from collections.abc import Sequence

import numpy as np

from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.score import Score
from engine.progress import Progress
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.figures import refined_replications
from planner_gui.tasks.task import Task

_TAIL_RUNS = 12


class TailScores(Task):
    lane = "tail scores"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._made_for: object = None
        self._asked: list[bytes] = []
        self._scores: dict[bytes, Score] = {}

    def scores(self, plans: Sequence[np.ndarray], level: float) -> list[Score | None]:
        """None for a plan that is refused, or not scored yet: `changed` then follows."""
        if self._made_for != (basis := (self._basis(), level)):
            self._made_for, self._asked, self._scores = basis, [], {}
        keys = [lots.tobytes() for lots in plans]
        if keys != self._asked:
            self._asked = keys
            self._score([lots for lots in plans if lots.tobytes() not in self._scores], level)
        return [self._scores.get(key) for key in keys]

    def cancel(self) -> None:
        self._asked = []
        super().cancel()

    def _score(self, plans: list[np.ndarray], level: float) -> None:
        study, model = self._document.study, self._document.model
        if model is None or not plans:
            return

        def work(progress: Progress) -> dict[bytes, Score]:
            scorer = SampleScorer(study, model)
            count = max(refined_replications(study, model), round(_TAIL_RUNS / (1 - level)))
            answered = [lots for lots in plans if scorer.refusal(lots) is None]
            scores = scorer.scores_with_cvar(answered, count, level, progress)
            return {lots.tobytes(): score for lots, score in zip(answered, scores, strict=True)}

        self._run(work, self._done)

    def _done(self, scores: dict[bytes, Score]) -> None:
        self._scores |= scores
        self.changed.emit()
