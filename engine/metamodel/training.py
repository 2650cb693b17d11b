"""Trains a metamodel on a study's fab: simulate, fit, check."""

import numpy as np

from engine.compiled.lanes import padded
from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.des.layout import lay_out
from engine.des.model import expected_events
from engine.des.releases import release_schedule
from engine.metamodel.design import Run, checking_runs, fitting_runs
from engine.metamodel.flow.evidence import Evidence, Outcome, gather
from engine.metamodel.flow.first_guess import first_guess
from engine.metamodel.flow.fitting import fit_flow
from engine.metamodel.flow.model import FlowMetamodel
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.report import Check, Comparison, TrainingView, Validation
from engine.metamodel.trained_range import TrainedRange
from engine.metamodel.validation import check_run
from engine.progress import Progress
from engine.study import Study

# Budgets are counted in events, not seconds, so that a seed gives one result on any machine.
_FITTING_EVENTS = 40e6
_CHECKING_EVENTS = 40e6
_DESIGN, _FITTING, _CHECKING = range(10, 13)


def train(
    study: Study,
    *,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Metamodel:
    """Learn the flow metamodel from the simulation. Publishes a `TrainingView` as it goes."""
    progress = progress or Progress()
    random = np.random.default_rng(child_seed(seed, _DESIGN))
    runs, layout = fitting_runs(study, random), lay_out(study)

    def events(run: Run) -> float:
        return expected_events(layout, release_schedule(run.study, run.releases)) + 1

    evidence: list[Evidence] = []
    fitted: tuple[Comparison, ...] = ()
    for index, run in enumerate(runs):
        count = padded(int(np.clip(_FITTING_EVENTS / len(runs) / events(run), 1, 512)))
        part = progress.part(0, 0.4, "Simulating").part(index / len(runs), (index + 1) / len(runs))
        evidence.append(
            gather(run, layout, child_seed(seed, _FITTING, index), count, threads, part)
        )
        fitted += (evidence[-1].simulated.sums.compared_with(None),)
        progress.publish(TrainingView(fitted))

    def show(replays: list[Outcome]) -> None:
        nonlocal fitted
        pairs = zip(evidence, replays, strict=True)
        fitted = tuple(e.simulated.sums.compared_with(replayed.sums) for e, replayed in pairs)
        progress.publish(TrainingView(fitted))

    fitting = progress.part(0.4, 0.6, "Fitting")
    model = FlowMetamodel(
        fab_hash=study.fab_hash(),
        seed=seed,
        trained_range=TrainedRange.covering((run.study, run.releases) for run in runs),
        validation=Validation(replications=0, checks=()),
        parameters=fit_flow(first_guess(study, runs), layout, evidence, threads, fitting, show),
    )

    unseen = checking_runs(study, random)
    count = padded(int(np.clip(_CHECKING_EVENTS / sum(map(events, unseen)), 1, 4096)))
    checks: list[Check] = []
    for index, run in enumerate(unseen):
        part = progress.part(0.6, 1, "Checking").part(
            index / len(unseen), (index + 1) / len(unseen)
        )
        checks.append(
            check_run(run, model, child_seed(seed, _CHECKING, index), count, threads, part)
        )
        progress.publish(TrainingView(fitted, tuple(check.comparison for check in checks)))
    return model.model_copy(
        update={"validation": Validation(replications=count, checks=tuple(checks))}
    )
