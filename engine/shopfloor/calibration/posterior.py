"""The posterior of the parameters, from a synthetic likelihood that held-out series have checked."""

from dataclasses import dataclass

import numpy as np

from engine.progress import Progress
from engine.shopfloor.calibration.metamodel import Metamodel

TAILS = (0.025, 0.975)
_DRAWS = 4_000
_CANDIDATES = (1_000, 4_000, 8_000, 12_000, 12_000)  # by the number of parameters
# Of the likelihood's Student distribution. Series that fit badly widen the posterior.
_FREEDOM = 12
_POWERS = (1.0, 0.85, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2)
_WANTED_COVERAGE = 0.95
_ENOUGH_WEIGHTS, _MOST_REFINEMENTS = 400, 5
# Beyond the worst-fitting held-out series by this factor, no setting explains the data.
_MISFIT = 1.5


@dataclass(frozen=True, eq=False)
class Posterior:
    draws: np.ndarray  # by (draw, parameter), as shares of the ranges
    explained: bool


class Inference:
    """All that does not depend on the observed series. It may go by the series' level alone."""

    def __init__(
        self, model: Metamodel, seed: int, progress: Progress, level_only: bool = False
    ) -> None:
        self.model, self._seed, self._progress = model, seed, progress
        self._used = slice(1 if level_only else None)
        low, high = model.box
        count, generator = _CANDIDATES[len(low) - 1], np.random.default_rng(seed)
        cells = np.column_stack([generator.permutation(count) for _ in low])
        self._candidates = low + (high - low) * (cells + 0.5) / count
        self._moments = self._moments_at(self._candidates)
        self.power, self.coverage, self._worst_fit = self._check_held_out()

    def posterior(self, blocks: np.ndarray) -> Posterior:
        """From observed cycle times by (block, lot)."""
        observed = self.model.components_of(blocks).mean(axis=0)
        generator = np.random.default_rng([self._seed, 1])
        points, (logs, _) = self._candidates, self._fit(observed, self._moments, len(blocks))
        logs, moments = self.power * logs, self._moments
        for _ in range(_MOST_REFINEMENTS):
            if _effective(_weights(logs)) >= _ENOUGH_WEIGHTS / 4 * min(points.shape[1], 4):
                break
            points, proposal = self._propose(points, logs, generator)
            moments = self._moments_at(points)
            logs = self.power * self._fit(observed, moments, len(blocks))[0] - proposal
        # Judged as one block, or a long series would fail for differences that matter to nobody.
        misfit = min(self._fit(observed, each, 1)[1].min() for each in (self._moments, moments))
        chosen = np.searchsorted(_weights(logs).cumsum(), (np.arange(_DRAWS) + 0.5) / _DRAWS)
        return Posterior(
            generator.permutation(points[chosen]), bool(misfit <= _MISFIT * self._worst_fit)
        )

    def _moments_at(self, points: np.ndarray) -> np.ndarray:
        parts = []
        for first in range(0, len(points), 1_000):
            self._progress.check()
            parts.append(self.model.moments(points[first : first + 1_000]))
        return np.concatenate(parts, axis=1)[..., self._used]

    def _fit(
        self, observed: np.ndarray, moments: np.ndarray, blocks: int
    ) -> tuple[np.ndarray, np.ndarray]:
        """By point: the log likelihood, and the squared distance in standard deviations."""
        means, variances, errors = moments
        variances = variances / blocks + errors
        distances = ((observed[self._used] - means) ** 2 / variances).sum(axis=1)
        tails = (_FREEDOM + means.shape[1]) * np.log1p(distances / (_FREEDOM - 2))
        return -(tails + np.log(variances).sum(axis=1)) / 2, distances

    def _check_held_out(self) -> tuple[float, float, float]:
        """The highest power of the likelihood at which every parameter's intervals cover enough.

        Also the coverage at that power, and the worst fit of any held-out series.
        """
        from scipy.special import chdtri

        truths, ranks = self.model.held_out_points, []
        worst = chdtri(self._moments.shape[-1], 0.002)
        for truth, observed in zip(truths, self.model.held_out_components, strict=True):
            self._progress.check()
            logs, distances = self._fit(observed, self._moments, 1)
            ranks.append(_weights(np.outer(_POWERS, logs)) @ (self._candidates < truth))
            worst = max(worst, distances.min())
        coverages = (np.abs(np.array(ranks) - 0.5) <= TAILS[1] - 0.5).mean(axis=0).min(axis=1)
        # Some shortfall is chance, the more so for the worst of several parameters.
        error = np.sqrt(_WANTED_COVERAGE * (1 - _WANTED_COVERAGE) / len(truths))
        enough = coverages >= min(
            _WANTED_COVERAGE - error * np.log(truths.shape[1]), coverages.max()
        )
        return _POWERS[enough.argmax()], float(coverages[enough.argmax()]), float(worst)

    def _propose(
        self, points: np.ndarray, logs: np.ndarray, generator: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """New points from a normal distribution wider than the posterior, and its log density."""
        while _effective(weights := _weights(logs)) < min(20 * points.shape[1], len(logs) / 4):
            logs = logs * 0.7
        centre, (low, high) = weights @ points, self.model.box
        covariance = 2 * (weights * (points - centre).T) @ (points - centre)
        factor = np.linalg.cholesky(covariance + np.diag((1e-7 * (high - low)) ** 2))
        normals = generator.standard_normal(self._candidates.shape)
        fresh = centre + normals @ factor.T
        inside = ((fresh > low) & (fresh < high)).all(axis=1)
        return fresh[inside], -(normals[inside] ** 2).sum(axis=1) / 2


def _weights(logs: np.ndarray) -> np.ndarray:
    weights = np.exp(np.maximum(logs - logs.max(axis=-1, keepdims=True), -200))
    return weights / weights.sum(axis=-1, keepdims=True)


def _effective(weights: np.ndarray) -> float:
    return float(1 / (weights @ weights))
