"""Trains the flow metamodel."""

from collections.abc import Sequence

import numpy as np

from engine.compiled.streams import child_seed
from engine.des.layout import lay_out
from engine.metamodel.budget import affordable, events_of
from engine.metamodel.design import Run, fitting_runs
from engine.metamodel.flow.evidence import Evidence, Order, Outcome, gather
from engine.metamodel.flow.first_guess import first_guess
from engine.metamodel.flow.fitting import Fitting
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.flow.rehearsals import rehearsals
from engine.metamodel.report import Comparison, TrainingView, Validation
from engine.metamodel.trained_range import TrainedRange
from engine.progress import Progress
from engine.study import Study
from engine.study.closures import open_shares

_EVENTS, _MOST_REPLICATIONS = 60e6, 512
_REHEARSALS, _REHEARSAL_EVENTS, _MOST_REHEARSED = 64, 100e6, 64
# A fab is full-size from this many events a run. It gets these rehearsals in its two tries.
_FULL_SIZE_EVENTS, _FULL_SIZE_REHEARSALS = 7.5e6, (160, 40)
# How much WIP varies can be told only from several replications of one run.
_STEADY_REPLICATIONS = 8


def untrained(study: Study) -> FlowMetamodel:
    """The fluid network on the fab's own data, with nothing fitted."""
    releases = study.mean_demand()
    return FlowMetamodel(
        fab_hash=study.fab_hash(),
        seed=0,
        trained_range=TrainedRange.covering([(study, releases)]),
        validation=Validation(),
        parameters=first_guess(study, [Run("", study, releases)]),
    )


class FlowTrainer:
    """Each call of `improve` simulates new runs, and fits to all the runs so far."""

    efforts = (1, 3)
    covers_stops = True

    def __init__(self, study: Study, seed: int, threads: int | None) -> None:
        self._study, self._seed, self._threads = study, seed, threads
        self._evidence: list[Evidence] = []
        self._events = 0.0
        self.fitted: tuple[Comparison, ...] = ()

    def improve(self, effort: int, progress: Progress) -> FlowMetamodel:
        """A model that is not yet validated. More `effort` buys more runs and finer ticks."""
        simulating, fitting = progress.part(0, 0.6, "Simulating"), progress.part(0.6, 1, "Fitting")
        orders = self._orders(effort, simulating)
        self._events += sum(events_of(order.run) * order.replications for order in orders)
        for evidence in gather(orders, self._threads, simulating):
            self._evidence.append(evidence)
            if evidence.run.shapes:
                self.fitted += (evidence.simulated.sums.compared_with(None),)
                progress.publish(TrainingView(self.fitted))

        def show(evidence: Sequence[Evidence], replays: list[Outcome]) -> None:
            pairs = zip(evidence, replays, strict=True)
            self.fitted = tuple(
                e.simulated.sums.compared_with(model.sums) for e, model in pairs if e.run.shapes
            )
            progress.publish(TrainingView(self.fitted))

        runs = [each.run for each in self._evidence]
        guess = first_guess(self._study, runs, finer=effort > 1)
        parameters = Fitting(self._study, guess, self._evidence, self._threads, show).fit(fitting)
        return FlowMetamodel(
            fab_hash=self._study.fab_hash(),
            seed=self._seed,
            trained_range=TrainedRange.covering((run.study, run.releases) for run in runs),
            validation=Validation(events=self._events),
            parameters=parameters,
        )

    def _orders(self, effort: int, progress: Progress) -> list[Order]:
        study, seed = self._study, child_seed(self._seed, len(self._evidence))
        runs = fitting_runs(study, np.random.default_rng(seed))
        # A full-size fab affords one replication of each run, and spends a second try near demand.
        full_size = events_of(runs[-1]) > _FULL_SIZE_EVENTS
        if full_size and effort > 1:
            runs = []
        budget = effort * _EVENTS / max(sum(run.focus for run in runs), 1)
        counts = [
            affordable(
                run,
                budget * run.focus,
                effort * _MOST_REPLICATIONS,
                _STEADY_REPLICATIONS if run.steady else 1,
            )
            for run in runs
        ]
        # Poisson releases into a plain fab hide what the correction would mend.
        plain = lay_out(study).plain and not (study.snapshot or open_shares(study).min() < 1)
        hidden = plain and study.horizon.releases == "poisson"
        if effort > 1 or full_size or not hidden:
            count = _FULL_SIZE_REHEARSALS[effort > 1] if full_size else _REHEARSALS
            more = rehearsals(study, count, child_seed(seed, len(runs), 0), progress)
            budget = effort**2 * _REHEARSAL_EVENTS / len(more)
            counts += [affordable(run, budget, effort * _MOST_REHEARSED, 1) for run in more]
            runs += more
        return [
            Order(run, child_seed(seed, index), count)
            for index, (run, count) in enumerate(zip(runs, counts, strict=True))
        ]
