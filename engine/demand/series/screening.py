"""Looks a series over before any fit: where it starts, its spikes, and whether it is too poor."""

from dataclasses import dataclass

import numpy as np

from engine.demand.history import Series
from engine.demand.series.draws import SeriesModel
from engine.demand.series.simple import Average, Ended, Intermittent

LEAST_TO_FIT = 12
_MOSTLY_ZERO = 0.6
_LEAST_SILENCE = 8
_UNLIKELY = 1e-6
_SPIKE_DEVIATIONS = 10.0
_PERIODS_PER_SPIKE = 100

# In these, {} stands for the products.
LATE = "Only the periods since demand began were used for {}."
SPIKE = "A spike far above all other demand was taken as a one-off, and cut down, for {}."
ENDED = "No demand is forecast for {}, whose history stops early or ends in a long run of zeros."
ZERO = "No demand is forecast for {}, whose history is all zeros."
SHORT = (
    f"The history of {{}} is too short to fit, with fewer than {LEAST_TO_FIT} periods. A simple"
    " model stands in: the average so far, with a wide range."
)
CONSTANT = "Demand for {} is constant. A simple model stands in: the same again, with no range."
SPARSE = (
    "Demand for {} is mostly zero. A simple model stands in: the recent chance of an order, and"
    " sizes like the past's."
)


@dataclass(frozen=True)
class Screened:
    first: int
    """The period from which the history counts."""
    unit: float
    """Models work in this unit, so that huge and tiny quantities fit alike."""
    whole: bool
    values: np.ndarray
    """From `first`, in `unit`s, with spikes cut down."""
    simple: SeriesModel | None
    """The model that stands in if the series cannot bear a fitted one."""
    remarks: tuple[str, ...]

    def prepared(self, row: np.ndarray) -> np.ndarray:
        """A longer history of the product, as `values` are."""
        return _without_spikes(row[self.first :] / self.unit)


def screened(series: Series, least_silence: int = _LEAST_SILENCE) -> Screened:
    """A run of zeros shorter than `least_silence` is never taken for a launch or an end."""
    least_silence = max(least_silence, _LEAST_SILENCE)
    first, raw = series.life[0], np.array(series.observed)
    sold = np.flatnonzero(raw)
    stopped = series.discontinued
    if len(sold) >= 3:
        # How often the product had no demand while it was surely on sale.
        idle = 1 - len(sold) / (sold[-1] - sold[0] + 2)
        before, after = sold[0], len(raw) - 1 - sold[-1]
        stopped |= bool(after >= least_silence and idle**after < _UNLIKELY)
        if before >= least_silence and idle**before < _UNLIKELY:
            first, raw = first + int(before), raw[before:]

    whole = bool((raw % 1 == 0).all())
    tame = _without_spikes(raw / (raw.max() or 1.0)) * raw.max()
    spiked = tame.max() < 0.999 * raw.max()
    unit = float(tame.max()) or 1.0
    values = (tame if spiked else raw) / unit
    if stopped:
        return Screened(first, unit, whole, values, Ended(), (ENDED,))
    simple, remark = _stand_in(values)
    remarks = (LATE * (first > 0), SPIKE * bool(spiked), remark)
    return Screened(first, unit, whole, values, simple, tuple(filter(None, remarks)))


def _stand_in(values: np.ndarray) -> tuple[SeriesModel | None, str]:
    if not values.any():
        return Ended(), ZERO
    if len(values) > 1 and np.ptp(values) < 1e-9:
        return Average(values), CONSTANT
    if np.mean(values == 0) > _MOSTLY_ZERO:
        return Intermittent.of(values), SPARSE
    if len(values) < LEAST_TO_FIT:
        return Average(values), SHORT
    return None, ""


def _without_spikes(values: np.ndarray) -> np.ndarray:
    """Cuts the top value, or top hundredth, to the largest of the rest if it dwarfs them."""
    sizes = np.sort(values[values > 0])
    if len(sizes) < LEAST_TO_FIT - 2 or np.mean(values == 0) > _MOSTLY_ZERO:
        return values
    rest = sizes[: -(1 + len(sizes) // _PERIODS_PER_SPIKE)]
    limit = max(rest.mean() + _SPIKE_DEVIATIONS * rest.std(), 2 * rest[-1])
    return np.where(values > limit, rest[-1], values)
