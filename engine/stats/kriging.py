"""Stochastic kriging (Ankenman, Nelson and Staum, 2010), with a Gaussian correlation."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

# Bounds on the logarithms, for inputs that span 1 and responses of variance 1.
_LOG_VARIANCE, _LOG_ROUGHNESS, _LOG_NUGGET = (-12.0, 7.0), (-7.0, 6.0), (-16.0, 0.5)
_FIRST_ROUGHNESS = (0.3, 3.0, 30.0)
_JITTER = 1e-9
_MOST_ITERATIONS = 40


@dataclass(frozen=True, eq=False)
class Kriging:
    """A Gaussian process with an unknown constant mean, given noisy responses.

    Its prior covariance is `variance` x exp(-sum of `roughness` x squared distance by input).
    """

    points: np.ndarray  # by (point, input)
    variance: float
    roughness: np.ndarray
    nugget: float  # the variance of what is too rough for the process to follow
    trend: float
    _whitener: np.ndarray  # the inverse of the responses' covariance's Cholesky factor
    _white_residuals: np.ndarray

    @classmethod
    def given(
        cls,
        points: np.ndarray,
        responses: np.ndarray,
        noise: ArrayLike,
        variance: float,
        roughness: np.ndarray,
        nugget: float = 0.0,
    ) -> "Kriging":
        """With known hyperparameters. `noise` is the variance of each response, or of all."""
        covariance = variance * _correlation(points, points, roughness)
        covariance[np.diag_indices(len(points))] += np.add(noise, nugget + _JITTER * variance)
        whitener = _inverse_factor(covariance)
        ones, white = whitener.sum(axis=1), whitener @ responses
        trend = float(ones @ white / (ones @ ones))
        return cls(points, variance, roughness, nugget, trend, whitener, white - trend * ones)

    def mean(self, at: np.ndarray) -> np.ndarray:
        """At points by (point, input)."""
        return self.trend + self._covariance(at) @ (self._whitener.T @ self._white_residuals)

    def predict(self, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The mean and its variance, which includes that of the estimated trend."""
        white, untold = self._explained(at)
        variance = self.variance - np.einsum("ij,ij->i", white, white) + untold**2
        return self.trend + white @ self._white_residuals, np.maximum(variance, 0) + self.nugget

    def draws(self, at: np.ndarray, count: int, generator: np.random.Generator) -> np.ndarray:
        """By (draw, point): joint draws of the surface from its posterior."""
        white, untold = self._explained(at)
        covariance = self.variance * _correlation(at, at, self.roughness) - white @ white.T
        covariance += np.outer(untold, untold)
        covariance[np.diag_indices(len(at))] += self.nugget + _JITTER * self.variance
        try:
            factor = np.linalg.cholesky(covariance)
        except np.linalg.LinAlgError:
            values, vectors = np.linalg.eigh(covariance)
            factor = vectors * np.sqrt(np.maximum(values, 0))
        return self.mean(at) + generator.standard_normal((count, len(at))) @ factor.T

    def _covariance(self, at: np.ndarray) -> np.ndarray:
        return self.variance * _correlation(at, self.points, self.roughness)

    def _explained(self, at: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        white, ones = self._covariance(at) @ self._whitener.T, self._whitener.sum(axis=1)
        return white, (1 - white @ ones) / np.sqrt(ones @ ones)


def fit_kriging(
    points: np.ndarray, responses: np.ndarray, noise: ArrayLike, *, nugget: bool = False
) -> Kriging:
    """Hyperparameters by maximum likelihood. `points` are by (point, input), in any units.

    `noise` is the variance of each response. Ask for a `nugget` where the surface may have kinks.
    """
    from scipy.optimize import minimize

    noise = np.broadcast_to(np.asarray(noise, float), responses.shape)
    spans = np.where(np.ptp(points, axis=0) > 0, np.ptp(points, axis=0), 1.0)
    scale = float(responses.var() + np.median(noise)) or 1e-30
    squares = (((points[:, None] - points) / spans) ** 2).reshape(-1, len(spans))
    data = squares, (responses - responses.mean()) / np.sqrt(scale), noise / scale
    bounds = [_LOG_VARIANCE, _LOG_NUGGET if nugget else (-60.0, -60.0)]
    starts = [
        np.array([0.0, -6.0 if nugget else -60.0, *np.full(len(spans), np.log(each / len(spans)))])
        for each in _FIRST_ROUGHNESS
    ]
    best = minimize(
        _misfit,
        min(starts, key=lambda logs: _misfit(logs, *data)[0]),
        args=data,
        jac=True,
        method="L-BFGS-B",
        bounds=bounds + [_LOG_ROUGHNESS] * len(spans),
        options={"maxiter": _MOST_ITERATIONS, "ftol": 1e-5},
    )
    found = np.exp(best.x)
    roughness = found[2:] / spans**2
    return Kriging.given(
        points, responses, noise, scale * found[0], roughness, scale * found[1] * nugget
    )


def _misfit(
    logs: np.ndarray, squares: np.ndarray, responses: np.ndarray, noise: np.ndarray
) -> tuple[float, np.ndarray]:
    """Minus twice the log likelihood at the best trend, and its gradient."""
    variance, nugget, roughness = np.exp(logs[0]), np.exp(logs[1]), np.exp(logs[2:])
    signal = variance * np.exp(-squares @ roughness).reshape(len(noise), -1)
    whitener = _inverse_factor(signal + np.diag(noise + nugget + _JITTER * variance))
    precision = whitener.T @ whitener
    residuals = responses - precision.sum(axis=0) @ responses / precision.sum()
    weights = precision @ residuals
    slope = precision - np.outer(weights, weights)
    by_pair = (slope * signal).ravel()
    by_variance = by_pair.sum() + _JITTER * variance * slope.trace()
    gradient = [by_variance, nugget * slope.trace(), *(-roughness * (by_pair @ squares))]
    return float(residuals @ weights - 2 * np.log(whitener.diagonal()).sum()), np.array(gradient)


def _inverse_factor(covariance: np.ndarray) -> np.ndarray:
    from scipy.linalg.lapack import dtrtri

    return dtrtri(np.linalg.cholesky(covariance), lower=1)[0]


def _correlation(left: np.ndarray, right: np.ndarray, roughness: np.ndarray) -> np.ndarray:
    # Centred, so that the expanded square loses little to cancellation.
    left, right = ((each - right.mean(axis=0)) * np.sqrt(roughness) for each in (left, right))
    exponent = 2 * left @ right.T
    exponent -= (left**2).sum(axis=1)[:, None]
    exponent -= (right**2).sum(axis=1)
    # The floor keeps denormal numbers, which are slow, out of the products that follow.
    return np.exp(np.clip(exponent, -100, 0, out=exponent), out=exponent)
