"""What training keeps of a run's paths."""

import numpy as np

from engine.fab_model import Paths
from engine.metamodel.design import Run
from engine.metamodel.report import Comparison, Trace

_MOST_POINTS = 120


class PathSums:
    """Running sums of the whole fab's WIP and output, for plotting."""

    def __init__(self, run: Run) -> None:
        self._run = run
        steps = run.study.horizon.steps
        self._ends = np.unique(np.linspace(0, steps, _MOST_POINTS + 1).round().astype(int))[1:]
        self._sums = np.zeros((3, len(self._ends)))
        self._count = 0

    def add(self, paths: Paths, replications: int) -> None:
        wip = paths.wip[self._ends - 1, :, :replications].sum(axis=1, dtype=float)
        output = paths.output[:, :, :replications].sum(axis=(1, 2), dtype=float).cumsum()
        self._sums += [wip.sum(axis=1), (wip * wip).sum(axis=1), output[self._ends - 1]]
        self._count += replications

    def trace(self) -> Trace:
        wip, squares, output = self._sums / self._count
        periods = np.diff(self._ends, prepend=0) / self._run.study.horizon.steps_per_period
        curves = (
            wip,
            np.sqrt(np.maximum(squares - wip**2, 0)),
            np.diff(output, prepend=0) / (periods * self._run.window),
        )
        mean, sd, rate = (curve.round(3).tolist() for curve in curves)
        return Trace(wip_mean=mean, wip_sd=sd, output=rate)

    def compared_with(self, predicted: "PathSums | None") -> Comparison:
        horizon = self._run.study.horizon
        return Comparison(
            name=self._run.name,
            days=(self._ends * horizon.period_days / horizon.steps_per_period).round(4).tolist(),
            load=self._run.loads()[(self._ends - 1) // horizon.steps_per_period].round(4).tolist(),
            simulated=self.trace(),
            predicted=predicted.trace() if predicted else None,
        )
