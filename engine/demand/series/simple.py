"""Models for series that hold too little to fit more, and the naive forecast."""

from dataclasses import dataclass

import numpy as np
from scipy.special import betaincinv, stdtrit

from engine.demand.series.draws import EVENTS, NOISE, PARAMETERS, PICKS, Draws

# With fewer degrees of freedom, Student's t has no variance.
_LEAST_FREEDOM = 3
_SPREAD_OF_ONE_VALUE = 0.5
_MEMORIES = (1.0, 0.99, 0.97, 0.93, 0.85)
_PRIOR_ORDERS = 0.25
_SIZE_JITTER = 0.5


@dataclass(frozen=True)
class Ended:
    count: int

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        return np.zeros((len(draws.replications), periods))

    def following(self, values: np.ndarray) -> "Ended | Intermittent":
        return Intermittent.of(values) if values[self.count :].any() else self


@dataclass(frozen=True)
class Average:
    """Independent normal values whose mean and spread are uncertain. A constant stays constant."""

    values: np.ndarray

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        count, mean = len(self.values), self.values.mean()
        if count > 1 and np.ptp(self.values) == 0:
            return np.full((len(draws.replications), periods), self.values[0])
        spread = self.values.std(ddof=1) if count > 1 else _SPREAD_OF_ONE_VALUE * mean
        noise = stdtrit(max(count - 1, _LEAST_FREEDOM), draws.uniform(NOISE, periods))
        return np.asarray(mean + spread * (noise + draws.normal(PARAMETERS, 1) / np.sqrt(count)))

    def following(self, values: np.ndarray) -> "Average":
        return Average(values)


@dataclass(frozen=True)
class AverageError:
    """The planner's forecast with errors like the few seen. Where it is NaN, the average."""

    own: np.ndarray
    values: np.ndarray

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        count, plain = len(self.values), Average(self.values).paths(periods, draws)
        own = np.append(self.own, np.full(count + periods, np.nan))
        errors = (self.values - own[:count])[~np.isnan(own[:count])]
        around = (
            Average(errors).paths(periods, draws) if len(errors) > 2 else plain - self.values.mean()
        )
        ahead = own[count : count + periods]
        return np.where(np.isnan(ahead), plain, ahead + around)

    def following(self, values: np.ndarray) -> "AverageError":
        return AverageError(self.own, values)


@dataclass(frozen=True)
class Resampled:
    pool: np.ndarray

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        return draws.picks(self.pool, periods, EVENTS)

    def following(self, values: np.ndarray) -> "Resampled":
        return self


@dataclass(frozen=True)
class Intermittent:
    """A chance of an order in each period, and a size like one of the past's.

    The chance has a beta posterior in which each period counts `memory` times as much as the
    next, so that it fades when orders stop.
    """

    values: np.ndarray
    memory: float

    @classmethod
    def of(cls, values: np.ndarray) -> "Intermittent":
        """With the memory that best foretold which periods had orders."""
        return cls(values, max(_MEMORIES, key=lambda memory: _foresight(values > 0, memory)))

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        ordered = self.values > 0
        weights = self.memory ** np.arange(len(ordered))[::-1]
        counts = weights @ ordered + _PRIOR_ORDERS, weights @ ~ordered + _PRIOR_ORDERS
        chance = betaincinv(*counts, draws.uniform(PARAMETERS, 1))
        # The fewer the orders seen, the less the next need be like one of them.
        jitter = _SIZE_JITTER / np.sqrt(ordered.sum())
        sizes = draws.picks(self.values[ordered], periods)
        sizes = sizes * np.exp(jitter * draws.normal(NOISE, periods) - jitter**2 / 2)
        return np.where(draws.uniform(EVENTS, periods) < chance, sizes, 0.0)

    def following(self, values: np.ndarray) -> "Intermittent":
        return Intermittent(values, self.memory)


@dataclass(frozen=True)
class Naive:
    """The last value, plus or minus a change that the past saw over as many periods."""

    values: np.ndarray

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        count, ahead = len(self.values), np.arange(1, periods + 1)
        place, side = draws.uniform(PARAMETERS, 2).T[:, :, None]
        # Few stretches are longer than half the history, so there any long one will do.
        span = np.minimum(ahead, count // 2)
        place = np.where(ahead > span, draws.uniform(PICKS, periods), place)
        start = (place * (count - span)).astype(np.intp)
        change = self.values[start + span] - self.values[start]
        return np.asarray(self.values[-1] + np.where(side < 0.5, change, -change))

    def following(self, values: np.ndarray) -> "Naive":
        return Naive(values)


def _foresight(ordered: np.ndarray, memory: float) -> float:
    """The log likelihood of each period's having an order or none, given those before it."""
    total = orders = periods = 0.0
    for happened in ordered.tolist():
        chance = (orders + _PRIOR_ORDERS) / (periods + 2 * _PRIOR_ORDERS)
        total += np.log(chance if happened else 1 - chance)
        orders, periods = memory * orders + happened, memory * periods + 1
    return total
