"""Lets a slice run a plan from the first tick in which it differs from an earlier one."""

from typing import NamedTuple

import numpy as np

from engine.compiled.lanes import LANES
from engine.metamodel.flow.network import Network
from engine.metamodel.flow.starts import Prepared, ticks_alike

_NOTHING = np.empty((0, 0, LANES), np.float32)


class Resume(NamedTuple):
    """The arrays hold each group's history as a tick begins, by (group, row, lane)."""

    start: int = 0
    kept: np.ndarray = _NOTHING  # of that tick
    keep_at: int = -1
    new: np.ndarray = _NOTHING  # of that one, to be filled


class _Checkpoint(NamedTuple):
    plan: Prepared
    tick: int
    history: np.ndarray


class Checkpoints:
    """Of one slice on one network: the earliest that still holds, and the latest.

    The first is usually the end of the warm-up, and the second the period that is being dragged.
    Threads may share this, since a checkpoint never changes once it is kept.
    """

    def __init__(self, network: Network, groups: int) -> None:
        self._network, self._groups = network, groups
        self._last: Prepared | None = None
        self._kept: tuple[_Checkpoint, ...] = ()

    def resume(self, plan: Prepared) -> Resume:
        """The next plan is likely to part from this one where this one parts from the last."""
        resume, last = Resume(), self._last
        for each in self._holding(plan)[-1:]:
            resume = Resume(each.tick, each.history)
        if last and resume.start < (keep_at := ticks_alike(last, plan)) < plan.clock.ticks:
            rows = self._network.rows + (keep_at + 1) * len(self._network.routes)
            new = np.empty((self._groups, rows, LANES), np.float32)
            resume = resume._replace(keep_at=keep_at, new=new)
        return resume

    def keep(self, plan: Prepared, resume: Resume) -> None:
        """After the run."""
        self._last = plan
        if resume.new.size:
            self._kept = (*self._holding(plan)[:1], _Checkpoint(plan, resume.keep_at, resume.new))

    def _holding(self, plan: Prepared) -> list[_Checkpoint]:
        return [each for each in self._kept if ticks_alike(each.plan, plan) >= each.tick]
