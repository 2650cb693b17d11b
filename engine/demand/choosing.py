"""Gives one product its model, and says in the planner's words what the model took account of."""

from dataclasses import replace

import numpy as np

from engine.demand.composite import ProductFit
from engine.demand.history import History, Series
from engine.demand.series.ar import fit_ar
from engine.demand.series.ar_garch import FittedArGarch, fit_ar_garch
from engine.demand.series.baseline import Baseline, OwnForecast, cycles_of, fit_baseline
from engine.demand.series.screening import LEAST_TO_FIT, Screened
from engine.demand.series.simple import Average, AverageError, Naive
from engine.demand.series.widening import LEAST_TO_REHEARSE, widening
from engine.limits import MOST_LOTS
from engine.study.product import ArGarch

_LEAST_ERRORS = 8
_FAR_AHEAD = 1000

BRIEF = f"With fewer than {LEAST_TO_REHEARSE} periods for {{}}, the fit and its ranges are rough."
UNFOLLOWED_TREND = "Demand for {} has a trend or a shift of level, which this model may not follow."
UNUSED_FORECAST = "Your own forecast for {} was not used: AR-GARCH uses one, given regular demand."
_TREND = "Demand for {} has a trend. The forecast carries it on, ever more slowly."
_QUIET = "Periods of the cycle that seldom have demand were forecast apart for {}."
_DRIFT = "The level of demand drifts for {}, so recent periods count for more."
_STEADY = "There is no sign of calm and rough spells for {}, so the spread is held steady."
_AROUND = "The model was fitted to the errors of your own forecast for {}, with any bias."
_UNTRIED = (
    f"Your own forecast for {{}} covers fewer than {_LEAST_ERRORS} past periods. The forecast is"
    " centred on it, and its range is that of demand itself."
)
_CENTRED = "The simple model for {} is centred on your own forecast, not on past demand."
_RUNS_OUT = "Where your own forecast for {} has no figure, the history alone is used."


def fit_product(history: History, series: Series, seen: Screened, model: str) -> ProductFit:
    """With any `model` but IMS-VAR, which is not of one product."""
    unused = (UNUSED_FORECAST,) * any(each is not None for each in series.forecast_ahead)
    if model == "naive" and not series.discontinued and len(seen.values) > 1:
        return ProductFit(seen, Naive(seen.values), remarks=unused)
    own = np.array(series.own_forecast[seen.first :], float) / seen.unit
    if model == "ar-garch" and unused and isinstance(seen.simple, Average):
        remarks = (*seen.remarks, _CENTRED, _RUNS_OUT)
        return ProductFit(seen, AverageError(own, seen.values), np.nanmax([1, *own]), remarks)
    if seen.simple:
        return ProductFit(seen, seen.simple, remarks=seen.remarks + unused)
    cycles = cycles_of(history.period)
    baseline = fit_baseline(seen.values, cycles)
    if model == "ar":
        remarks = seen.remarks + unused + (UNFOLLOWED_TREND,) * baseline.moves
        return ProductFit(seen, fit_ar(seen.values), remarks=remarks)

    fitted = fit_ar_garch(seen.values, baseline, history.periods)
    fitted = replace(fitted, widening=widening(seen.values, cycles))
    remarks = _described(baseline, seen, history.period_name)
    fitted, about_own = _around_own(fitted, own, seen.values)
    if len(own) > len(seen.values):
        remarks = ()
    terms = fitted.terms
    remarks += about_own + (_DRIFT,) * (terms.drift > 0) + (_STEADY,) * (terms.alpha == 0)
    remarks += (BRIEF,) * (len(seen.values) < LEAST_TO_REHEARSE)
    ahead = baseline.curve(np.arange(_FAR_AHEAD) + len(seen.values))[0]
    peak = float(np.nanmax([1.0, *ahead, *own]))
    return ProductFit(seen, fitted, peak, seen.remarks + remarks, _as_stated(fitted, seen))


def _around_own(
    plain: FittedArGarch, own: np.ndarray, values: np.ndarray
) -> tuple[FittedArGarch, tuple[str, ...]]:
    count = len(values)
    if np.isfinite(own[:count]).sum() >= _LEAST_ERRORS:
        remark = _AROUND
    elif np.isfinite(own[count:]).any():
        past = plain.baseline.curve(np.arange(count))[0]
        own, remark = np.concatenate([past, own[count:]]), _UNTRIED
    else:
        return plain, ()
    return fit_ar_garch(values, OwnForecast(own), plain.history_periods, plain), (remark, _RUNS_OUT)


def _described(baseline: Baseline, seen: Screened, period: str) -> tuple[str, ...]:
    shape, remarks = baseline.shape, []
    if shape.harmonics:
        remarks.append(
            f"A pattern that repeats every {shape.cycle:.0f} {period}s was found for {{}}."
        )
    if shape.step is not None:
        at = seen.first + shape.step + 1
        remarks.append(f"Demand for {{}} moved to a new level in {period} {at:,} of the history.")
    return (*remarks, *(_TREND,) * shape.trend, *(_QUIET,) * bool(baseline.quiet))


def _as_stated(fitted: FittedArGarch, seen: Screened) -> ArGarch | None:
    """At today's level of demand. None if the quantities are more than a study can hold."""
    terms = fitted.terms
    centre, spread = fitted.baseline.curve(np.arange(len(seen.values))[-LEAST_TO_FIT:])
    used = spread[~np.isnan(centre)]
    omega = float(terms.omega * seen.unit**2 * (np.mean(used**2) if len(used) else 1.0))
    if omega > MOST_LOTS**2:
        return None
    return ArGarch(ar=terms.ar, omega=omega, alpha=terms.alpha, beta=terms.beta)
