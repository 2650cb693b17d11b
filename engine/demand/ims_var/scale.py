"""Between demand and the standardised values that the model describes."""

from dataclasses import dataclass

import numpy as np

# A scenario may exceed the history's highest demand by this many times the history's range.
HEADROOM = 3.0


@dataclass(frozen=True, eq=False)
class Scale:
    """Arrays are by product. Demand is first divided by its peak, so that its unit is no matter."""

    power: float
    peak: np.ndarray
    centre: np.ndarray
    spread: np.ndarray

    @classmethod
    def of(cls, values: np.ndarray, power: float) -> "Scale":
        peak = np.where(values.any(axis=1), values.max(axis=1), 1.0)
        raised = (values / peak[:, None]) ** power
        return cls(power, peak, raised.mean(axis=1), np.maximum(raised.std(axis=1), 1e-6))

    def standardised(self, values: np.ndarray) -> np.ndarray:
        """From (product, period) to (period, product)."""
        return ((values.T / self.peak) ** self.power - self.centre) / self.spread

    def demand(self, paths: np.ndarray) -> np.ndarray:
        """Both are by (replication, product, period)."""
        raised = paths * self.spread[:, None] + self.centre[:, None]
        # Rounding must not turn a demand of 0 into a tiny one.
        return np.where(raised > 1e-12, raised, 0.0) ** (1 / self.power) * self.peak[:, None]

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
