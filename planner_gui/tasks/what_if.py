"""Comparing the study's scenarios."""

from typing import Any

from engine.planning.front import whole_lots
from engine.planning.what_if.result import BASE, Outcome, ScenarioComparison, Terms
from engine.progress import Progress
from engine.study import Scenario
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.step_state import State
from planner_gui.tasks.task import Task
from planner_gui.wording import counted


class WhatIf(Task):
    lane = "what if"

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._settings: dict[str, Any] = {}
        document.replaced.connect(self._settings.clear)

    @property
    def latest(self) -> ScenarioComparison | None:
        return self._document.finding(ScenarioComparison)

    @property
    def terms(self) -> Terms:
        """The chosen plan and the planner's settings, or else those of the project's comparison."""
        lots, before = self._document.lots, self.latest.base.terms if self.latest else Terms()
        releases = None if lots is None else whole_lots(lots)
        return before.model_copy(update={**self._settings, "releases": releases})

    @property
    def state(self) -> tuple[State, str]:
        scenarios = self._document.study.scenarios
        if not scenarios:
            return State.WAITING, "Optional"
        if self._document.faults:
            return State.WAITING, "On hold"
        if not self.latest:
            return State.WAITING, "Not compared yet"
        base, *outcomes = self.outcomes()
        if not (base and all(outcomes)):
            return State.STALE, "Out of date"
        return State.DONE, counted(len(scenarios), "scenario")

    def outcomes(self) -> list[Outcome | None]:
        """The base's and then each scenario's, where it is current."""
        study, found = self._document.study_but_for_plans, self.latest
        terms = self.terms if found else None
        return [found.outcome(study, s, terms) if found else None for s in (BASE, *study.scenarios)]

    def searched(self, scenario: Scenario) -> Outcome | None:
        """An outcome whose front and capacity are current, whatever the plan and the terms."""
        found = self.latest
        return found.searched(self._document.study_but_for_plans, scenario) if found else None

    def change(self, **settings: Any) -> None:
        self._settings.update(settings)
        self._drop_outdated()
        self.changed.emit()
        self._document.findings_changed.emit()  # which of them are current has changed

    def start(self) -> None:
        document = self._document
        if document.faults or not document.study.scenarios:
            return
        study, terms, earlier = document.study, self.terms, self.latest
        model = document.model_named("flow") or document.model_named("flow", current=False)
        settings = {key: value for key, value in terms if key != "releases"}
        settings |= {"plan": terms.releases, "front": document.front, "earlier": earlier}

        def work(progress: Progress) -> ScenarioComparison:
            from engine.planning.what_if.comparing import compare_scenarios

            return compare_scenarios(study, model, progress=progress, **settings)

        # Each scenario goes into the document as it ends, so cancelling keeps those.
        self._run(work, self._keep, self._keep, simulates=True)

    def _keep(self, found: ScenarioComparison) -> None:
        self._document.keep(found)
        if found.base.metamodel and not self._document.model:
            self._document.add_model(found.base.metamodel)
        self.changed.emit()

    def _basis(self) -> object:
        # What a run has found for a scenario that is edited meanwhile is merely stale.
        return self._document.score_hash, self.terms
