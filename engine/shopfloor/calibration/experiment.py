"""The designed experiment on the simulation: the costly part of a calibration.

Points are shares of the parameters' ranges, from 0 to 1.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from engine.compiled.streams import child_seed
from engine.compiled.threads import map_in_order
from engine.progress import Progress
from engine.shopfloor.calibration.parameters import Parameter, with_values
from engine.shopfloor.calibration.runs import Runs
from engine.stats.hypercube import maximin_hypercube

_MOST_REPLICATIONS, _LEAST_REPLICATIONS = 48, 2
_MOST_HELD_OUT, _LEAST_HELD_OUT = 200, 8
_MOST_WINDOWS = 4
# Simulated cycle times that one round may keep in memory.
_MOST_VALUES = 20_000_000
# Below this many, a point's runs say little about their own spread.
_ENOUGH_REPLICATIONS = 6


@dataclass(frozen=True, eq=False)
class Design:
    runs: Runs
    parameters: Sequence[Parameter]
    points: int
    replications: int
    held_out: int

    @property
    def run_count(self) -> int:
        return self.points * self.replications + self.held_out

    @property
    def events(self) -> float:
        return self.run_count * self.runs.events

    @property
    def thin(self) -> bool:
        return self.replications < _ENOUGH_REPLICATIONS

    def values(self, points: np.ndarray) -> np.ndarray:
        low, high = np.array([(each.low, each.high) for each in self.parameters], float).T
        return low + points * (high - low)

    def simulate(
        self, points: np.ndarray, count: int, seed: int, threads: int | None, progress: Progress
    ) -> np.ndarray:
        """By (point, replication, 1 + window, lot). Each point has its own random numbers."""
        names, values = [each.name for each in self.parameters], self.values(points)

        def work(index: int) -> np.ndarray:
            study = with_values(self.runs.study, dict(zip(names, values[index], strict=True)))
            return self.runs.simulate(study, child_seed(seed, index), count, progress)

        return np.array(list(map_in_order(work, range(len(points)), threads, progress)))


@dataclass(frozen=True, eq=False)
class Experiment:
    box: np.ndarray  # by (low or high, parameter): the part of the ranges that it covers
    points: np.ndarray
    series: np.ndarray  # as `Design.simulate` gives them
    held_out_points: np.ndarray
    held_out_series: np.ndarray


def size_design(runs: Runs, parameters: Sequence[Parameter], events: float) -> Design:
    """The fullest design that the events pay for, or else the least that can be fitted."""
    count = len(parameters)
    most, least = 8 + 16 * count, 4 + 4 * count
    if events < most * _MOST_REPLICATIONS / 2 * runs.events:
        runs = runs.sharing_warm_ups(_MOST_WINDOWS)
    affordable = min(events / runs.events, _MOST_VALUES / (runs.length * (1 + runs.windows)))
    held_out = int(np.clip(affordable / 5, _LEAST_HELD_OUT, _MOST_HELD_OUT))
    points = int(np.clip((affordable - held_out) / _ENOUGH_REPLICATIONS, least, most))
    replications = np.clip(
        (affordable - held_out) / points, _LEAST_REPLICATIONS, _MOST_REPLICATIONS
    )
    return Design(runs, parameters, points, int(replications), held_out)


def whole_ranges(count: int) -> np.ndarray:
    return np.array([np.zeros(count), np.ones(count)])


def run_experiment(
    design: Design, box: np.ndarray, seed: int, threads: int | None, progress: Progress
) -> Experiment:
    generator, (low, high) = np.random.default_rng(child_seed(seed, 0)), box
    points = low + (high - low) * maximin_hypercube(design.points, len(low), generator)
    held_out = generator.uniform(low, high, (design.held_out, len(low)))
    share = 1 - design.held_out / design.run_count
    series = design.simulate(
        points, design.replications, child_seed(seed, 1), threads, progress.part(0, share)
    )
    checks = design.simulate(held_out, 1, child_seed(seed, 2), threads, progress.part(share, 1))
    return Experiment(box, points, series, held_out, checks)


def of_start(series: np.ndarray, empty: bool) -> np.ndarray:
    """Of simulated series, those from an empty fab or else those from a running one."""
    return series[..., :1, :] if empty else series[..., 1:, :]
