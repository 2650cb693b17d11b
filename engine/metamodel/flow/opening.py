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
# Keeps a covariance invertible where a product's WIP never varies.
_LEAST_VARIANCE = 1e-3


class OpeningMap(NamedTuple):
    centre: np.ndarray  # by product
    mixing: np.ndarray  # by (product, product)
    least: np.ndarray  # by product: the fewest lots that the simulation had
    rungs: tuple[np.ndarray, ...]  # by product: the mixed values at which it gains one more

    def lots(self, blurred: np.ndarray) -> np.ndarray:
        """From the model's WIP, with its ties broken; both by (product, replication)."""
        mixed = self.mixing @ (blurred - self.centre[:, None])
        climbed = [np.searchsorted(*pair) for pair in zip(self.rungs, mixed, strict=True)]
        return self.least[:, None] + climbed


def fit_opening(simulated: np.ndarray, blurred: np.ndarray) -> OpeningMap:
    """Match each product's distribution exactly, and the covariances as whole lots allow."""
    centre, least = blurred.mean(axis=1), simulated.min(axis=1)
    centred, wanted = blurred - centre[:, None], _covariance(simulated)
    whitening = _power(_covariance(blurred), -0.5)
    shares = [
        np.bincount(row).cumsum()[:-1] / len(row) for row in (simulated.T - least).T.astype(int)
    ]
    aimed = wanted.copy()
    for _ in range(_ROUNDS):
        mixing = _power(aimed, 0.5) @ whitening
        rungs = tuple(map(np.quantile, mixing @ centred, shares))
        found = OpeningMap(centre, mixing, least, rungs)
        # Whole lots are less correlated than what they were cut from, so aim higher.
        aimed += wanted - _covariance(found.lots(blurred))
    return found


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
                owed -= paid
                if owed == 0:
                    break
                paths.wip[step, product, column] -= owed
