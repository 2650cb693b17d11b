"""Gaussian-process metamodels of how a series behaves at any setting of the parameters."""

from dataclasses import dataclass

import numpy as np

from engine.progress import Progress
from engine.shopfloor.calibration.experiment import Experiment, of_start
from engine.shopfloor.calibration.summaries import summarise
from engine.stats.autoregression import Autoregression, order_by_bic, yule_walker
from engine.stats.kriging import Kriging, fit_kriging

MOST_ORDER = 4
# No summary is trusted to better than this, which is 0.2% for a time. A fab without chance has
# no spread of its own.
_LEAST_VARIANCE = 0.002**2
# The logarithm of a sample variance has a variance of 2 / its degrees of freedom for normal data.
_HEAVY_TAILS = 1.5


@dataclass(frozen=True, eq=False)
class Surfaces:
    """Summaries are mixed into components, each with a surface for its mean and its variance.

    The components are uncorrelated, and those that say most about the parameters come first. One
    more follows them: the level alone.
    """

    box: np.ndarray
    order: int
    mixer: np.ndarray  # by (component, summary)
    means: tuple[Kriging, ...]
    log_variances: tuple[Kriging, ...]
    dynamics: tuple[Kriging, ...]  # the log of the mean, then the autoregression's coefficients
    series: np.ndarray  # by (series, lot): all of the design's
    components: np.ndarray  # by (series, component)
    held_out_points: np.ndarray  # one for each series
    held_out_components: np.ndarray

    def components_of(self, series: np.ndarray) -> np.ndarray:
        return summarise(series, self.order) @ self.mixer.T

    def moments(self, points: np.ndarray) -> np.ndarray:
        """By (3, point, component): the mean, a series' variance, and the mean's own variance."""
        means, errors = np.array([each.predict(points) for each in self.means]).transpose(1, 2, 0)
        variances = np.exp([each.mean(points) for each in self.log_variances]).T
        return np.array([means, variances, errors])

    def predictor(self, points: np.ndarray) -> Autoregression:
        """The one-step predictor, averaged over some settings."""
        log_mean, *coefficients = (each.mean(points) for each in self.dynamics)
        unused = np.zeros(0)
        return Autoregression(
            np.exp(log_mean).mean(), np.mean(coefficients, axis=1), unused, unused
        )


def fit_surfaces(experiment: Experiment, empty: bool, progress: Progress) -> Surfaces:
    from scipy.special import digamma

    points, runs = experiment.points, of_start(experiment.series, empty)
    replications, length = runs.shape[1], runs.shape[-1]
    series = runs.reshape(len(points), -1, length)
    order = max(order_by_bic(series[:, :4], min(MOST_ORDER, length // 10)), 1)
    summaries = np.array([summarise(each, order) for each in series])
    whitener = _whitener(summaries)
    turn = _most_telling_first(summaries.mean(axis=1) @ whitener.T, points)
    mixer = np.vstack([turn @ whitener, whitener[0]])
    components = summaries @ mixer.T

    def surface(responses: np.ndarray, noise: np.ndarray | float) -> Kriging:
        progress.check()
        return fit_kriging(points, responses, noise, nugget=True)

    half_freedom = (series.shape[1] - 1) / 2
    variances = components.var(axis=1, ddof=1) + _LEAST_VARIANCE * (mixer**2).sum(axis=1)
    logs = np.log(variances) + np.log(half_freedom) - digamma(half_freedom)
    log_variances = [surface(each, _HEAVY_TAILS / half_freedom) for each in logs.T]
    # Windows of one run are not independent, so only runs count towards a mean's precision.
    means = [
        surface(each, np.exp(spread.mean(points)) / replications)
        for each, spread in zip(components.mean(axis=1).T, log_variances, strict=True)
    ]
    coefficients = np.array([yule_walker(each, order).coefficients for each in series])
    responses = summaries[..., 0], *np.moveaxis(coefficients, -1, 0)
    dynamics = [surface(x.mean(axis=1), x.var(axis=1, ddof=1) / replications) for x in responses]

    held_out = of_start(experiment.held_out_series, empty)[:, 0]
    return Surfaces(
        box=experiment.box,
        order=order,
        mixer=mixer,
        means=tuple(means),
        log_variances=tuple(log_variances),
        dynamics=tuple(dynamics),
        series=series.reshape(-1, length),
        components=components.reshape(-1, len(mixer)),
        held_out_points=np.repeat(experiment.held_out_points, held_out.shape[1], axis=0),
        held_out_components=summarise(held_out.reshape(-1, length), order) @ mixer.T,
    )


def _whitener(summaries: np.ndarray) -> np.ndarray:
    """From the covariance within points, in which a wild point counts no more than a calm one."""
    residuals = summaries - summaries.mean(axis=1, keepdims=True)
    sizes = (residuals**2).mean(axis=(1, 2), keepdims=True) + _LEAST_VARIANCE
    pooled = (residuals * np.sqrt(np.median(sizes) / sizes)).reshape(-1, summaries.shape[-1])
    covariance = pooled.T @ pooled / len(pooled)
    # Few runs overstate correlations.
    shrinkage = len(covariance) / len(pooled)
    covariance += np.diag(shrinkage * covariance.diagonal() + _LEAST_VARIANCE)
    return np.linalg.inv(np.linalg.cholesky(covariance))


def _most_telling_first(means: np.ndarray, points: np.ndarray) -> np.ndarray:
    """A rotation of summaries that have unit noise, given their means by (point, summary).

    First come the parameters' linear predictors, then the directions in which the means vary most.
    """
    means = means - means.mean(axis=0)
    between = means.T @ means / len(means)
    predictors = np.linalg.solve(between + np.eye(len(between)), means.T @ points)
    first, rest = np.split(np.linalg.qr(predictors, "complete")[0], [points.shape[1]], axis=1)
    return np.hstack([first, rest @ np.linalg.eigh(rest.T @ between @ rest)[1][:, ::-1]]).T
