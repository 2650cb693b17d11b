"""Looks a series over before any fit: where it starts, its spikes, and whether it is too poor."""

from dataclasses import dataclass

import numpy as np

from engine.demand.history import Series
from engine.demand.period import Period
from engine.demand.series.baseline import cycles_of
from engine.demand.series.draws import SeriesModel
from engine.demand.series.simple import Average, Ended, Intermittent

LEAST_TO_FIT = 12
_MOSTLY_ZERO = 0.6
_LEAST_SILENCE = 8
_LONGEST_HOLIDAY_DAYS = 28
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


def screened(series: Series, period: Period | None) -> Screened:
    first, raw = series.life[0], np.array(series.observed)
    before, after = _silences(raw, period)
    stopped = series.discontinued or after > 0
    first, raw = first + before, raw[before:]

    whole = bool((raw % 1 == 0).all())
    tame = _without_spikes(raw / (raw.max() or 1.0)) * raw.max()
    spiked = tame.max() < 0.999 * raw.max()
    unit = float(tame.max()) or 1.0
    values = (tame if spiked else raw) / unit
    if stopped:
        return Screened(first, unit, whole, values, Ended(len(values)), (ENDED,))
    simple, remark = _stand_in(values, cycles_of(period))
    remarks = (LATE * (first > 0), SPIKE * bool(spiked), remark)
    return Screened(first, unit, whole, values, simple, tuple(filter(None, remarks)))


def _silences(values: np.ndarray, period: Period | None) -> tuple[int, int]:
    """The runs of zeros at the start and end, or 0 for one that a product on sale could have."""
    sold = np.flatnonzero(values)
    if len(sold) < 3:
        return 0, 0
    idle = 1 - len(sold) / (sold[-1] - sold[0] + 2)
    holiday = _LONGEST_HOLIDAY_DAYS / period.days if period else 0
    least = max(
        _LEAST_SILENCE, holiday, 1.5 * np.diff(sold).max(), np.log(_UNLIKELY) / np.log(idle)
    )
    before, after = int(sold[0]), int(len(values) - 1 - sold[-1])
    return before * bool(before >= least), after * bool(after >= least)


def _keeps_a_timetable(values: np.ndarray, cycle: float) -> bool:
    """Whether orders come at set places in the cycle, such as every Monday."""
    if cycle % 1 or cycle < 2 or len(values) < 4 * cycle:
        return False
    places = (values[at :: int(cycle)] > 0 for at in range(int(cycle)))
    regular = sum(each.sum() for each in places if each.mean() >= 0.75)
    return bool(regular >= max(LEAST_TO_FIT, 0.8 * np.count_nonzero(values)))


def _stand_in(values: np.ndarray, cycles: tuple[float, ...]) -> tuple[SeriesModel | None, str]:
    if not values.any():
        return Ended(len(values)), ZERO
    if len(values) > 1 and np.ptp(values) < 1e-9:
        return Average(values), CONSTANT
    sparse = np.mean(values == 0) > _MOSTLY_ZERO
    if sparse and not any(_keeps_a_timetable(values, cycle) for cycle in cycles):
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
