"""Chooses among the study's distributions for a sample of times."""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import gammainc, gammaln, ndtr

from engine.limits import MOST_VARIATION
from engine.study import Distribution

_FEWEST, _MOST = 10, 2000
_CONSTANT = 0.005


def with_moments(family: str, mean: float, variation: float) -> Distribution:
    """Rounded to what a person would type."""
    mean = float(f"{mean:.5g}")
    if mean <= 0 or variation < _CONSTANT or family == "constant":
        return Distribution(dist="constant", mean=max(mean, 0))
    if family == "exponential":
        return Distribution(dist=family, mean=mean)
    widest = 0.577 if family == "uniform" else 0.99 * MOST_VARIATION
    return Distribution(dist=family, mean=mean, sd=float(f"{mean * min(variation, widest):.4g}"))


def fit_distribution(minutes: np.ndarray, mean: float, usual: float, tick: float) -> Distribution:
    """The family nearest by Cramer and von Mises' distance, among those with the sample's moments.

    Loads and queues depend on the moments, so those are kept. A small sample takes the `usual`
    variation.
    """
    if len(minutes) < _FEWEST or minutes.mean() <= 0:
        return with_moments("gamma", mean, usual)
    # Both ends of a time are rounded, which alone makes it vary.
    variation = math.sqrt(max(minutes.var(ddof=1) - tick**2 / 6, 0)) / minutes.mean()
    if variation < _CONSTANT or np.ptp(minutes) <= 1.01 * tick:
        return with_moments("constant", mean, 0)
    variation = min(variation, MOST_VARIATION)
    stride = len(minutes) // _MOST + 1
    scaled = np.sort(minutes)[::stride].clip(1e-9) / minutes.mean()
    ranks = (np.arange(len(minutes))[::stride] + 0.5) / len(minutes)
    distances = {
        family: stride * float(((shares - ranks) ** 2).sum())
        for family, shares in _distributions(scaled, variation).items()
    }
    # About the 1% point of that distance for an exponential sample, which needs no deviation.
    if distances.pop("exponential") < 0.34 and abs(variation - 1) < 3 / math.sqrt(len(minutes)):
        return with_moments("exponential", mean, 1)
    return with_moments(min(distances, key=distances.__getitem__), mean, variation)


def _distributions(x: np.ndarray, variation: float) -> dict[str, np.ndarray]:
    """Each family's distribution function, for a mean of 1."""
    log_variance, shape = math.log1p(variation**2), variation**-2
    power = brentq(lambda p: gammaln(1 + 2 * p) - 2 * gammaln(1 + p) - log_variance, 1e-4, 20)
    hazard = np.exp(np.minimum((np.log(x) + gammaln(1 + power)) / power, 50))
    shares = {
        "exponential": -np.expm1(-x),
        "gamma": gammainc(shape, shape * x),
        "lognormal": ndtr((np.log(x) + log_variance / 2) / math.sqrt(log_variance)),
        "weibull": -np.expm1(-hazard),
    }
    if variation <= 1 / math.sqrt(3):
        shares["uniform"] = (0.5 + (x - 1) / (variation * math.sqrt(12))).clip(0, 1)
    return shares
