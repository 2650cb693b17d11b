"""Each parameter's posterior, in its own units."""

from typing import Literal

import numpy as np

from engine.shopfloor.calibration.parameters import Parameter, tunable
from engine.shopfloor.calibration.posterior import TAILS
from engine.shopfloor.calibration.result import Belief
from engine.study import Study

_GRID = 81
# An interval this wide, as a share of the range, is little better than the prior's 0.95.
_UNINFORMED = 0.8
# It piles up where an end is nearly the likeliest value, and far likelier than under the prior.
_OF_PEAK, _OF_PRIOR = 0.75, 2.0


def belief(study: Study, parameter: Parameter, shares: np.ndarray) -> Belief:
    """From draws that are shares of the parameter's range."""
    low, high = np.quantile(shares, TAILS)
    grid, density = _density(shares)
    piled = density >= max(_OF_PEAK * density.max(), _OF_PRIOR)
    edge: Literal["low", "high"] | None = None
    if grid[0] == 0 and piled[0]:
        edge = "low"
    elif grid[-1] == 1 and piled[-1]:
        edge = "high"
    found, start, width = (
        tunable(study, parameter.name),
        parameter.low,
        parameter.high - parameter.low,
    )
    return Belief(
        name=found.name,
        label=found.label,
        unit=found.unit,
        before=found.value,
        mean=start + width * shares.mean(),
        low=start + width * low,
        high=start + width * high,
        prior_low=parameter.low,
        prior_high=parameter.high,
        grid=tuple(start + width * grid),
        density=tuple(density / width),
        edge=edge,
        uninformed=bool(high - low > _UNINFORMED and edge is None),
    )


def _density(shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """A kernel estimate, reflected at the ends of the range."""
    reach = max(0.25 * shares.std(), 1e-6)
    ends = np.clip(np.quantile(shares, (0.001, 0.999)) + np.array([-3, 3]) * reach, 0, 1)
    grid = np.linspace(ends[0], ends[1], _GRID)
    gaps = (grid[:, None] - np.concatenate([shares, -shares, 2 - shares])) / reach
    kernels = np.exp(-np.minimum(gaps**2 / 2, 50)).sum(axis=1)
    return grid, kernels / (len(shares) * reach * np.sqrt(2 * np.pi))
