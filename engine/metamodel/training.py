"""Trains a metamodel on a study's fab: simulate, fit, check, and repeat if it is too far off."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed, child_seed
from engine.metamodel.design import checking_runs
from engine.metamodel.flow.training import FlowTrainer
from engine.metamodel.metamodel import Metamodel
from engine.metamodel.moments.training import MomentTrainer
from engine.metamodel.report import Comparison
from engine.metamodel.validation import check_on
from engine.progress import Progress
from engine.study import Study
from engine.study.positions import position_of

# Far from the labels that trainers use, so that no check meets the random numbers of a fit.
_CHECKING = 1 << 30


class Trainer(Protocol):
    @property
    def efforts(self) -> tuple[int, ...]:
        """The multiples of the usual simulation that are worth trying, in turn."""

    @property
    def covers_stops(self) -> bool:
        """Whether its models answer for plans that stop releasing, and so are checked on one."""

    @property
    def fitted(self) -> tuple[Comparison, ...]:
        """The runs that the latest model was fitted to."""

    def improve(self, effort: int, progress: Progress) -> Metamodel:
        """Simulate more, and give a model that is not yet validated."""


TRAINERS: dict[str, Callable[[Study, int, int | None], Trainer]] = {
    "flow": FlowTrainer,
    "moments": MomentTrainer,
}


def train(
    study: Study,
    *,
    metamodel: str = "flow",
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Metamodel:
    """Learn a metamodel from the simulation. Publishes a `TrainingView` as it goes.

    If its errors are above the limits, training simulates more and checks on new runs; progress
    then starts again from 0. A model that stays above them adds a caution to every score.
    """
    position_of("metamodel", metamodel, TRAINERS)
    progress = progress or Progress()
    trainer = TRAINERS[metamodel](study, checked_seed(seed), threads)
    checked: list[float] = []
    first_try = 0.0
    for attempt, effort in enumerate(trainer.efforts, start=1):
        part = progress.again(f"try {attempt}") if attempt > 1 else progress
        model = trainer.improve(effort, part.part(0, 0.7))
        checking = part.part(0.7, 1, "Checking")
        checking_seed = child_seed(seed, _CHECKING, attempt)
        runs = checking_runs(study, np.random.default_rng(checking_seed), trainer.covers_stops)
        validation = check_on(runs, model, checking_seed, threads, checking, trainer.fitted)
        checked.append(validation.events)
        first_try = first_try or validation.events + model.validation.events
        if validation.sound:
            break
    events = sum(checked) + model.validation.events
    facts = {"attempts": attempt, "events": events, "training_events": first_try}
    return model.model_copy(update={"validation": validation.model_copy(update=facts)})
