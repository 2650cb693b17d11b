"""Trains the flow metamodel."""

from collections.abc import Iterator

import numpy as np

from engine.compiled.streams import child_seed
from engine.des.layout import lay_out
from engine.metamodel.budget import affordable
from engine.metamodel.design import fitting_runs
from engine.metamodel.flow.evidence import Evidence, Outcome, gather
from engine.metamodel.flow.first_guess import first_guess
from engine.metamodel.flow.fitting import fit_flow
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.report import Comparison, TrainingView, Validation
from engine.metamodel.trained_range import TrainedRange
from engine.progress import Progress
from engine.study import Study

_EVENTS = 60e6
_MOST_REPLICATIONS = 512


class FlowTrainer:
    """Each call of `improve` simulates new runs, and fits to all the runs so far."""

    efforts = (1, 3)
    covers_stops = True

    def __init__(self, study: Study, seed: int, threads: int | None) -> None:
        self._study, self._seed, self._threads = study, seed, threads
        self._layout = lay_out(study)
        self._evidence: list[Evidence] = []
        self.fitted: tuple[Comparison, ...] = ()

    def improve(self, effort: int, progress: Progress) -> FlowMetamodel:
        """A model that is not yet validated. More `effort` buys more runs and finer ticks."""
        for evidence in self._simulate(effort, progress.part(0, 0.45, "Simulating")):
            self._evidence.append(evidence)
            self.fitted += (evidence.simulated.sums.compared_with(None),)
            progress.publish(TrainingView(self.fitted))

        def show(replays: list[Outcome]) -> None:
            pairs = zip(self._evidence, replays, strict=True)
            self.fitted = tuple(e.simulated.sums.compared_with(model.sums) for e, model in pairs)
            progress.publish(TrainingView(self.fitted))

        runs, fitting = [each.run for each in self._evidence], progress.part(0.45, 1, "Fitting")
        guess = first_guess(self._study, runs, finer=effort > 1)
        return FlowMetamodel(
            fab_hash=self._study.fab_hash(),
            seed=self._seed,
            trained_range=TrainedRange.covering((run.study, run.releases) for run in runs),
            validation=Validation(),
            parameters=fit_flow(guess, self._layout, self._evidence, self._threads, fitting, show),
        )

    def _simulate(self, effort: int, progress: Progress) -> Iterator[Evidence]:
        seed = child_seed(self._seed, len(self._evidence))
        runs = fitting_runs(self._study, np.random.default_rng(seed))
        edges = np.cumsum([0, *(run.focus for run in runs)]) / sum(run.focus for run in runs)
        for index, run in enumerate(runs):
            start, end = edges[index : index + 2].tolist()
            count = affordable(run, effort * _EVENTS * (end - start), effort * _MOST_REPLICATIONS)
            part = progress.part(start, end)
            yield gather(run, self._layout, child_seed(seed, index), count, self._threads, part)
