"""Scenarios from a fitted AR-GARCH model: resampled errors, and uncertain parameters."""

import math
from dataclasses import dataclass, replace

import numpy as np

from engine.compiled.jit import kernel
from engine.demand.series.baseline import Baseline, OwnForecast
from engine.demand.series.draws import DATES, NOISE, PARAMETERS, Draws, SeriesModel
from engine.demand.series.garch import FADING, MOST_AR, State, Terms, filtered, fit_sparingly
from engine.demand.series.simple import Resampled

# Of a series whose largest value is 1. Less is what rounding leaves of an exact fit.
_NO_SPREAD = 1e-9
# Resampled errors are blurred by this over the root of their number, so that few can be outdone.
_BLUR = 1.5
_MOST_VARIANCE_RATIO = 25.0


@dataclass(frozen=True)
class FittedArGarch:
    """Demand is the baseline's centre plus its spread times the process of `terms`."""

    baseline: Baseline | OwnForecast
    terms: Terms
    errors: np.ndarray
    """Standardised, by period of the fitted history from its last backwards; NaN where none."""
    known_errors: np.ndarray
    """Those that are not NaN."""
    most_variance: float
    history_periods: int
    count: int
    state: State
    otherwise: SeriesModel | None
    """For periods in which the baseline has no centre."""
    widening: float = 1.0

    def paths(self, periods: int, draws: Draws) -> np.ndarray:
        ahead = np.arange(self.count, self.count + periods)
        centre, spread = self.baseline.curve(ahead)
        used = ~np.isnan(centre)
        chance = draws.normal(PARAMETERS, 4)
        paths = self._shocks(periods, draws)
        drawn = self._parameters(chance)
        _simulate(tuple(self.terms), tuple(self.state), self.most_variance, drawn, used, paths)
        paths = centre + spread * paths + chance[:, 3:] * self.baseline.doubt(ahead)
        if self.otherwise and not used.all():
            return np.where(used, paths, self.otherwise.paths(periods, draws))
        return np.asarray(paths)

    def following(self, values: np.ndarray) -> "FittedArGarch":
        series = _deviations(values, self.baseline)
        state = filtered(series[~np.isnan(series)], self.terms)[1]
        otherwise = self.otherwise and self.otherwise.following(values)
        return replace(self, count=len(values), state=state, otherwise=otherwise)

    def _shocks(self, periods: int, draws: Draws) -> np.ndarray:
        """All products take their errors from the same past period, and so move together."""
        dates = (draws.uniform(DATES, periods) * self.history_periods).astype(np.intp)
        shocks = self.errors[dates]
        if len(self.known_errors) < self.history_periods:
            shocks = np.where(np.isnan(shocks), draws.picks(self.known_errors, periods), shocks)
        blur = _BLUR / math.sqrt(len(self.known_errors))
        return np.asarray((shocks + blur * draws.normal(NOISE, periods)) / math.hypot(1, blur))

    def _parameters(self, chance: np.ndarray) -> np.ndarray:
        """For each replication: the mean's error, ar, and a factor on the errors.

        They follow the estimates' large-sample normal distributions.
        """
        terms, count = self.terms, len(self.known_errors)
        variance = min(terms.omega / (1 - terms.alpha - terms.beta), self.most_variance)
        memory = min(1 / (1 - terms.ar), math.sqrt(count))
        mean_error = memory * math.sqrt(variance / (count * self.baseline.support))
        ar_error = math.sqrt((1 - terms.ar**2) / count)
        freedom = max(count - self.baseline.parameters - 1, 2)
        # What the baseline's other terms took out of the errors, they add to a forecast's.
        widening = self.widening * math.sqrt((count + self.baseline.parameters - 1) / freedom)
        return np.column_stack(
            [
                mean_error * chance[:, 0],
                np.clip(terms.ar + ar_error * chance[:, 1], -MOST_AR, MOST_AR),
                widening * np.exp(chance[:, 2] / math.sqrt(2 * freedom)),
            ]
        )


def fit_ar_garch(
    values: np.ndarray,
    baseline: Baseline | OwnForecast,
    history_periods: int,
    otherwise: SeriesModel | None = None,
) -> FittedArGarch:
    """Where the baseline has no centre, values are resampled unless `otherwise` is given."""
    deviations = _deviations(values, baseline)
    used = ~np.isnan(deviations)
    series = deviations[used]
    if series.std() > _NO_SPREAD:
        terms = fit_sparingly(series, baseline.moves)
    else:
        terms = Terms(float(series.mean()), 0.0, 0.0, _NO_SPREAD**2, 0.0, 0.0)
    known, state = filtered(series, terms)
    known = (known - known.mean()) / (known.std() or 1.0)
    errors = np.full(history_periods, np.nan)
    errors[: len(values)][used[::-1]] = known[::-1]
    if otherwise is None and not used.all():
        otherwise = Resampled(values[~used])
    most = max(_MOST_VARIANCE_RATIO * float(series.var()), state.variance)
    return FittedArGarch(
        baseline, terms, errors, known, most, history_periods, len(values), state, otherwise
    )


def _deviations(values: np.ndarray, baseline: Baseline | OwnForecast) -> np.ndarray:
    centre, spread = baseline.curve(np.arange(len(values)))
    return np.asarray((values - centre) / spread)


@kernel
def _simulate(
    terms: tuple[float, ...],
    state: tuple[float, ...],
    most_variance: float,
    drawn: np.ndarray,
    used: np.ndarray,
    paths: np.ndarray,
) -> None:
    """Turns the shocks in `paths` into the process."""
    mean, _, drift, omega, alpha, beta = terms
    for row in range(paths.shape[0]):
        mean_error, ar, factor = drawn[row, 0], drawn[row, 1], drawn[row, 2]
        level, deviation, variance = state
        deviation -= mean_error
        for period in range(paths.shape[1]):
            if used[period]:
                error = math.sqrt(min(variance, most_variance)) * paths[row, period]
                deviation = ar * deviation + factor * error
                paths[row, period] = mean + mean_error + level + deviation
                level = FADING * level + drift * factor * error
                variance = omega + alpha * error**2 + beta * variance
