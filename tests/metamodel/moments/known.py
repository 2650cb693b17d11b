"""Moments of processes whose answers are known, and small fabs for the moment metamodel."""

from functools import cache

import numpy as np

import engine
from engine.metamodel.moments.characteristics import Characteristics, SeriesMoments, delayed
from tests.builders import build_study, exponential, product, station


def series(mean, variance, correlations):
    """Correlations by lag stay the same while the mean and the variance move."""
    lagged = [
        value * np.sqrt(variance * delayed(variance, lag))
        for lag, value in enumerate(correlations, start=1)
    ]
    return SeriesMoments(np.asarray(mean, float), np.column_stack([variance, *lagged]))


def pair(wip, output, correlation):
    cross = correlation * np.sqrt(wip.covariance[:, 0] * output.covariance[:, 0])
    return Characteristics(output.mean, wip, output, cross)


def line_study(demand=(14, 18, 22, 16), noise=True, **horizon):
    """Two stations in a row, which can make 24 lots a day."""
    stations = [
        station("A", {"dist": "gamma", "mean": 60, "sd": 30}),
        station("B", exponential(30)),
    ]
    table = {"mean": list(demand)}
    if noise:
        table["ar_garch"] = {"ar": 0.8, "omega": 20, "alpha": 0.1, "beta": 0.3}
    lots = product("P", ["A", "B"], table, warm_up_lots_per_period=15, initial_stock=3)
    plans = [
        {"name": "chase", "releases": {"P": list(demand)}},
        {"name": "flood", "releases": {"P": [36] * len(demand)}},
    ]
    return build_study(stations, [lots], plans, **({"step_hours": 2, "warm_up_days": 1} | horizon))


@cache
def line_model():
    return engine.train(line_study(), metamodel="moments")
