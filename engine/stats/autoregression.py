"""Yule-Walker fits of autoregressions, to many series at once. Time is the last axis."""

from typing import NamedTuple

import numpy as np


class Autoregression(NamedTuple):
    """y(i) - mean = the sum over h of coefficients[h - 1] (y(i - h) - mean), plus noise."""

    mean: np.ndarray
    coefficients: np.ndarray  # lags on the last axis
    partials: np.ndarray  # the partial autocorrelations, likewise
    noise_variance: np.ndarray

    def predictions(self, series: np.ndarray) -> np.ndarray:
        """One step ahead, for each value and for the next. The mean stands for all before."""
        mean, length = np.asarray(self.mean)[..., None], series.shape[-1]
        centred, ahead = series - mean, np.zeros((*series.shape[:-1], length + 1))
        for lag in range(1, min(self.coefficients.shape[-1], length) + 1):
            ahead[..., lag:] += (
                self.coefficients[..., lag - 1, None] * centred[..., : length + 1 - lag]
            )
        return ahead + mean


def yule_walker(series: np.ndarray, order: int) -> Autoregression:
    """By the Levinson-Durbin recursion. A constant series has coefficients of 0."""
    mean, length = series.mean(axis=-1), series.shape[-1]
    centred = series - mean[..., None]
    products = (
        centred[..., lag:] * centred[..., : max(length - lag, 0)] for lag in range(order + 1)
    )
    covariances = np.stack([each.sum(axis=-1) / length for each in products], axis=-1)
    coefficients, partials = np.zeros((2, *mean.shape, order))
    variance = covariances[..., 0]
    # What rounding leaves of a constant series is no signal.
    varies = variance > (1e-9 * mean) ** 2
    for lag in range(order):
        known = coefficients[..., :lag]
        left = covariances[..., lag + 1] - (known * covariances[..., lag:0:-1]).sum(axis=-1)
        partial = np.where(varies, left / np.where(variance > 0, variance, 1.0), 0.0)
        coefficients[..., :lag] = known - partial[..., None] * known[..., ::-1]
        coefficients[..., lag] = partials[..., lag] = partial
        variance = variance * (1 - partial**2)
    return Autoregression(mean, coefficients, partials, variance)


def order_by_bic(series: np.ndarray, most: int) -> int:
    """From 0 to `most`: the order with the least BIC, summed over the series."""
    length = series.shape[-1]
    partials = yule_walker(series, most).partials.reshape(series.size // length, most)
    gains = length * np.log1p(-(partials**2)).mean(axis=0) + np.log(length)
    return int(np.concatenate([[0.0], gains.cumsum()]).argmin())
