"""The chosen plan's figures: rough at once, refined when the mouse rests."""

import time
from collections.abc import Callable
from functools import cache

import numpy as np
from PySide6.QtCore import QTimer

from engine.errors import NoFigure
from engine.fab_model import FabModel
from engine.mcs.score import Outlook
from engine.mcs.scorer import Scorer
from engine.progress import Progress
from engine.study import Study
from engine.supply.shortage import shortages, supply_cautions
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task
from planner_gui.views import cycle_days

# Rough figures have as many slices as fit into a frame of the screen.
_FRAME_SECONDS = 0.016
_MOST_ROUGH_SLICES = 8
_REFINED_SLICES = 48
_REST_MILLISECONDS = 120
_KEPT = 64


def refined_replications(study: Study, model: FabModel) -> int:
    """Depends on the project alone, so that a reopened file shows the same figures."""
    return _REFINED_SLICES * model.slice_size(study)


class LiveFigures(Task):
    lane = "figures"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self.outlook: Outlook | None = None
        """Always of the current fab, demand and costs; of an earlier plan unless `current`."""
        self.refusal = ""
        """Why the metamodel has no figure for the plan, in place of an outlook."""
        self.refined = False
        self._scored: np.ndarray | None = None
        self._dragged: np.ndarray | None = None
        self._made_for = self._basis()
        self._rough_scorer: Callable[[], Scorer] | None = None
        self._rough_slices = 1
        self._refining: np.ndarray | None = None
        self._stored, self._earlier = document.lots, document.lots
        self._cycle_days: dict[bytes, np.ndarray] = {}
        self._rest = QTimer(self, singleShot=True, interval=_REST_MILLISECONDS)
        self._rest.timeout.connect(self.update)
        document.changed.connect(self._forget_outdated)

    @property
    def lots(self) -> np.ndarray | None:
        """The plan as it stands on screen, in mid-drag too."""
        return self._document.lots if self._dragged is None else self._dragged

    @property
    def dragging(self) -> bool:
        return self._dragged is not None

    @property
    def current(self) -> bool:
        return bool(self.outlook or self.refusal) and _same(self._scored, self.lots)

    @property
    def cautions(self) -> list[str]:
        """The outlook's, but for a shortage: that is flagged at once, and without a metamodel."""
        if self.outlook is None or self._scored is None:
            return []
        study = self._document.study_but_for_plans
        flagged = supply_cautions(shortages(study, self._scored)) if study.components else ()
        return [said for said in self.outlook.score.cautions if said not in flagged]

    @property
    def cycle_days(self) -> np.ndarray | None:
        if self.outlook is None or self._scored is None:
            return None
        return cycle_days(self._document.study, self.outlook, self._scored)

    @property
    def cycle_days_gained(self) -> np.ndarray | None:
        """Against the plan before this drag or edit. Only refined figures can be compared."""
        before = self._stored if self.dragging else self._earlier
        if before is None or not (self.current and self.refined) or _same(before, self.lots):
            return None
        then, now = self._cycle_days.get(before.tobytes()), self.cycle_days
        return None if then is None or now is None else now - then

    def drag(self, lots: np.ndarray | None) -> None:
        """Follow a plan that is not in the document yet; None ends that."""
        self._dragged = lots
        self._rest.start()
        self.update()

    def update(self) -> None:
        """Start whatever work brings the figures closer to the plan."""
        study, model, lots = self._document.study, self._document.model, self.lots
        if model is None or lots is None:
            return
        # A rough job is left to finish, or a mouse that never stops would never get an answer.
        if self.running and (self._refining is None or _same(self._refining, lots)):
            return
        if not self.current:
            self._score_roughly(study, model, lots)
        elif self.refined:
            self.cancel()
        elif not self._rest.isActive():
            self._refine(study, model, lots)

    def _score_roughly(self, study: Study, model: FabModel, lots: np.ndarray) -> None:
        if self._rough_scorer is None:
            self._rough_scorer = cache(lambda: Scorer(study, model, keep_draws=True))
        scorer, slices = self._rough_scorer, self._rough_slices

        def work(progress: Progress) -> tuple[Outlook, float] | str:
            began = time.perf_counter()
            try:
                outlook = scorer().outlook(lots, slices * model.slice_size(study), progress)
            except NoFigure as refusal:
                return str(refusal)
            return outlook, time.perf_counter() - began

        def done(result: tuple[Outlook, float] | str) -> None:
            if isinstance(result, str):
                self._show(None, lots, refined=True, refusal=result)
                return
            # The count holds still through a drag where it can, since changing it adds jitter.
            if result[1] > _FRAME_SECONDS:
                self._rough_slices = max(slices // 2, 1)
            elif result[1] < 0.45 * _FRAME_SECONDS:
                self._rough_slices = min(slices * 2, _MOST_ROUGH_SLICES)
            self._show(result[0], lots, refined=False)

        self._refining = None
        self._run(work, done, urgent=True)

    def _refine(self, study: Study, model: FabModel, lots: np.ndarray) -> None:
        def work(progress: Progress) -> Outlook:
            return Scorer(study, model).outlook(lots, refined_replications(study, model), progress)

        self._refining = lots
        self._run(work, lambda outlook: self._show(outlook, lots, refined=True))

    def _show(
        self, outlook: Outlook | None, lots: np.ndarray, refined: bool, refusal: str = ""
    ) -> None:
        self.outlook, self._scored, self.refined, self.refusal = outlook, lots, refined, refusal
        if outlook and refined:
            self._cycle_days.pop(lots.tobytes(), None)
            self._cycle_days[lots.tobytes()] = cycle_days(self._document.study, outlook, lots)
            if len(self._cycle_days) > _KEPT:
                del self._cycle_days[next(iter(self._cycle_days))]
        self.changed.emit()
        self.update()

    def _forget_outdated(self) -> None:
        self._dragged = None
        if not _same(self._stored, lots := self._document.lots):
            self._earlier, self._stored = self._stored, lots
        if self._made_for != self._basis() or self._document.lots is None:
            self._made_for = self._basis()
            self.outlook, self._rough_scorer, self._rough_slices = None, None, 1
            self.refusal = ""
            self._cycle_days.clear()
            self.cancel()


def _same(one: np.ndarray | None, other: np.ndarray | None) -> bool:
    return one is not None and other is not None and np.array_equal(one, other)
