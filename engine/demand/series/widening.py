"""How much wider a model's errors are on periods that it has not seen.

A season, trend or step that was picked for fitting the past leaves errors that flatter it, and
real demand changes in ways that no fitted term foresees. So the whole choice is rehearsed on the
early part of the history and tried on the rest.
"""

import numpy as np

from engine.demand.series.ar_garch import fit_ar_garch
from engine.demand.series.baseline import fit_baseline
from engine.demand.series.draws import Draws

_REHEARSED_SHARE = 2 / 3
LEAST_TO_REHEARSE = 36
# Without a rehearsal, this over the number of periods is added. It comes from simulated AR series.
_ALLOWANCE = 2.5
_LEAST_ORIGINS, _MOST_ORIGINS = 12, 150
_HORIZON, _PATHS = 8, 200
_LEVEL = 0.9
# The trial counts against this many outcomes on which the ranges were just right.
_PRIOR_OUTCOMES = 20
_MOST = 1.5


def widening(values: np.ndarray, cycles: tuple[float, ...]) -> float:
    """A factor on the errors, of 1 or more, that would have made 90% ranges hold."""
    known = int(_REHEARSED_SHARE * len(values))
    early = values[:known]
    if len(values) < LEAST_TO_REHEARSE or np.mean(early != np.median(early)) < 0.25:
        return 1 + _ALLOWANCE / len(values)
    fitted = fit_ar_garch(early, fit_baseline(early, cycles), known)
    tried, misses = len(values) - known, []
    origins = min(max(tried // 4, _LEAST_ORIGINS), _MOST_ORIGINS)
    for origin in np.unique(np.linspace(known, len(values) - 1, origins).astype(int)).tolist():
        outcomes = values[origin : origin + _HORIZON]
        draws = Draws(origin, range(_PATHS), 0)
        paths = fitted.following(values[:origin]).paths(len(outcomes), draws)
        low, median, high = np.quantile(paths, [(1 - _LEVEL) / 2, 0.5, (1 + _LEVEL) / 2], axis=0)
        reach = np.where(outcomes > median, high - median, median - low)
        misses.append(np.abs(outcomes - median) / np.maximum(reach, 1e-9))
    needed = np.quantile(np.concatenate(misses), _LEVEL)
    return float(np.clip(needed, 1, _MOST) ** (tried / (tried + _PRIOR_OUTCOMES)))
