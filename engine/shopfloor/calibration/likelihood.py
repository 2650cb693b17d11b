"""A synthetic likelihood of a series' components, tuned on series that the metamodel has not seen.

`moments` are as `Surfaces.moments` gives them.
"""

from dataclasses import dataclass

import numpy as np

from engine.progress import Progress
from engine.shopfloor.calibration.surfaces import Surfaces

COVERAGE = 0.95
# Of its Student distribution.
_FREEDOM = 12
# A power of 1 is not offered: the check is too noisy to show that nothing need be widened.
_POWERS = np.array([0.85, 0.7, 0.6, 0.5, 0.4, 0.3, 0.2, 0.1])
# Components beyond one for each parameter tell a little more, but are ever less normal.
_SPARE_COMPONENTS = 2
# Parameters that make up for each other leave components of pure noise, to which the metamodel
# still fits a slope. So each must add this much log density, over all the held-out series.
_COMPONENT_PRICE = 2.0
# With few held-out series, the best-looking power is luck. This many allow a power of one half.
_SERIES_FOR_HALF = 8
_CHANCE_ERRORS = 1.5
# Beyond the worst-fitting held-out series by this factor, no setting explains the data.
_MISFIT = 1.5


@dataclass(frozen=True)
class Likelihood:
    used: slice  # the components that it goes by
    judged: slice  # and those that must fit, for the data to count as explained
    power: float
    coverage: float  # on held-out series, for the worst parameter
    most_distance: float

    def logs(self, observed: np.ndarray, moments: np.ndarray, blocks: int) -> np.ndarray:
        """By point, for components that are averaged over `blocks`."""
        return self.power * _logs(observed[self.used], moments[..., self.used], blocks)

    def explains(self, observed: np.ndarray, moments: np.ndarray) -> bool:
        """Judged as one block, or a long series would fail on differences that matter to nobody."""
        distances = _distances(observed[self.judged], moments[..., self.judged], 1)
        return bool(distances.min() <= self.most_distance)


def tune_likelihood(
    model: Surfaces, points: np.ndarray, moments: np.ndarray, level_only: bool, progress: Progress
) -> Likelihood:
    """The components and power that give the truth most density, of those whose intervals cover.

    `points` stand for the prior.
    """
    from scipy.special import chdtri

    truths, held_out = model.held_out_points, model.held_out_components
    judged = slice(-1, None) if level_only else slice(-1)
    sizes = range(1, min(truths.shape[1] + _SPARE_COMPONENTS, len(model.mixer) - 1) + 1)
    choices = [judged] if level_only else [slice(size) for size in sizes]
    at_truths = model.moments(truths)
    # By (choice, power), and then by parameter.
    scores = np.zeros((len(choices), len(_POWERS)))
    covered = np.zeros((*scores.shape, truths.shape[1]))
    worst = chdtri(held_out[:, judged].shape[1], 0.002)
    for index, (truth, observed) in enumerate(zip(truths, held_out, strict=True)):
        progress.check()
        worst = max(worst, _distances(observed[judged], moments[..., judged], 1).min())
        with_truth = np.concatenate([at_truths[:, [index]], moments], axis=1)
        for choice, used in enumerate(choices):
            shares = weights(np.outer(_POWERS, _logs(observed[used], with_truth[..., used], 1)))
            scores[choice] += np.log(shares[:, 0])
            ranks = shares[:, 1:] @ (points < truth) + shares[:, :1] / 2
            covered[choice] += np.abs(ranks - 0.5) <= COVERAGE / 2
    coverages = covered.min(axis=2) / len(truths)
    scores -= _COMPONENT_PRICE * np.arange(len(choices))[:, None]
    coverages[:, len(truths) / (len(truths) + _SERIES_FOR_HALF) < _POWERS] = -np.inf
    by_chance = _CHANCE_ERRORS * np.sqrt(COVERAGE * (1 - COVERAGE) / len(truths))
    enough = coverages >= min(COVERAGE, coverages.max()) - by_chance
    best, power = np.unravel_index(np.where(enough, scores, -np.inf).argmax(), scores.shape)
    coverage = float(coverages[best, power])
    return Likelihood(choices[best], judged, float(_POWERS[power]), coverage, _MISFIT * worst)


def weights(logs: np.ndarray) -> np.ndarray:
    relative = np.exp(np.maximum(logs - logs.max(axis=-1, keepdims=True), -200))
    return relative / relative.sum(axis=-1, keepdims=True)


def _logs(observed: np.ndarray, moments: np.ndarray, blocks: int) -> np.ndarray:
    tails = np.log1p(_distances(observed, moments, blocks) / (_FREEDOM - 2))
    sizes = np.log(moments[1] / blocks + moments[2]).sum(axis=1)
    return -((_FREEDOM + len(observed)) * tails + sizes) / 2


def _distances(observed: np.ndarray, moments: np.ndarray, blocks: int) -> np.ndarray:
    """Squared, in standard deviations."""
    means, variances, errors = moments
    return ((observed - means) ** 2 / (variances / blocks + errors)).sum(axis=1)
