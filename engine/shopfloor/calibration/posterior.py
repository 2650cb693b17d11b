"""The posterior of the parameters under a flat prior, by importance sampling."""

from dataclasses import dataclass

import numpy as np

from engine.progress import Progress
from engine.shopfloor.calibration.likelihood import COVERAGE, tune_likelihood, weights
from engine.shopfloor.calibration.surfaces import Surfaces

TAILS = ((1 - COVERAGE) / 2, (1 + COVERAGE) / 2)
_DRAWS = 4_000
_CANDIDATES = (1_000, 4_000, 8_000, 12_000, 12_000)  # by the number of parameters
_CHUNK = 1_000
_EFFECTIVE_PER_PARAMETER, _MOST_REFINEMENTS = 100, 5


@dataclass(frozen=True, eq=False)
class Posterior:
    draws: np.ndarray  # by (draw, parameter), as shares of the ranges
    explained: bool


class Inference:
    """All that does not depend on the observed series. It may go by the series' level alone."""

    def __init__(
        self, model: Surfaces, seed: int, progress: Progress, level_only: bool = False
    ) -> None:
        self.model, self._seed, self._progress = model, seed, progress
        low, high = model.box
        count, generator = _CANDIDATES[len(low) - 1], np.random.default_rng(seed)
        cells = np.column_stack([generator.permutation(count) for _ in low])
        self._prior = low + (high - low) * (cells + 0.5) / count
        self._moments = self._moments_at(self._prior)
        self.likelihood = tune_likelihood(model, self._prior, self._moments, level_only, progress)

    def posterior(self, blocks: np.ndarray) -> Posterior:
        """From observed cycle times by (block, lot)."""
        observed = self.model.components_of(blocks).mean(axis=0)
        generator = np.random.default_rng([self._seed, 1])
        points, logs = self._prior, self.likelihood.logs(observed, self._moments, len(blocks))
        explained = self.likelihood.explains(observed, self._moments)
        for _ in range(_MOST_REFINEMENTS):
            if _effective(logs) >= _EFFECTIVE_PER_PARAMETER * points.shape[1]:
                break
            points, proposal = self._propose(points, logs, generator)
            moments = self._moments_at(points)
            logs = self.likelihood.logs(observed, moments, len(blocks)) - proposal
            explained |= self.likelihood.explains(observed, moments)
        chosen = np.searchsorted(weights(logs).cumsum(), (np.arange(_DRAWS) + 0.5) / _DRAWS)
        return Posterior(generator.permutation(points[chosen]), explained)

    def _moments_at(self, points: np.ndarray) -> np.ndarray:
        parts = []
        for first in range(0, len(points), _CHUNK):
            self._progress.check()
            parts.append(self.model.moments(points[first : first + _CHUNK]))
        return np.concatenate(parts, axis=1)

    def _propose(
        self, points: np.ndarray, logs: np.ndarray, generator: np.random.Generator
    ) -> tuple[np.ndarray, np.ndarray]:
        """New points from a normal distribution wider than the posterior, and its log density."""
        while _effective(logs) < min(20 * points.shape[1], len(logs) / 4):
            logs = logs * 0.7
        shares, (low, high) = weights(logs), self.model.box
        centre = shares @ points
        covariance = 2 * (shares * (points - centre).T) @ (points - centre)
        factor = np.linalg.cholesky(covariance + np.diag((1e-7 * (high - low)) ** 2))
        normals = generator.standard_normal(self._prior.shape)
        fresh = centre + normals @ factor.T
        inside = ((fresh > low) & (fresh < high)).all(axis=1)
        return fresh[inside], -(normals[inside] ** 2).sum(axis=1) / 2


def _effective(logs: np.ndarray) -> float:
    """How many points of equal weight these are worth."""
    return float(1 / (weights(logs) ** 2).sum())
