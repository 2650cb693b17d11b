"""Observed against simulated cycle times, small enough to keep in a project."""

import numpy as np

from engine.shopfloor.calibration.result import Comparison, Simulated

_MOST_LOTS = 400
_MOST_BINS = 40


def compare(blocks: np.ndarray, before: np.ndarray, after: np.ndarray) -> Comparison:
    """`blocks` are the observed ones. The others are simulated, by (series, lot)."""
    observed = blocks.ravel()
    lots = np.linspace(0, len(observed) - 1, min(len(observed), _MOST_LOTS)).round().astype(int)
    block, within = np.divmod(lots, blocks.shape[1])
    ends = np.array([np.quantile(each, (0.001, 0.99)) for each in (observed, before, after)])
    # An overloaded fab must not squeeze the observed times into one bin.
    low, high = ends.min(), min(ends.max(), 3 * ends[0, 1])
    bins = int(np.clip(2 * len(observed) ** (1 / 3) + 5, 8, _MOST_BINS))
    edges = np.linspace(low, max(high, 1.01 * low + 1e-9), bins + 1)

    def shares(minutes: np.ndarray) -> tuple[float, ...]:
        return _short(np.histogram(np.maximum(minutes, low), edges)[0] / minutes.size)

    def simulated(series: np.ndarray) -> Simulated:
        least, median, most = np.quantile(series, (0.05, 0.5, 0.95), axis=0)[:, within]
        return Simulated(
            mean=series.mean(),
            sd=series.std(),
            low=_short(least),
            median=_short(median),
            high=_short(most),
            example=_short(series[block % len(series), within]),
            shares=shares(series),
        )

    return Comparison(
        lots=tuple((lots + 1).tolist()),
        observed=_short(observed[lots]),
        observed_mean=observed.mean(),
        observed_sd=observed.std(),
        bin_edges=tuple(edges),
        observed_shares=shares(observed),
        before=simulated(before),
        after=simulated(after),
    )


def _short(values: np.ndarray) -> tuple[float, ...]:
    return tuple(float(f"{value:.6g}") for value in values)
