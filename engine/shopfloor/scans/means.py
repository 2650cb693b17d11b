"""Mean times with their errors, from operations whose own times are known."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import dct

from engine.shopfloor.scans.log import groups

# A rare product borrows the station's variation, as if from so many more lots of its own.
_BORROWED = 4
_MOST_WAVES = 40


@dataclass(frozen=True)
class Means:
    """By product. A product with no estimate has an infinite variance."""

    minutes: np.ndarray
    covariance: np.ndarray
    freedom: np.ndarray
    variation: float
    inseparable: tuple[tuple[int, ...], ...] = ()
    """The products of each group share one estimate."""


def slow_waves(series: np.ndarray) -> np.ndarray:
    """The slowest cosine terms, whose mean square is the variance of the series' sum.

    It holds however neighbours are correlated, and gives Student's t with one degree of freedom
    for each term (Lazarus, Lewis, Stock and Watson 2018).
    """
    count = int(np.clip(len(series) // 5, min(3, len(series) - 1), _MOST_WAVES))
    return dct(series, norm="ortho", axis=0)[1 : count + 1] * np.sqrt(len(series))


def sample_means(minutes: np.ndarray, product: np.ndarray, products: int) -> Means:
    """The times are in the order in which they happened."""
    lots = np.bincount(product, minlength=products)
    means = np.bincount(product, minutes, products) / lots.clip(1)
    deviations = minutes - means[product]
    squares = np.bincount(product, deviations**2, products) / np.where(means > 0, means, 1) ** 2
    own = (lots - 1).clip(0)
    pooled = squares.sum() / own.sum() if own.sum() else 1.0
    borrowed = min(_BORROWED, max(own.sum(), 1))
    relative = (squares + borrowed * pooled) / (own + borrowed)
    variance = np.where(lots > 0, relative * means**2 / lots.clip(1), np.inf)
    freedom = np.minimum(own + borrowed, max(own.sum(), 1)).astype(float)
    for index, at in enumerate(groups(product, products)):
        if len(at) >= 100:
            waves = slow_waves(deviations[at]) / len(at)
            # Breakdowns and drift make times run in streaks.
            if np.mean(waves**2) > 1.4 * variance[index]:
                variance[index], freedom[index] = np.mean(waves**2), len(waves)
    return Means(means, np.diag(variance), freedom, float(np.sqrt(pooled)))


def combined(regressed: Means, sampled: Means, usable: np.ndarray) -> Means:
    """Two independent estimates, weighted by their precision. Only `usable` samples count."""
    minutes, covariance = regressed.minutes.copy(), regressed.covariance.copy()
    freedom = regressed.freedom.copy()
    unknown = np.isinf(covariance.diagonal())
    groups_left = tuple(g for g in regressed.inseparable if not usable[list(g)].all())
    for group in regressed.inseparable:
        usable = usable.copy()
        (usable if group in groups_left else unknown)[list(group)] = group not in groups_left
    covariance[unknown], covariance[:, unknown] = 0, 0
    own = sampled.covariance.diagonal()
    if len(at := np.flatnonzero(usable & ~unknown)):
        gain = covariance[:, at] @ np.linalg.pinv(covariance[np.ix_(at, at)] + np.diag(own[at]))
        minutes += gain @ (sampled.minutes - minutes)[at]
        covariance -= gain @ covariance[at]
        weight = gain[at, np.arange(len(at))].clip(0, 1)
        freedom[at] = 1 / (weight**2 / sampled.freedom[at] + (1 - weight) ** 2 / freedom[at])
    at = np.flatnonzero(unknown)
    minutes[at], covariance[at, at], freedom[at] = sampled.minutes[at], own[at], sampled.freedom[at]
    variation = sampled.variation if usable.any() else regressed.variation
    return Means(minutes.clip(0), covariance, freedom, variation, groups_left)
