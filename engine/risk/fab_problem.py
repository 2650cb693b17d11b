"""A fab plan, frozen or revised, as a problem in two stages."""

import numpy as np

from engine.progress import Progress
from engine.risk.second_stage import SecondStage
from engine.risk.sketch import Sketched
from engine.risk.two_stage import Reached


class FabProblem:
    """Its first stage has been run already, and is shared between policies.

    The sketch of each path's later cost is moved from the second stage to the first. That leaves
    their sum as it is, and leaves kriging only what the sketch misses.
    """

    def __init__(
        self, stage: SecondStage, policy: int, sketched: Sketched, progress: Progress
    ) -> None:
        self._stage, self._policy, self._progress = stage, policy, progress
        self._sketched = sketched

    def first_stage(
        self, paths: int, seed: int, threads: int | None, progress: Progress
    ) -> Reached:
        """However many products there are, a state has these few coordinates."""
        first, sketched = self._stage.first, self._sketched
        coordinates = (
            sketched.cost,
            sketched.tail_cost - sketched.cost,
            sketched.late,
            sketched.added,
            first.states.wip.sum(axis=0),
        )
        costs = first.totals.cost + sketched.tail_cost
        return Reached(costs[:paths], np.column_stack(coordinates)[:paths])

    def second_stage(self, state: np.ndarray, path: int, runs: int, seed: int) -> np.ndarray:
        """From the path's whole state, not just its coordinates."""
        whole = self._stage.first.states.at(path)
        (totals,) = self._stage.run(whole, [self._policy], runs, seed, self._progress)
        return totals.cost - self._sketched.tail_cost[path]
