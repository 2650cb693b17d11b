"""Between demand and the standardised values that the model describes."""

from dataclasses import dataclass

import numpy as np

# A scenario may exceed the history's highest demand by this many times the history's range.
HEADROOM = 3.0
# In standard deviations. Later demand may be anything, and its squares must stay numbers.
_FARTHEST = 1e9


@dataclass(frozen=True, eq=False)
class Scale:
    """Arrays are by product."""

    centre: np.ndarray
    spread: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray) -> "Scale":
        peak = np.where(values.any(axis=1), values.max(axis=1), 1.0)
        shares = values / peak[:, None]
        return cls(peak * shares.mean(axis=1), peak * np.maximum(shares.std(axis=1), 1e-7))

    def standardised(self, values: np.ndarray) -> np.ndarray:
        """From (product, period) to (period, product)."""
        return np.clip((values.T - self.centre) / self.spread, -_FARTHEST, _FARTHEST)

    def demand(self, paths: np.ndarray) -> np.ndarray:
        """Both are by (replication, product, period). The lower bound becomes exactly 0."""
        floor = -self.centre / self.spread
        return (paths - floor[:, None]) * self.spread[:, None]

    def bounds(self, values: np.ndarray) -> np.ndarray:
        """The least and the most that a scenario may hold, standardised."""
        ceiling = values.max(axis=1) + HEADROOM * np.ptp(values, axis=1)
        limits = np.column_stack([np.zeros(len(values)), ceiling])
        return np.ascontiguousarray(self.standardised(limits))


def lagged_rows(standard: np.ndarray, order: int) -> np.ndarray:
    """A row for each period from `order` on, and a last one, with values of 0, for the next."""
    padded = np.vstack([standard, np.zeros(standard.shape[1])])
    count = len(padded) - order
    lags = [padded[order - lag :][:count] for lag in (*range(1, order + 1), 0)]
    return np.ascontiguousarray(np.hstack([np.ones((count, 1)), *lags]))
