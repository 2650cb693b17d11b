"""The difference between two things that met the same random numbers."""

import math

import numpy as np

from engine.estimate import Estimate


def mean_gap(gaps: np.ndarray) -> Estimate:
    """With the 95% interval of a paired t test. `gaps` are by replication."""
    from scipy.special import stdtrit

    freedom = max(len(gaps) - 1, 1)
    value, error = float(gaps.mean()), float(gaps.std()) / math.sqrt(freedom)
    reach = float(stdtrit(freedom, 0.975)) * error
    return Estimate(value=value, standard_error=error, low=value - reach, high=value + reach)
