"""The baseline of Xie, Zhang and Ryzhov: an AR model chosen by AIC, and then taken as true."""

from dataclasses import dataclass, replace

import numpy as np

from engine.compiled.jit import kernel
from engine.demand.series.draws import NOISE, Draws
from engine.stats.autoregression import Autoregression, yule_walker


@dataclass(frozen=True)
class Ar:
    terms: Autoregression
    values: np.ndarray

    @property
    def order(self) -> int:
        return len(self.terms.coefficients)

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        terms, order = self.terms, self.order
        variance = terms.noise_variance * len(self.values) / (len(self.values) - order - 1)
        paths = np.empty((len(draws.replications), order + periods))
        paths[:, :order] = self.values[len(self.values) - order :] - terms.mean
        paths[:, order:] = np.sqrt(variance) * draws.normal(NOISE, periods)
        _recur(terms.coefficients, paths)
        return np.asarray(paths[:, order:] + terms.mean)

    def following(self, values: np.ndarray) -> "Ar":
        return replace(self, values=values)


def fit_ar(values: np.ndarray) -> Ar:
    """By Yule-Walker, whose fits are always stationary, with up to 10 log10(n) lags."""
    count = len(values)
    partials = yule_walker(values, min(int(10 * np.log10(count)), count // 4)).partials
    changes_in_aic = count * np.log1p(-(partials**2)) + 2
    order = int(np.concatenate([[0.0], changes_in_aic.cumsum()]).argmin())
    return Ar(yule_walker(values, order), values)


@kernel
def _recur(coefficients: np.ndarray, paths: np.ndarray) -> None:
    for row in range(paths.shape[0]):
        for period in range(len(coefficients), paths.shape[1]):
            for lag in range(len(coefficients)):
                paths[row, period] += coefficients[lag] * paths[row, period - 1 - lag]
