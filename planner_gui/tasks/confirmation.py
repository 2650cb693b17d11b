"""The chosen plan on the full simulation, beside the metamodel."""

from dataclasses import dataclass

from engine.compiled.streams import DEFAULT_SEED
from engine.des.model import Simulation
from engine.mcs.score import Outlook, Score
from engine.mcs.scorer import Scorer
from engine.progress import Progress
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.tasks.task import Task

_SLICES = 64
_KEPT = 16


@dataclass(frozen=True)
class Verdict:
    """Both on the same random numbers, so that little of their difference is chance."""

    simulated: Outlook
    predicted: Score | None


class Confirmation(Task):
    lane = "confirmation"
    seed = DEFAULT_SEED
    replications: int | None = None

    def __init__(self, document: Document, jobs: JobRunner) -> None:
        super().__init__(document, jobs)
        self._verdicts: list[tuple[object, Verdict]] = []

    @property
    def verdict(self) -> Verdict | None:
        """For the chosen plan as it stands."""
        basis = self._basis()
        return next((kept for made_for, kept in self._verdicts if made_for == basis), None)

    def start(self) -> None:
        study, model, lots = self._document.study, self._document.model, self._document.lots
        if lots is None:
            return
        seed, asked = self.seed, self.replications

        def work(progress: Progress) -> Verdict:
            simulation = Simulation()
            count = asked or _SLICES * simulation.slice_size(study)
            part = progress.part(0, 0.97, "Simulating")
            simulated = Scorer(study, simulation, seed=seed).outlook(lots, count, part)
            if model is None or Scorer(study, model).refusal(lots):
                return Verdict(simulated, None)
            part = progress.part(0.97, 1, "Comparing")
            scores = Scorer(study, model, seed=seed).scores([lots], count, progress=part)
            return Verdict(simulated, scores[0])

        self._run(work, self._done, simulates=True)

    def _basis(self) -> object:
        lots = self._document.lots
        return super()._basis(), None if lots is None else lots.tobytes()

    def _done(self, verdict: Verdict) -> None:
        self._verdicts = [(self._basis(), verdict), *self._verdicts[:_KEPT]]
        self.changed.emit()
