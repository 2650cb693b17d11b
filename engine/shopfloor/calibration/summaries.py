"""What a series of cycle times is compared by. Lots are the last axis."""

import numpy as np

from engine.stats.autoregression import yule_walker

# Of the mean: what is smaller counts as no time, and keeps a logarithm finite.
_FLOOR = 1e-3
_QUANTILES = (0.05, 0.25, 0.5, 0.95)
# A long series also shows how fast congestion builds up and clears, over so many lots.
_LONG, _LAGS = 300, (2, 4, 16)
_HEAD_LOTS = 5
_VOTERS, _MAJORITY = 40, 0.75


def summarise(series: np.ndarray, order: int) -> np.ndarray:
    """Summaries on the last axis, on scales that make them roughly normal. The level is first.

    The autoregression comes first. The rest sees what it cannot: low quantiles follow process
    times, while long repairs show in high ones, and in rises from lot to lot.
    """
    fit, steps = yule_walker(series, order), np.diff(series)
    rises = np.maximum(steps, 0).sum(axis=-1) / np.maximum((steps > 0).sum(axis=-1), 1)
    sizes = [
        np.sqrt(fit.noise_variance),
        rises,
        np.abs(steps).mean(axis=-1),
        np.median(np.abs(steps), axis=-1),
        *np.quantile(series, _QUANTILES, axis=-1),
    ]
    if series.shape[-1] >= _LONG:
        sizes.append(np.quantile(series, 0.01, axis=-1))
        for lag in _LAGS:
            changes = series[..., lag:] - series[..., :-lag]
            sizes.append(np.sqrt((np.maximum(changes, 0) ** 2).mean(axis=-1)))
            sizes.append(np.maximum(-changes, 0).mean(axis=-1))
    level = fit.mean[..., None] + 1e-12
    memory = np.arctanh(np.clip(fit.partials, -0.999, 0.999))
    logs = np.log(np.stack(sizes, axis=-1) + _FLOOR * level)
    return np.concatenate([np.log(level), memory, logs], axis=-1)


def starts_empty(observed: np.ndarray, simulated: np.ndarray) -> bool:
    """Whether the simulated series that open most like the observed one are from an empty fab."""

    def opening(series: np.ndarray) -> np.ndarray:
        length = series.shape[-1]
        heads = (1, _HEAD_LOTS, max(length // 4, 1), length)
        means = np.stack([series[..., :head].mean(axis=-1) for head in heads], axis=-1)
        return np.log(means + _FLOOR * means[..., -1:] + 1e-12)

    # By (run, empty or running, feature).
    features = opening(simulated[..., :2, :].reshape(-1, 2, simulated.shape[-1]))
    distances = ((features - opening(observed)) ** 2).sum(axis=-1).ravel()
    voters = np.argsort(distances, kind="stable")[: min(_VOTERS, len(features) // 3)]
    return bool((voters % 2 == 0).mean() >= _MAJORITY)
