"""The seam between a model of the fab and everything that uses one."""

from collections.abc import Callable
from typing import NamedTuple, Protocol

import numpy as np

from engine.compiled.lanes import padded
from engine.progress import Progress
from engine.study import Study


class Paths(NamedTuple):
    """Lots by (time step, product, replication), as float32.

    The last axis is padded to whole vector lanes; columns past the slice's length mean nothing.
    """

    wip: np.ndarray  # in the fab at the step's end
    output: np.ndarray  # finished during the step

    @classmethod
    def zeros(cls, study: Study, replications: int) -> "Paths":
        shape = (study.horizon.steps, len(study.products), padded(replications))
        return cls(np.zeros(shape, np.float32), np.zeros(shape, np.float32))


Sampler = Callable[[np.ndarray, Progress], Paths]
"""Turns releases, by (product, period), into paths. Every plan meets the same random numbers."""


class FabModel(Protocol):
    @property
    def name(self) -> str:
        """What the command line calls it."""

    def slice_size(self, study: Study) -> int:
        """How many replications make a short piece of work for one thread."""

    def sampler(self, study: Study, seed: int, replications: range) -> Sampler:
        """Prepare a slice. Replication r depends only on the seed and on r."""

    def refusal(self, study: Study, releases: np.ndarray) -> str | None:
        """Why this model can give no figure for a plan, if it cannot."""

    def overreach(self, study: Study, releases: np.ndarray) -> float:
        """How far a plan lies outside what this model can be trusted with; 0 inside."""

    def cautions(self, study: Study, releases: np.ndarray) -> tuple[str, ...]:
        """Reasons, in a planner's words, to doubt this model's figures for a plan."""


class Exact:
    """For a `FabModel` that follows the fab's own rules, and so can be trusted with any plan."""

    def refusal(self, study: Study, releases: np.ndarray) -> str | None:
        return None

    def overreach(self, study: Study, releases: np.ndarray) -> float:
        return 0.0

    def cautions(self, study: Study, releases: np.ndarray) -> tuple[str, ...]:
        return ()
