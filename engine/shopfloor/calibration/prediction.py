"""The discrepancy process, and the prediction interval for the next cycle time."""

import numpy as np

from engine.shopfloor.calibration.posterior import TAILS, Posterior
from engine.shopfloor.calibration.result import Discrepancy, Interval
from engine.shopfloor.calibration.surfaces import MOST_ORDER, Surfaces
from engine.stats.autoregression import Autoregression, order_by_bic, yule_walker

_WANTED_ERRORS = 12_000
_LEAST_SERIES = 12
_NEAR_SHARE, _LEAST_NEAR = 0.12, 200


def predict_next(
    model: Surfaces, posterior: Posterior, blocks: np.ndarray
) -> tuple[Interval, Discrepancy]:
    """The kriged autoregression predicts, and one of its own errors corrects it.

    The interval is not normal. It is made of the errors that the same method makes at a like
    level, on the observed series and on the simulated ones that resemble it most.
    """
    observed, predictor = blocks.ravel(), model.predictor(posterior.draws[:200])
    # The first few predictions lack the values before them.
    skipped = model.order
    misses = (observed - predictor.predictions(observed)[:-1])[skipped:]
    order = order_by_bic(misses, min(MOST_ORDER, len(misses) // 10))

    def corrected(series: np.ndarray) -> tuple[np.ndarray, Autoregression]:
        ahead = predictor.predictions(series)[..., skipped:]
        missed = series[..., skipped:] - ahead[..., :-1]
        discrepancy = yule_walker(missed, order)
        return ahead + discrepancy.predictions(missed), discrepancy

    ahead, discrepancy = corrected(observed)
    levels, errors = ahead[:-1], observed[skipped:] - ahead[:-1]
    if posterior.explained:
        alike = _alike(model, blocks)
        theirs = corrected(alike)[0][:, :-1]
        levels, errors = np.append(levels, theirs), np.append(errors, alike[:, skipped:] - theirs)
    near = max(int(_NEAR_SHARE * len(levels)), _LEAST_NEAR)
    errors = errors[np.argsort(np.abs(levels - ahead[-1]), kind="stable")[:near]]
    # Errors on the values that a correction was fitted to are smaller than those to come.
    fitted = (order + 1) / len(misses)
    draws = np.maximum(ahead[-1] + errors * np.sqrt((1 + fitted) / (1 - fitted)), 0)
    low, high = np.quantile(draws, TAILS, method="weibull")
    return Interval(mean=np.clip(draws.mean(), low, high), low=low, high=high), Discrepancy(
        mean=float(discrepancy.mean),
        coefficients=tuple(discrepancy.coefficients),
        noise_sd=float(np.sqrt(discrepancy.noise_variance)),
    )


def _alike(model: Surfaces, blocks: np.ndarray) -> np.ndarray:
    """By the first few components, and the level. The rest is mostly noise."""
    telling = [*range(model.box.shape[1] + 1), -1]
    gaps = model.components - model.components_of(blocks).mean(axis=0)
    distances = (gaps[:, telling] ** 2).sum(axis=1)
    count = max(_WANTED_ERRORS // blocks.shape[1], _LEAST_SERIES)
    return model.series[np.argsort(distances)[: min(count, max(len(distances) // 12, 4))]]
