"""Judges and refines the recursion on its multi-step error.

A fit of one step at a time is always handed the true state. A prediction has only its own, so
small biases add up or feed on themselves. Here each run is predicted whole, from the empty fab.
"""

from collections.abc import Sequence

import numpy as np

from engine.metamodel.moments.characteristics import Characteristics
from engine.metamodel.moments.recursion import Anchors, Recursion
from engine.metamodel.moments.variables import HELD, OUTPUT, SPREAD, STATE, WIP, Scales, spread_of
from engine.progress import Progress

_ROWS_PER_RUN = 150
_MOST_ROUNDS = 30
_LEAST_GAIN = 0.005
# Against mean WIP, on which cost and fill rate depend most.
_SPREAD_WEIGHT, _OUTPUT_WEIGHT = 0.5, 0.3


class Target:
    """One simulated run, as the recursion should reproduce it."""

    def __init__(self, moments: Characteristics, scales: Scales) -> None:
        self.moments = moments
        self.inputs = scales.inputs(moments.releases)
        self.states = np.zeros((len(self.inputs) + 1, STATE))
        self.states[1:, WIP], self.states[1:, OUTPUT] = moments.wip.mean, moments.output.mean
        self.states[1:, SPREAD] = spread_of(moments.wip.covariance[:, 0])
        self.stride = -(-len(self.inputs) // _ROWS_PER_RUN)
        # Errors count in units of the fab's own deviation at the time.
        wip = np.sqrt(moments.wip.covariance[:, 0]) + scales.spread / 2
        output = np.sqrt(moments.output.covariance[:, 0].mean()) + scales.rate / 10
        weights = np.empty((len(wip), STATE))
        weights[:, WIP], weights[:, SPREAD] = 1 / wip, _SPREAD_WEIGHT / wip
        weights[:, OUTPUT] = _OUTPUT_WEIGHT / output
        # Left free, a fit leans on the bounds of output, and then cannot be told from a bad one.
        weights[:, HELD] = 1 / output
        self.weights = weights[self.stride - 1 :: self.stride]

    def anchors(self, stretches: int) -> Anchors:
        """For predicting the run in so many stretches, each from its simulated start."""
        return Anchors(self.states, -(-len(self.inputs) // stretches))

    def misses(self, states: np.ndarray) -> np.ndarray:
        return ((states - self.states)[self.stride :: self.stride] * self.weights).ravel()


def multi_step_error(recursion: Recursion, targets: Sequence[Target], stretches: int = 1) -> float:
    """The root of the mean square of the weighted misses, by step."""
    misses = [each.misses(recursion.run(each.inputs, each.anchors(stretches))) for each in targets]
    return float(np.sqrt(STATE * np.mean(np.concatenate(misses) ** 2)))


def refine(
    recursion: Recursion,
    targets: Sequence[Target],
    ridge: float,
    progress: Progress,
    stretches: int = 1,
) -> Recursion:
    """Levenberg and Marquardt's method, on the squared error plus `ridge` x the coefficients'."""

    def loss(trial: Recursion) -> float:
        return multi_step_error(trial, targets, stretches) ** 2 + ridge * np.sum(
            trial.coefficients**2
        )

    identity, damping, best = np.eye(len(recursion.coefficients)), 1e-3, loss(recursion)
    for done in range(_MOST_ROUNDS):
        progress.report(done / _MOST_ROUNDS)
        curvature, gradient = _linearised(recursion, targets, stretches)
        curvature, gradient = (
            curvature + ridge * identity,
            gradient + ridge * recursion.coefficients,
        )
        if not np.isfinite(curvature).all():
            break
        size = np.trace(curvature) / max(len(identity), 1)
        while damping < 1e3:
            step = np.linalg.solve(curvature + damping * size * identity, gradient)
            trial = recursion._replace(coefficients=recursion.coefficients - step)
            if (reached := loss(trial)) < best:
                break
            damping *= 5
        else:
            break
        settled = reached > best * (1 - _LEAST_GAIN) and damping * size < 100 * ridge
        recursion, best, damping = trial, reached, max(damping / 10, 1e-14)
        if settled:
            break
    return recursion


def _linearised(
    recursion: Recursion, targets: Sequence[Target], stretches: int
) -> tuple[np.ndarray, np.ndarray]:
    count = len(recursion.coefficients)
    curvature, gradient = np.zeros((count, count)), np.zeros(count)
    # An unstable recursion's slopes overflow, which the caller sees.
    with np.errstate(over="ignore", invalid="ignore"):
        for target in targets:
            anchors = target.anchors(stretches)
            states = recursion.run(target.inputs, anchors)
            slopes = recursion.slopes(target.inputs, states, target.stride, anchors)
            rows = (slopes * target.weights[:, :, None]).reshape(target.weights.size, count)
            curvature += rows.T @ rows
            gradient += rows.T @ target.misses(states)
    steps = sum(len(target.weights) for target in targets)
    return curvature / steps, gradient / steps
