"""Made-up histories."""

import numpy as np

from engine.demand.history import History, Series


def history_of(*rows, period=None, life=None, own=()):
    series = [
        Series(
            product=f"P{number}",
            values=np.asarray(row, float).tolist(),
            life=life or (0, len(row)),
            own_forecast=own,
        )
        for number, row in enumerate(rows, start=1)
    ]
    return History(series=series, period=period)


def ar_garch_series(count, ar, omega, alpha=0.0, beta=0.0, seed=0):
    """With a mean of 0. Also gives the variance of the next error."""
    values, deviation, variance = [], 0.0, omega / (1 - alpha - beta)
    for shock in np.random.default_rng(seed).normal(size=count):
        error = variance**0.5 * shock
        deviation = ar * deviation + error
        variance = omega + alpha * error**2 + beta * variance
        values.append(deviation)
    return np.array(values), variance


def noise(count, seed=0):
    return np.random.default_rng(seed).normal(size=count)
