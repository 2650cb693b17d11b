"""Gives the WIP at time 0 the distribution that it has in the simulation.

One lot more or less in the fab at the end of the warm-up shifts all later stock, and with even
releases no other noise hides that. The warm-up is the same under every plan, so it is simulated
once, and the model's opening WIP is mapped onto the result by rank.
"""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import kernel
from engine.fab_model import Paths

_ROUNDS = 60
# A gap whose square is below this many of its variances is put down to noise.
_NOISE = 2.0
_RUNGS_BEYOND = 100
# Keeps a covariance invertible where a product's WIP never varies.
_LEAST_VARIANCE = 1e-3


class OpeningMap(NamedTuple):
    centre: np.ndarray  # by product
    mixing: np.ndarray  # by (product, product)
    least: np.ndarray  # by product: the fewest lots that were seen
    rungs: tuple[np.ndarray, ...]  # by product: the mixed values at which it gains one more

    def lots(self, blurred: np.ndarray) -> np.ndarray:
        """From the model's WIP, with its ties broken; both by (product, replication)."""
        mixed = self.mixing @ (blurred - self.centre[:, None])
        climbed = [np.searchsorted(*pair) for pair in zip(self.rungs, mixed, strict=True)]
        return self.least[:, None] + climbed


def fit_opening(simulated: np.ndarray, blurred: np.ndarray) -> OpeningMap:
    """From pairs on common random numbers. What may be their noise is left as the model has it."""
    own, centre = np.floor(blurred), blurred.mean(axis=1)
    least = np.minimum(simulated, own).min(axis=1)
    shares = list(map(_shares, simulated - least[:, None], own - least[:, None]))
    centred, aimed = blurred - centre[:, None], _covariance(blurred)
    whitening, wanted = _power(aimed, -0.5), _wanted_covariance(simulated, own)
    for _ in range(_ROUNDS):
        mixing = _power(aimed, 0.5) @ whitening
        rungs = tuple(map(_rungs, mixing @ centred, shares))
        found = OpeningMap(centre, mixing, least, rungs)
        # Whole lots are less correlated than what they were cut from, so aim higher.
        aimed = aimed + (wanted - _covariance(found.lots(blurred))) * (1 - np.eye(len(own)))
    return found


def _shares(simulated: np.ndarray, own: np.ndarray) -> np.ndarray:
    """The chance of having at most 0, 1, 2, ... lots."""
    levels = np.arange(max(simulated.max(), own.max()))[:, None]
    gaps = (simulated <= levels).astype(float) - (own <= levels)
    clarity = np.convolve(np.pad(_clarity(gaps), 1), np.ones(3) / 3)[2:-2]
    return np.sort(
        np.clip((own <= levels).mean(axis=1) + _trust(clarity) * gaps.mean(axis=1), 0, 1)
    )


def _wanted_covariance(simulated: np.ndarray, own: np.ndarray) -> np.ndarray:
    """Judged on the sum of all products' covariances with each other."""

    def shared(lots: np.ndarray) -> np.ndarray:
        centred = lots - lots.mean(axis=1, keepdims=True)
        return centred.sum(axis=0) ** 2 - (centred**2).sum(axis=0)

    trust = _trust(_clarity(shared(simulated) - shared(own)))
    return trust * _covariance(simulated) + (1 - trust) * _covariance(own)


def _clarity(gaps: np.ndarray) -> np.ndarray:
    """The square of the mean over its standard error."""
    return gaps.mean(axis=-1) ** 2 / (gaps.var(axis=-1) / gaps.shape[-1] + 1e-30)


def _trust(clarity: np.ndarray) -> np.ndarray:
    return 1 - _NOISE / np.maximum(clarity, _NOISE)


def _rungs(mixed: np.ndarray, shares: np.ndarray) -> np.ndarray:
    beyond = mixed.max() + np.arange(_RUNGS_BEYOND) + 0.5
    return np.concatenate([np.quantile(mixed, shares), beyond])


def _covariance(rows: np.ndarray) -> np.ndarray:
    return np.atleast_2d(np.cov(rows))


def _power(covariance: np.ndarray, exponent: float) -> np.ndarray:
    variances, axes = np.linalg.eigh(covariance)
    return axes * np.maximum(variances, _LEAST_VARIANCE) ** exponent @ axes.T


@kernel
def move_opening(paths: Paths, extra: np.ndarray) -> None:
    """Add lots to the opening WIP, by (product, replication), or take the next to finish away."""
    for product in range(extra.shape[0]):
        for column in range(extra.shape[1]):
            owed = -extra[product, column]
            for step in range(len(paths.wip)):
                paid = min(owed, paths.output[step, product, column])
                paths.output[step, product, column] -= paid
                # Lots also leave as scrap, so fewer may be left than are owed.
                owed = min(owed - paid, paths.wip[step, product, column])
                if owed == 0:
                    break
                paths.wip[step, product, column] -= owed
