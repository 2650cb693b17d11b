"""Mini-batch SPSA with common random numbers (Xie, Zhang and Ryzhov, Algorithm 1).

The paper's constant step suits one problem's units. Here a pilot chooses the step, gradients are
divided by their recent size, and the answer is an average of the later iterates.
"""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, Protocol

import numpy as np

from engine.errors import InputError
from engine.limits import MOST_BUDGET
from engine.progress import Progress

FEWEST_UPDATES = 10
# The pilot tries these multiples of the problem's scale as the distance to travel.
_REACHES = (0.4, 1.5, 6.0)
_PILOT_SHARE, _JUDGING_SHARE = 0.15, 0.2
# Shorter walks are ranked by the luck of their directions.
_FEWEST_PILOT_UPDATES = 4
# With no pilot, this many updates for each coordinate are enough to come back from overshooting.
_AMPLE_UPDATES, _BOLD_REACH = 8, 3.0
_PERTURBATION = 0.3
# The updates over which the gradient's size is judged: an eighth of the walk, within these limits.
_MEMORY_SHARE, _SHORTEST_MEMORY, _LONGEST_MEMORY = 1 / 8, 4, 33
_MOST_SLOPE = 4.0
_AVERAGING = 4


class Problem(Protocol):
    @property
    def scale(self) -> np.ndarray:
        """Shaped like a point: a change that matters, for each coordinate. 0 holds it still."""

    def project(self, point: np.ndarray) -> np.ndarray:
        """The nearest feasible point."""

    def costs(self, points: Sequence[np.ndarray], replications: range) -> np.ndarray:
        """Each point's mean cost on the same replications; infinite where there is no figure."""


class Checkpoint(NamedTuple):
    runs: int  # simulation runs so far, the pilot's included
    point: np.ndarray  # the answer, were the search to stop here


def check_budget(budget: int, batch: int, least_batches: int = 2 * FEWEST_UPDATES) -> None:
    for name, count in (("budget", budget), ("batch", batch)):
        if not isinstance(count, int | np.integer) or not 1 <= count <= MOST_BUDGET:
            raise InputError(f"the {name} must be from 1 to {MOST_BUDGET:,} runs, not {count}")
    if budget < least_batches * batch:
        raise InputError(
            f"a budget of {budget:,} runs is too small for batches of {batch:,}: give at least"
            f" {least_batches * batch:,}, or a smaller batch"
        )


def spsa(
    problem: Problem,
    start: np.ndarray,
    *,
    budget: int,
    batch: int,
    random: np.random.Generator,
    checkpoints: int = 1,
    progress: Progress | None = None,
) -> Iterator[Checkpoint]:
    """Minimise the expected cost in at most `budget` runs. The last checkpoint is the answer.

    An update costs two runs for each of `batch` replications, which no other update uses.
    """
    check_budget(budget, batch)
    descent = _Descent(problem, budget, batch, random, progress or Progress())
    point, reach = descent.pilot(problem.project(start))
    updates = (budget - descent.runs) // (2 * batch)
    shown = {math.ceil(updates * (mark + 1) / checkpoints) for mark in range(checkpoints)}
    for done, average in enumerate(descent.walk(point, reach, updates), start=1):
        if done in shown:
            yield Checkpoint(descent.runs, average)


def orthogonal_signs(size: int, random: np.random.Generator) -> Iterator[np.ndarray]:
    """Rows of one shuffled Hadamard matrix after another (Bhatnagar and others, 2003).

    Each is as random as the paper's, but over a matrix the coordinates' effects on each other's
    slopes cancel exactly, and not just on average.
    """
    order = 1 << (size - 1).bit_length()
    while True:
        columns, flips = random.permutation(order)[:size], random.integers(2, size=size)
        for row in random.permutation(order):
            yield 1 - 2 * ((np.bitwise_count(row & columns) + flips) % 2)


class _Descent:
    def __init__(
        self,
        problem: Problem,
        budget: int,
        batch: int,
        random: np.random.Generator,
        progress: Progress,
    ) -> None:
        self._problem, self._budget, self._batch = problem, budget, batch
        self._random, self._progress = random, progress
        self.runs = self._drawn = 0

    def pilot(self, start: np.ndarray) -> tuple[np.ndarray, float]:
        """Short walks of growing reach: the best one's end, and its reach."""
        each = _PILOT_SHARE * self._budget / len(_REACHES)
        updates = int(each * (1 - _JUDGING_SHARE)) // (2 * self._batch)
        if updates < _FEWEST_PILOT_UPDATES:
            ample = self._budget >= _AMPLE_UPDATES * 2 * self._batch * start.size
            return start, _BOLD_REACH if ample else _REACHES[len(_REACHES) // 2]
        ends = [list(self.walk(start, reach, updates))[-1] for reach in _REACHES]
        batches = max(int(each * _JUDGING_SHARE) // self._batch, 1)
        best = int(self._costs(ends, batches * self._batch).argmin())
        return ends[best], _REACHES[best]

    def walk(self, point: np.ndarray, reach: float, updates: int) -> Iterator[np.ndarray]:
        """After each update, an average of the iterates in which the later ones weigh most."""
        project, scale = self._problem.project, self._problem.scale
        average, square = point, 0.0
        memory = min(max(_MEMORY_SHARE * updates, _SHORTEST_MEMORY), _LONGEST_MEMORY)
        signs = orthogonal_signs(scale.size, self._random)
        for n in range(1, updates + 1):
            direction = scale * next(signs).reshape(scale.shape)
            offset = direction * _PERTURBATION / n ** (1 / 6)
            pair = [project(point + offset), project(point - offset)]
            above, below = self._costs(pair, self._batch).tolist()
            if math.isfinite(above + below):
                rise = (above - below) * n ** (1 / 6)
                square += (rise**2 - square) / min(n, memory)
                slope = min(max(rise / math.sqrt(square or 1), -_MOST_SLOPE), _MOST_SLOPE)
            elif above == below:
                # Neither has a figure, so go back towards where the walk has been.
                point, slope = (point + average) / 2, 0.0
            else:
                slope = math.copysign(1, above - below)
            step = reach / math.sqrt(updates) * (1 - (n - 1) / updates)
            point = project(point - step * slope * direction)
            average = average + (point - average) * (_AVERAGING + 1) / (_AVERAGING + n)
            yield average

    def _costs(self, points: Sequence[np.ndarray], count: int) -> np.ndarray:
        self._progress.report(self.runs / self._budget)
        self.runs += len(points) * count
        self._drawn += count
        return self._problem.costs(points, range(self._drawn - count, self._drawn))
