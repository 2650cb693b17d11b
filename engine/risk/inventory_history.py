"""Where a history does not suit the inventory example's model of demand."""

import numpy as np

from engine.demand.history import History, Series

_FEW_DAYS = 5
_STANDARD_ERRORS = 3.5


def demand_cautions(history: History, series: Series) -> list[str]:
    demands, cautions = np.array(series.observed), []
    if history.period and history.period.days >= 2:
        cautions.append(
            f"The history is by the {history.period_name}, so each day of the horizon, lead time"
            " and holding cost stands for one such period."
        )
    if len(demands) < _FEW_DAYS:
        cautions.append(
            f"With only {len(demands)} days of history, very rare cases make up much of the risk."
            " The figure is likely to be too low, and its interval too narrow."
        )
    if not demands.any():
        cautions.append(
            "The history has no demand at all, so almost none is expected, and the cost is that of"
            " ordering and holding stock."
        )
        return cautions
    # An exponential sample's deviation over its mean is 1, give or take 1 / sqrt(n) in the log.
    ratio = demands.std(ddof=1) / demands.mean()
    if ratio < 1e-9 or abs(np.log(ratio)) > max(_STANDARD_ERRORS / np.sqrt(len(demands)), 0.2):
        cautions.append(
            f"The history's standard deviation is {ratio:.0%} of its mean, but the model's"
            f" exponential demand has 100%, so it {'over' if ratio < 1 else 'under'}states how"
            " much days differ."
        )
    return cautions
