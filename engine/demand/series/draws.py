"""The random numbers of one product's scenarios, and what a model of one product must do."""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.special import ndtri

from engine.compiled.jit import kernel
from engine.compiled.streams import DEMAND, open_uniform, random_bits, stream

# Clear of the streams that other models of demand number by product.
_FIRST_OWNER = 1 << 40
_USES = 8
DATES, PARAMETERS, PICKS, NOISE, EVENTS = range(5)


class Draws(NamedTuple):
    """Arrays are by (replication, position), and more positions only extend a row."""

    seed: int
    replications: range
    product: int

    def uniform(self, use: int, count: int) -> np.ndarray:
        """Those for `DATES` are the same for every product."""
        owner = _FIRST_OWNER + use + _USES * self.product * (use != DATES)
        numbers = np.empty((len(self.replications), count))
        _fill(self.seed, self.replications.start, self.replications.step, owner, numbers)
        return numbers

    def normal(self, use: int, count: int) -> np.ndarray:
        return np.asarray(ndtri(self.uniform(use, count)))

    def picks(self, pool: np.ndarray, count: int, use: int = PICKS) -> np.ndarray:
        return np.asarray(pool[(self.uniform(use, count) * len(pool)).astype(np.intp)])


class SeriesModel(Protocol):
    """Values run from the product's launch."""

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        """By (replication, period). The caller keeps them at 0 or more."""

    def following(self, values: np.ndarray) -> "SeriesModel":
        """Going on from a longer history."""


@kernel
def _fill(seed: int, first: int, step: int, owner: int, numbers: np.ndarray) -> None:
    for row in range(numbers.shape[0]):
        key = stream(seed, first + row * step, DEMAND, owner)
        for position in range(numbers.shape[1]):
            numbers[row, position] = open_uniform(random_bits(key, position))
