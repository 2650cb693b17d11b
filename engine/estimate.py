"""Estimates with standard errors, from sums that take no more room as replications are added."""

import math

import numpy as np

from engine.study.fields import Record


class Estimate(Record):
    """A figure with its standard error and its 95% confidence interval.

    One replication says nothing of spread: it gives an error of 0 and no width.
    """

    value: float
    standard_error: float
    low: float
    high: float

    @property
    def reach(self) -> float:
        """How far the interval reaches on its longer side: the figure written after a ±."""
        return max(self.high - self.value, self.value - self.low)


class Moments:
    """Running power sums of several measures at once."""

    def __init__(self) -> None:
        self.count = 0
        self._origin = self._sums = np.zeros(0)

    def add(self, samples: np.ndarray) -> None:
        """Take in samples by (measure, replication)."""
        if not self.count:
            # Sums are taken about the first mean, so that little is lost to cancellation.
            self._origin = samples.mean(axis=1)
            self._sums = np.zeros((4, len(samples)))
        first = samples - self._origin[:, None]
        second = first * first
        self._sums += np.array([first, second, second * first, second * second]).sum(axis=2)
        self.count += samples.shape[1]

    def mean(self, measure: int, most: float = math.inf) -> Estimate:
        """The mean of a measure that lies between 0 and `most`."""
        value = self._origin[measure] + self._sums[0, measure] / self.count
        error = math.sqrt(self._central(measure)[0] / max(self.count - 1, 1))
        return _estimate(value, error, self.count, most)

    def deviation(self, measure: int) -> Estimate:
        """The standard deviation. Its error allows for tails that are not normal."""
        second, fourth = self._central(measure)
        if second == 0:
            return _estimate(0.0, 0.0, self.count)
        count = self.count
        variance = second * count / (count - 1)
        spread = max(fourth - second**2 * (count - 3) / (count - 1), 0.0) / count
        return _estimate(math.sqrt(variance), math.sqrt(spread / variance) / 2, count)

    def _central(self, measure: int) -> tuple[float, float]:
        m1, m2, m3, m4 = (self._sums[:, measure] / self.count).tolist()
        second = max(m2 - m1**2, 0.0) if self.count > 1 else 0.0
        return second, m4 - 4 * m1 * m3 + 6 * m1**2 * m2 - 3 * m1**4


class Ratios:
    """Running sums for several ratios of totals, such as time in the fab over lots finished."""

    def __init__(self, measures: int) -> None:
        self.count = 0
        self._sums = np.zeros((5, measures))

    def add(self, above: np.ndarray, below: np.ndarray) -> None:
        """Take in numerators and denominators by (measure, replication)."""
        self._sums += np.array([above, below, above**2, above * below, below**2]).sum(axis=2)
        self.count += above.shape[1]

    def ratio(self, measure: int) -> Estimate | None:
        """With its error by the delta method. None if the denominators were all 0."""
        above, below, above_squares, products, below_squares = self._sums[:, measure].tolist()
        if below == 0:
            return None
        value, count = above / below, self.count
        residual = max(above_squares - 2 * value * products + value**2 * below_squares, 0.0)
        error = math.sqrt(residual * count / (count - 1)) / below if count > 1 else 0.0
        return _estimate(value, error, count)


def _estimate(value: float, error: float, count: int, most: float = math.inf) -> Estimate:
    from scipy.special import stdtrit

    reach = float(stdtrit(max(count - 1, 1), 0.975)) * error
    value, low, high = (min(max(x, 0.0), most) for x in (value, value - reach, value + reach))
    return Estimate(value=value, standard_error=error, low=low, high=high)
