"""Trains a metamodel on a study's fab: simulate, fit, check."""

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed, child_seed
from engine.metamodel.design import checking_runs
from engine.metamodel.flow.training import FlowTrainer
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.report import Check, TrainingView, Validation
from engine.metamodel.validation import check_run
from engine.progress import Progress
from engine.study import Study

# Far from the labels that trainers use, so that no check meets the random numbers of a fit.
_CHECKING = 1 << 30


def train(
    study: Study,
    *,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Metamodel:
    """Learn the flow metamodel from the simulation. Publishes a `TrainingView` as it goes."""
    progress = progress or Progress()
    trainer = FlowTrainer(study, checked_seed(seed), threads)
    model = trainer.improve(1, progress.part(0, 0.8))

    checking, checking_seed = progress.part(0.8, 1, "Checking"), child_seed(seed, _CHECKING)
    runs = checking_runs(study, np.random.default_rng(checking_seed))
    checks: list[Check] = []
    for index, run in enumerate(runs):
        part = checking.part(index / len(runs), (index + 1) / len(runs))
        checks.append(check_run(run, model, child_seed(checking_seed, index), threads, part))
        progress.publish(TrainingView(trainer.fitted, tuple(each.comparison for each in checks)))
    return model.model_copy(update={"validation": Validation(checks=tuple(checks))})
