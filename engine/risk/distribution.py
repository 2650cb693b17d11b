"""Figures of a sample of runs, each with its 95% interval."""

import math

import numpy as np

from engine.estimate import Estimate
from engine.risk.result import Histogram, Service
from engine.stats.tail import cvar, excesses, value_at_risk

NORMAL_REACH = 1.959964
_USUAL_BINS, _MOST_BINS = 40, 400


def around(
    value: float, error: float, least: float = -math.inf, most: float = math.inf
) -> Estimate:
    reach = NORMAL_REACH * error
    value, low, high = (min(max(x, least), most) for x in (value, value - reach, value + reach))
    return Estimate(value=value, standard_error=error, low=low, high=high)


def mean_of(sample: np.ndarray, least: float = -math.inf, most: float = math.inf) -> Estimate:
    return around(float(sample.mean()), _error(sample), least, most)


def value_at_risk_of(costs: np.ndarray, level: float) -> Estimate:
    """The interval lies between two of the ordered costs, and assumes no shape."""
    reach = NORMAL_REACH * math.sqrt(level * (1 - level) / len(costs))
    shares = (level, level - reach, min(level + reach + 1 / len(costs), 1))
    value, low, high = (float(value_at_risk(costs, share)) for share in shares)
    error = (high - low) / (2 * NORMAL_REACH)
    return Estimate(value=value, standard_error=error, low=low, high=high)


def cvar_of(costs: np.ndarray, level: float) -> Estimate:
    return around(float(cvar(costs, level)), _error(excesses(costs, level)), least=0)


def chance_of(happened: np.ndarray) -> Estimate:
    """With Wilson's interval, which has a width even if no run, or every run, had the event."""
    share, weight = float(happened.mean()), NORMAL_REACH**2 / len(happened)
    centre = (share + weight / 2) / (1 + weight)
    reach = math.sqrt(weight * share * (1 - share) + weight**2 / 4) / (1 + weight)
    low, high = max(min(centre - reach, share), 0), min(max(centre + reach, share), 1)
    return Estimate(value=share, standard_error=_error(happened), low=low, high=high)


def misses(fill_rates: np.ndarray, target: float) -> np.ndarray:
    # 95 lots of 100 meet a target of 0.95, however the division rounds.
    return fill_rates < target - 1e-9


def service_of(fill_rates: np.ndarray, target: float) -> Service:
    return Service(
        target=target,
        fill_rate=mean_of(fill_rates, 0, 1),
        miss_chance=chance_of(misses(fill_rates, target)),
    )


def histogram_of(sample: np.ndarray, most: float = math.inf) -> Histogram:
    low, high = float(sample.min()), float(sample.max())
    bins = min(math.ceil(math.sqrt(len(sample))), _USUAL_BINS)
    # A long tail would leave the usual runs a few bins. This is Freedman and Diaconis's width.
    width = 2 * float(np.ptp(np.quantile(sample, [0.25, 0.75]))) / len(sample) ** (1 / 3)
    if width > 0:
        bins = max(bins, math.ceil(min((high - low) / width, _MOST_BINS)))
    if high - low <= 1e-9 * high:
        margin, bins = 0.005 * high or 0.005, 1
        low, high = max(low - margin, 0), max(min(high + margin, most), high)
    counts, edges = np.histogram(sample, bins, (min(low, sample.min()), high))
    return Histogram(edges=edges.tolist(), shares=(counts / len(sample)).tolist())


def _error(sample: np.ndarray) -> float:
    return float(sample.std(ddof=1)) / math.sqrt(len(sample))
