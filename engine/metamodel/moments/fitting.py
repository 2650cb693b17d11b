"""Fits the difference equations to simulated moments."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from engine.metamodel.moments.analysis import FitStage
from engine.metamodel.moments.characteristics import Characteristics
from engine.metamodel.moments.elimination import eliminate
from engine.metamodel.moments.equations import DifferenceEquations, Polynomial, Reach
from engine.metamodel.moments.prediction import closing_variables
from engine.metamodel.moments.recursion import Recursion
from engine.metamodel.moments.refinement import Target, multi_step_error, refine
from engine.metamodel.moments.variables import (
    OUTPUT,
    SPREAD,
    YOUNG,
    Scales,
    candidate_terms,
    spread_of,
    terms_along,
    variables_along,
)
from engine.progress import Progress

_DEGREES = (2, 3)
# The higher degree, and each weaker penalty, must cut the held-out error by this share.
_WORTHWHILE = 0.03
_START_RIDGE, _FOLLOWER_RIDGE = 1e-4, 1e-6
# Refining starts on short stretches of each run, over which even a poor fit cannot run away.
_STRETCHES = (36, 6)
_RIDGES = (1e-3, 1e-4, 1e-5, 1e-6)
_HELD_OUT_EVERY = 4


class Fit(NamedTuple):
    equations: DifferenceEquations
    degree: int
    stages: tuple[FitStage, ...]


class _Candidate(NamedTuple):
    degree: int
    ridge: float
    recursion: Recursion
    held_out_error: float


def fit_equations(
    runs: Sequence[Characteristics],
    rate: float,
    raw_steps: float,
    orders: tuple[int, int],
    progress: Progress,
) -> Fit:
    """`orders` are those of WIP and output. A quarter of the runs choose the degree and penalty."""
    scales = _scales(runs, rate, raw_steps)
    targets = [Target(run, scales) for run in runs]
    # The runs with most WIP stay in the fit, since nothing is asked of a model beyond them.
    ranked = sorted(targets, key=lambda target: -target.moments.wip.mean.max())
    held_out = ranked[_HELD_OUT_EVERY - 1 :: _HELD_OUT_EVERY]
    fitted = [target for target in targets if target not in held_out]
    stages: list[FitStage] = []

    def judged(name: str, recursion: Recursion) -> float:
        errors = [multi_step_error(recursion, each) for each in (fitted, held_out)]
        stages.append(FitStage(name=name, error=errors[0], held_out_error=errors[1]))
        return errors[1]

    best: _Candidate | None = None
    for index, degree in enumerate(_DEGREES):
        part = progress.part(0.35 * index, 0.35 * (index + 1))
        plain, recursion = _one_step_fits(fitted, scales, degree, part)
        judged(f"Degree {degree}, least squares", plain)
        for stretches in _STRETCHES:
            recursion = refine(recursion, fitted, _RIDGES[0], part.part(0, 0), stretches)
        for at, ridge in enumerate(_RIDGES):
            share = part.part(at / len(_RIDGES), (at + 1) / len(_RIDGES))
            recursion = refine(recursion, fitted, ridge, share)
            error = judged(f"Degree {degree}, multi-step, ridge {ridge:.0e}", recursion)
            if best is None or error < (1 - _WORTHWHILE) * best.held_out_error:
                best = _Candidate(degree, ridge, recursion, error)

    assert best is not None
    recursion = refine(best.recursion, targets, best.ridge, progress.part(0.7, 0.8))
    name = f"Chosen: degree {best.degree}, ridge {best.ridge:.0e}, all runs"
    error = multi_step_error(recursion, targets)
    stages.append(FitStage(name=name, error=error, held_out_error=None))
    equations = _completed(recursion, targets, scales, best.degree, orders, progress.part(0.8, 1))
    return Fit(equations, best.degree, tuple(stages))


def _scales(runs: Sequence[Characteristics], rate: float, raw_steps: float) -> Scales:
    rough = Scales(rate=rate, queue=1, spread=1, raw_steps=raw_steps)
    queues = [r.wip.mean + r.output.mean - rough.inputs(r.releases)[:, YOUNG] for r in runs]
    spreads = [spread_of(run.wip.covariance[:, 0]) for run in runs]
    queue, spread = (float(np.median(np.concatenate(each))) for each in (queues, spreads))
    return Scales(rate=rate, queue=max(queue, 1), spread=max(spread, 0.5), raw_steps=raw_steps)


def _one_step_fits(
    targets: Sequence[Target], scales: Scales, degree: int, progress: Progress
) -> tuple[Recursion, Recursion]:
    """The published fit; and its terms under a ridge penalty, as a tamer start for refining."""
    factors = candidate_terms(degree)
    terms = _rows(
        targets, lambda t: terms_along(variables_along(scales, t.states, t.inputs), factors)
    )
    wanted = (
        _rows(targets, lambda t: t.states[1:, OUTPUT]) / scales.rate,
        _rows(targets, lambda t: np.diff(t.states[:, SPREAD])) / scales.rate,
    )
    kept, coefficients = zip(*(eliminate(terms, each, progress) for each in wanted), strict=True)
    plain = Recursion(
        scales.packed(), factors[np.concatenate(kept)], np.concatenate(coefficients), len(kept[0])
    )
    tamed = [
        _ridge(terms[:, own], each, _START_RIDGE) for own, each in zip(kept, wanted, strict=True)
    ]
    return plain, plain._replace(coefficients=np.concatenate(tamed))


def _ridge(terms: np.ndarray, wanted: np.ndarray, penalty: float) -> np.ndarray:
    products = terms.T @ terms + penalty * len(terms) * np.eye(terms.shape[1])
    return np.linalg.solve(products, wanted @ terms)


def _completed(
    recursion: Recursion,
    targets: Sequence[Target],
    scales: Scales,
    degree: int,
    orders: tuple[int, int],
    progress: Progress,
) -> DifferenceEquations:
    """Add the moments that feed nothing back.

    They are regressed on the recursion's own predictions, so their error is a multi-step one too.
    """
    factors = candidate_terms(degree)

    def predicted_terms(target: Target) -> np.ndarray:
        states = recursion.run(target.inputs)
        return terms_along(closing_variables(scales, states, target.inputs), factors)

    # Second moments are small in a quiet fab, and so is their noise.
    activity = _rows(targets, lambda t: t.moments.releases + t.moments.output.mean) / scales.rate
    weights = 1 / np.sqrt(activity + 0.1)
    terms = _rows(targets, predicted_terms) * weights[:, None]

    def regressed(moment: Callable[..., np.ndarray], *lag: int) -> Polynomial:
        wanted = _rows(targets, lambda t: moment(t.moments, *lag)) / scales.rate
        kept, _ = eliminate(terms, wanted * weights, progress)
        return Polynomial.of(
            factors[kept], _ridge(terms[:, kept], wanted * weights, _FOLLOWER_RIDGE)
        )

    split, runs = recursion.output_terms, [target.moments for target in targets]
    return DifferenceEquations(
        scales=scales,
        reach=Reach(
            releases=max(run.releases.max() for run in runs),
            output=max(run.output.mean.max() for run in runs),
            wip=max(run.wip.mean.max() for run in runs),
            spread=max(target.states[:, SPREAD].max() for target in targets),
        ),
        output=Polynomial.of(recursion.factors[:split], recursion.coefficients[:split]),
        spread_change=Polynomial.of(recursion.factors[split:], recursion.coefficients[split:]),
        wip_changes=tuple(
            regressed(lambda run, lag: run.wip.change_variance(lag), lag)
            for lag in range(1, orders[0] + 1)
        ),
        output_covariances=tuple(
            regressed(lambda run, lag: run.output.covariance[:, lag], lag)
            for lag in range(orders[1] + 1)
        ),
        cross=regressed(lambda run: run.cross),
    )


def _rows(targets: Sequence[Target], by_step: Callable[[Target], np.ndarray]) -> np.ndarray:
    """All runs' values, averaged over blocks of steps. That leaves a linear equation true."""
    blocks = []
    for target in targets:
        values = by_step(target)[: len(target.weights) * target.stride]
        blocks.append(values.reshape(-1, target.stride, *values.shape[1:]).mean(axis=1))
    return np.concatenate(blocks)
