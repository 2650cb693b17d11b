"""One run of the simulation, boiled down to moments."""

import numpy as np

from engine.compiled.threads import map_in_order, slices
from engine.des.model import Simulation
from engine.metamodel.design import Run
from engine.metamodel.moments.characteristics import MOST_ORDER, Characteristics, ProductSums
from engine.progress import Progress

_KEPT_REPLICATIONS = 500


class Experiment:
    """Replications of one run from an empty fab. More can be added at any time."""

    def __init__(self, run: Run, seed: int, threads: int | None) -> None:
        self.run, self._seed, self._threads = run, seed, threads
        self._sums = ProductSums(run.study.horizon.steps, MOST_ORDER)
        self.period_ends = np.empty((2, run.study.horizon.periods, 0))
        """WIP and output in each period's last step, for the first replications."""

    @property
    def replications(self) -> int:
        return self._sums.count

    def characteristics(self) -> Characteristics:
        return self._sums.characteristics()

    def extend_to(self, replications: int, progress: Progress) -> None:
        study, simulation = self.run.study, Simulation()
        each = study.horizon.steps_per_period

        def work(part: range) -> np.ndarray:
            paths = simulation.sampler(study, self._seed, part)(self.run.releases, progress)
            return np.array(paths)[:, :, 0, : len(part)]

        parts = slices(range(self.replications, replications), simulation.slice_size(study))
        for lots in map_in_order(work, parts, self._threads, progress):
            self._sums.add(*lots)
            if self.period_ends.shape[2] < _KEPT_REPLICATIONS:
                ends = lots[:, each - 1 :: each]
                self.period_ends = np.concatenate([self.period_ends, ends], axis=2)
