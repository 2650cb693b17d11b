"""The second stage's figures as functions of the state, by stochastic kriging."""

import numpy as np

from engine.stats.kriging import Kriging, fit_kriging

_PATHS_AT_ONCE = 2_000
_STANDARD_ERRORS = 3


def fit_surface(
    states: np.ndarray, responses: np.ndarray, variances: np.ndarray, samples: float
) -> Kriging:
    """`samples` is how many runs each variance rests on."""
    noise = _smoothed(states, variances, samples)
    found = fit_kriging(states, responses, noise, nugget=True)
    # A nugget is cost that the coordinates do not tell, and it widens the outer tail. One that
    # chance could explain is counted as noise instead.
    if noise.any() and found.nugget**2 * np.sum(noise**-2.0) < 2 * _STANDARD_ERRORS**2:
        return Kriging.given(
            states, responses, noise + found.nugget, found.variance, found.roughness
        )
    return found


def surface_at(surface: Kriging, states: np.ndarray) -> np.ndarray:
    starts = range(0, len(states), _PATHS_AT_ONCE)
    return np.concatenate([surface.mean(states[at : at + _PATHS_AT_ONCE]) for at in starts])


def _smoothed(states: np.ndarray, variances: np.ndarray, samples: float) -> np.ndarray:
    """Runs that miss the worst cases give a low figure and a low variance.

    Weighted by their own variances, such points would pull the whole surface down.
    """
    if not variances.any():
        return variances
    floored = np.maximum(variances, 1e-4 * np.median(variances[variances > 0]))
    logs = fit_kriging(states, np.log(floored), min(8 / samples, 2.0), nugget=True)
    smooth = np.exp(logs.mean(states))
    return smooth * np.mean(floored / smooth)
