"""Spends the budget in rounds, each in the part of the ranges that the last left plausible."""

from dataclasses import dataclass

import numpy as np

from engine.compiled.streams import child_seed
from engine.progress import Progress
from engine.shopfloor.calibration.experiment import Design, run_experiment, whole_ranges
from engine.shopfloor.calibration.posterior import Inference, Posterior
from engine.shopfloor.calibration.result import Start
from engine.shopfloor.calibration.summaries import starts_empty
from engine.shopfloor.calibration.surfaces import Surfaces, fit_surfaces

MOST_ROUNDS = 4
_KEPT, _MARGIN = (0.002, 0.998), 0.2
# Another round must shrink the box to this share of its volume.
_WORTHWHILE = 0.4
_WALL, _AT_WALL = 0.04, 0.04


@dataclass(frozen=True, eq=False)
class Outcome:
    inference: Inference
    posterior: Posterior
    rounds: int
    empty: bool
    level_only: bool
    """No setting explains the whole series, so only its level was matched."""


def narrow_down(
    design: Design,
    blocks: np.ndarray,
    start: Start,
    most_rounds: int,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> Outcome:
    box, level_only = whole_ranges(len(design.parameters)), False
    models: list[Surfaces] = []
    while True:
        done, stage = len(models), "Looking closer" if models else "Simulating the ranges"
        # Most calibrations end early, so each round takes half of what is left of the bar.
        part = progress.part(1 - 0.5**done, 1 - 0.5 ** (done + 1) * (done + 1 < most_rounds), stage)
        own_seed = child_seed(seed, done)
        experiment = run_experiment(design, box, own_seed, threads, part.part(0, 0.85))
        empty = start == "empty" or (start == "auto" and starts_empty(blocks[0], experiment.series))
        models.append(fit_surfaces(experiment, empty, part))
        inference = Inference(models[-1], own_seed, part, level_only)
        posterior = inference.posterior(blocks)
        hemmed_in = _at_walls(posterior.draws, box).any() and len(models) < most_rounds
        if not (posterior.explained or level_only or hemmed_in):
            # What narrowed the box so far cannot be trusted, so start again from the whole.
            inference, level_only = Inference(models[0], own_seed, part, level_only=True), True
            posterior = inference.posterior(blocks)
        following = _next_box(posterior.draws, inference.model.box, design.points)
        if following is None or len(models) == most_rounds:
            return Outcome(inference, posterior, len(models), empty, level_only)
        box = following


def _at_walls(draws: np.ndarray, box: np.ndarray) -> np.ndarray:
    """By (low or high, parameter): whether the box, and not a range, cuts the posterior off."""
    near = np.abs(draws[:, None] - box) < _WALL * (box[1] - box[0])
    return (near.mean(axis=0) > _AT_WALL) & (box > 0) & (box < 1)


def _next_box(draws: np.ndarray, box: np.ndarray, points: int) -> np.ndarray | None:
    kept, walls = np.quantile(draws, _KEPT, axis=0), _at_walls(draws, box)
    width = box[1] - box[0]
    # The metamodel knows nothing finer than the design's spacing.
    margin = np.maximum(_MARGIN * (kept[1] - kept[0]), width / points)
    following = np.clip(kept + [[-1], [1]] * np.where(walls, width, margin), 0, 1)
    shrinks = np.prod((following[1] - following[0]) / width) <= _WORTHWHILE
    return following if shrinks or walls.any() else None
