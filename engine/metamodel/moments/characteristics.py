"""The first and second moments of WIP and output over time (Li 2015, equations 3.1 and 4.2).

They are held as central moments. Raw ones say the same, but a variance taken from two fitted raw
moments is a small difference between two large errors.
"""

from typing import NamedTuple

import numpy as np

MOST_ORDER = 6


class SeriesMoments(NamedTuple):
    mean: np.ndarray  # by step
    covariance: np.ndarray  # by (step, lag), with the value `lag` steps before; 0 is the variance

    @property
    def order(self) -> int:
        return self.covariance.shape[1] - 1

    def change_variance(self, lag: int) -> np.ndarray:
        """The variance of the change over `lag` steps."""
        variance = self.covariance[:, 0]
        return variance + delayed(variance, lag) - 2 * self.covariance[:, lag]


class Characteristics(NamedTuple):
    """From a fab that is empty before the first step."""

    releases: np.ndarray  # mean lots, by step
    wip: SeriesMoments
    output: SeriesMoments
    cross: np.ndarray  # the covariance of WIP and output, by step

    def since(self, step: int) -> "Characteristics":
        wip, output = (SeriesMoments(m[step:], c[step:]) for m, c in (self.wip, self.output))
        return Characteristics(self.releases[step:], wip, output, self.cross[step:])


class ProductSums:
    """Running sums over replications of WIP, output, their lagged products and their product."""

    def __init__(self, steps: int, lags: int) -> None:
        self.count = 0
        self._firsts = np.zeros((2, steps))
        self._products = np.zeros((2, steps, lags + 1))
        self._cross = np.zeros(steps)

    def add(self, wip: np.ndarray, output: np.ndarray) -> None:
        """Both are lots by (step, replication)."""
        lots = np.array([wip, output], dtype=float)
        steps = lots.shape[1]
        self.count += lots.shape[2]
        self._firsts += lots.sum(axis=2)
        self._cross += np.einsum("tr,tr->t", *lots)
        for lag in range(min(self._products.shape[2], steps)):
            late, early = lots[:, lag:], lots[:, : steps - lag]
            self._products[:, lag:, lag] += np.einsum("str,str->st", late, early)

    def characteristics(self) -> Characteristics:
        means, unbiased = self._firsts / self.count, self.count / max(self.count - 1, 1)
        series = []
        for mean, products in zip(means, self._products / self.count, strict=True):
            earlier = np.column_stack([delayed(mean, lag) for lag in range(products.shape[1])])
            covariance = (products - mean[:, None] * earlier) * unbiased
            covariance[:, 0] = np.maximum(covariance[:, 0], 0)
            series.append(SeriesMoments(mean, covariance))
        wip, output = series
        cross = (self._cross / self.count - wip.mean * output.mean) * unbiased
        return Characteristics(np.diff(wip.mean, prepend=0) + output.mean, wip, output, cross)


def delayed(values: np.ndarray, lag: int) -> np.ndarray:
    """The values `lag` steps before, with zeros for the time before the start."""
    return np.concatenate([np.zeros(lag), values])[: len(values)]
