"""A decision in two stages, and its nested risk (Xie and Yi, equation 4).

The risk is CVaR[first stage's cost + CVaR[second stage's cost | state at the revision]].
"""

from dataclasses import dataclass
from numbers import Integral
from typing import Protocol

import numpy as np

from engine.errors import InputError
from engine.progress import Progress

DRAWS = 1_000  # of an estimate's error
_INTERVAL = (0.025, 0.975)
_MOST_PATHS, _MOST_RUNS = 1_000_000, 100_000
_FEW_IN_TAIL = 5


@dataclass(frozen=True, eq=False)
class Reached:
    costs: np.ndarray  # by path, up to the revision, discounted to time 0
    states: np.ndarray  # by (path, coordinate), in any units: physical state and belief


class TwoStageProblem(Protocol):
    def first_stage(
        self, paths: int, seed: int, threads: int | None, progress: Progress
    ) -> Reached:
        """Independent paths. It is called once, before any second stage."""

    def second_stage(self, state: np.ndarray, path: int, runs: int, seed: int) -> np.ndarray:
        """By independent run: the cost after the revision, discounted to time 0.

        `state` is always the one that first-stage `path` reached, so a problem may keep more about
        a path than its coordinates tell. Each call has a seed of its own, and several may run at
        once on threads.
        """


@dataclass(frozen=True, eq=False)
class NestedRisk:
    """`low` and `high` bound the estimate's error with 95% probability."""

    cvar: float
    draws: np.ndarray  # of the true figure
    path_errors: np.ndarray  # the part of each draw that is due to sampling the first stage
    totals: np.ndarray  # by path: its first-stage cost plus the inner CVaR of its state
    level: float
    points: int  # the states that the second stage was run from
    runs: int  # from each
    seed: int

    @property
    def low(self) -> float:
        return min(float(np.quantile(self.draws, _INTERVAL[0])), self.cvar)

    @property
    def high(self) -> float:
        return max(float(np.quantile(self.draws, _INTERVAL[1])), self.cvar)

    @property
    def cautions(self) -> list[str]:
        counts = {"first-stage paths": len(self.totals), "runs from each state": self.runs}
        return [
            f"Fewer than {_FEW_IN_TAIL} of the {count:,} {name} lie in the tail, so the figure may"
            " be biased and its interval too narrow."
            for name, count in counts.items()
            if count * (1 - self.level) < _FEW_IN_TAIL - 1e-6
        ]

    def excess_over(self, other: "NestedRisk") -> tuple[float, float, float]:
        """How much greater this risk is, with the low and high ends of a 95% interval.

        Both must have the same seed and paths, so that the first stage's error largely cancels.
        Their surfaces have design points of their own, and are taken to err independently.
        """
        if other is self:
            return 0.0, 0.0, 0.0
        unpaired = np.roll(other.draws - other.path_errors, 1) + other.path_errors
        low, high = np.quantile(self.draws - unpaired, _INTERVAL)
        excess = self.cvar - other.cvar
        return excess, min(float(low), excess), max(float(high), excess)


def check_budget(level: float, seed: int, paths: int, runs: int) -> None:
    if not 0 < level < 1:
        raise InputError(f"the level must lie between 0 and 1, such as 0.95, not {level}")
    if not isinstance(seed, Integral) or seed < 0:
        raise InputError(f"the seed must be a whole number, 0 or more, not {seed!r}")
    least = max(int(np.ceil(1 / (1 - level) - 1e-6)), 2)
    for name, count, most in (("paths", paths, _MOST_PATHS), ("runs", runs, _MOST_RUNS)):
        if not isinstance(count, Integral) or not least <= count <= most:
            raise InputError(
                f"at a level of {level:g} the number of {name} must be at least {least:,}, so that"
                f" one lies in the tail, and at most {most:,}, not {count}"
            )


def stage_seed(seed: int, slot: int) -> int:
    """The seed of an estimate's `slot`-th call of the second stage."""
    return int(np.random.SeedSequence([seed, 1, slot]).generate_state(1, np.uint64)[0] >> 2)
