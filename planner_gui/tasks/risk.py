"""The chosen plan's bad cases, and what revising it is worth."""

from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from engine.compiled.streams import DEFAULT_SEED
from engine.progress import Progress
from engine.risk.result import DEFAULT_FILL_TARGET, DEFAULT_LEVEL, PlanRisk, Revision, prices_of
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.step_state import State
from planner_gui.tasks.task import Task

_KEPT = 32


@dataclass(frozen=True)
class Setup:
    """Keywords of the engine's `plan_risk`."""

    level: float = DEFAULT_LEVEL
    fill_target: float = DEFAULT_FILL_TARGET
    discount: float = 1.0
    replications: int | None = None
    seed: int = DEFAULT_SEED


class RiskAnalysis(Task):
    """Earlier results are kept, so that going back to a plan or a setting brings its own back."""

    lane = "risk"
    setup: Setup
    _results: list[tuple[object, PlanRisk]]
    """Each with its basis, the latest first."""

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._take_up_project()
        document.replaced.connect(self._note_replacement)
        document.changed.connect(self._follow_replacement)

    @property
    def result(self) -> PlanRisk | None:
        """For the chosen plan and the settings as they stand."""
        basis = self._basis()
        current = [result for made_for, result in self._results if made_for == basis]
        return next(filter(self._revision_of, current), current[0] if current else None)

    @property
    def revision(self) -> Revision | None:
        return self._revision_of(result) if (result := self.result) else None

    @property
    def revising(self) -> bool:
        return self.running and self._with_revision

    @property
    def obstacle(self) -> str:
        """Why no revision can be valued, if none can."""
        document = self._document
        if document.study.horizon.periods == 1:
            return "One period leaves nothing to revise. Lengthen the horizon in the Demand step."
        if document.model and document.model.name == "moments":
            return "This takes the flow metamodel. Choose Flow in the Train step."
        return ""

    @property
    def after_periods(self) -> int:
        periods = self._document.study.horizon.periods
        return max(min(self._after or periods // 4, periods - 1), 1)

    @property
    def state(self) -> tuple[State, str]:
        document, saved = self._document, self._document.finding(PlanRisk)
        if result := self.result:
            if result.cautions:
                return State.DOUBTED, "Figures in doubt"
            return State.DONE, "Revising valued" if self.revision else "Assessed"
        if saved is None:
            return State.WAITING, "Not assessed yet"
        if document.faults:
            return State.WAITING, "On hold"
        if saved.is_current(document.study):
            return State.WAITING, "Not for this plan"
        return State.STALE, "Out of date"

    def change(self, **parts: Any) -> None:
        self.setup = replace(self.setup, **parts)
        self._drop_outdated()
        self.changed.emit()

    def revise_after(self, periods: int) -> None:
        self._after = periods
        if self.revising:
            self.cancel()
        self.changed.emit()

    def update(self) -> None:
        """Work out the bad cases, unless they are known."""
        if result := self.result:
            self._save(result)
        elif not self.running:
            self._assess(None)

    def start(self) -> None:
        if not self.obstacle:
            self._assess(self.after_periods)

    def _assess(self, replan_after: int | None) -> None:
        document = self._document
        study, model, settings = document.study, document.model, asdict(self.setup)
        if model is None or document.lots is None:
            return
        plan = study.plans[document.plan_index]

        def work(progress: Progress) -> PlanRisk:
            from engine.risk.plan_risk import plan_risk

            return plan_risk(
                study, model, plan, replan_after=replan_after, progress=progress, **settings
            )

        self._with_revision = replan_after is not None
        done = partial(self._done, self._basis())
        self._run(work, done, done)

    def _basis(self) -> object:
        return self._basis_of(self._document.lots)

    def _basis_of(self, lots: np.ndarray | None) -> object:
        plan = None if lots is None else lots.tobytes()
        return super()._basis(), prices_of(self._document.study), plan, self.setup

    def _revision_of(self, result: PlanRisk) -> Revision | None:
        revision = result.revision
        return revision if revision and revision.after_periods == self.after_periods else None

    def _done(self, basis: object, result: PlanRisk) -> None:
        if result.revision or not self.result:
            self._results = [(basis, result), *self._results[:_KEPT]]
            self._save(result)
            self.changed.emit()

    def _save(self, result: PlanRisk) -> None:
        """A project holds one result. A glance at another plan must not oust a valued revision."""
        study, saved = self._document.study, self._document.finding(PlanRisk)
        valued = saved and saved.revision and any(saved.is_current(study, p) for p in study.plans)
        if result is not saved and (result.revision or not valued):
            self._document.keep(result)

    def _note_replacement(self) -> None:
        self._results, self._replaced = [], True

    def _follow_replacement(self) -> None:
        if self._replaced:
            self._take_up_project()

    def _take_up_project(self) -> None:
        """Its result, and the settings behind it."""
        self.setup, self._after = Setup(), 0
        self._results = []
        self._replaced = self._with_revision = False
        document = self._document
        if (saved := document.finding(PlanRisk)) is None:
            return
        self.setup = Setup(saved.level, saved.service.target, saved.discount, seed=saved.seed)
        self._after = saved.revision.after_periods if saved.revision else 0
        model = document.model
        if model and model.name == saved.model and saved.is_current(document.study):
            self._results = [(self._basis_of(np.array(saved.releases, float)), saved)]
