"""The curve that demand varies around: a level, trend or step, with any clear season."""

from dataclasses import dataclass, replace

import numpy as np

from engine.demand.period import Period

# A trend fades, and adds in all as much as 49 more periods of it would.
_TREND_FADING = 0.98
_TREND_DOUBT = 0.3
_MOST_HARMONICS = 6
_LEAST_AROUND_STEP = 6
# In parameters. Persistent noise mimics a trend or a step far more often than BIC allows for.
_SHAPE_PENALTY = 3.0
_QUIET_SHARE = 0.75
_LEAST_SIZE = 0.1


@dataclass(frozen=True)
class Shape:
    """Periods count from the first of the `count` that were fitted."""

    count: int
    cycle: float = 1.0
    harmonics: int = 0
    trend: bool = False
    step: int | None = None

    def time(self, periods: np.ndarray) -> np.ndarray:
        past = np.maximum(periods - (self.count - 1), 0)
        return periods - past + _TREND_FADING * (1 - _TREND_FADING**past) / (1 - _TREND_FADING)

    def design(self, periods: np.ndarray) -> np.ndarray:
        columns: list[np.ndarray] = [np.ones(len(periods))]
        if self.trend:
            columns.append(self.time(periods) / self.count)
        if self.step is not None:
            columns.append(periods >= self.step)
        for harmonic in range(1, self.harmonics + 1):
            angle = 2 * np.pi * harmonic * periods / self.cycle
            columns += [np.cos(angle), np.sin(angle)][: 1 if 2 * harmonic == self.cycle else 2]
        return np.column_stack(columns)


@dataclass(frozen=True)
class Baseline:
    shape: Shape
    weights: np.ndarray
    typical: float
    power: float = 0.0
    """Demand's spread goes with this power of the curve."""
    quiet: tuple[int, ...] = ()
    """Places in the cycle that seldom have demand, such as a day off."""

    def curve(self, periods: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The centre, which is NaN in a quiet period, and the relative spread."""
        centre = self.shape.design(periods) @ self.weights
        spread = np.maximum(centre / self.typical, _LEAST_SIZE) ** self.power
        for place in self.quiet:
            centre[periods % self.shape.cycle == place] = np.nan
        return centre, spread

    def doubt(self, periods: np.ndarray) -> np.ndarray:
        """The standard deviation that comes of a trend that may stop, or a step that may recur."""
        shape, last = self.shape, self.shape.count - 1
        if shape.trend:
            rise = self.weights[1] * (shape.time(periods) - last) / shape.count
            return np.asarray(_TREND_DOUBT * rise)
        size = 0.0 if shape.step is None else self.weights[1]
        return np.asarray(size * np.sqrt(np.minimum((periods - periods[:1] + 1) / shape.count, 1)))

    @property
    def moves(self) -> bool:
        return self.shape.trend or self.shape.step is not None

    @property
    def parameters(self) -> int:
        return len(self.weights)

    @property
    def support(self) -> float:
        """The share of the history whose plain mean would be as precise as today's level."""
        shape = self.shape
        return 0.25 if shape.trend else 1 - (shape.step or 0) / shape.count


@dataclass(frozen=True)
class OwnForecast:
    """The planner's forecast as a baseline. It is NaN where there is none."""

    values: np.ndarray
    parameters = 1
    support = 1.0
    moves = False

    def curve(self, periods: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        padded = np.append(self.values, np.nan)
        return padded[np.minimum(periods, len(self.values))], np.ones(len(periods))

    def doubt(self, periods: np.ndarray) -> np.ndarray:
        return np.zeros(len(periods))


def cycles_of(period: Period | None) -> tuple[float, ...]:
    """The seasons worth looking for, in periods."""
    if period is None:
        return 7, 12, 52
    if period.unit == "month":
        return (12 / period.count,)
    return (7 - len(period.closed),) if period.count == 1 else (365.25 / period.count,)


def fit_baseline(values: np.ndarray, cycles: tuple[float, ...]) -> Baseline:
    """By least squares. BIC with AR(1) errors chooses the season, and then the trend or step."""
    count, periods = len(values), np.arange(len(values))
    seasons = [
        Shape(count, cycle, harmonics, trend=True)
        for cycle in cycles
        if 2 * cycle <= count + 1
        for harmonics in range(1, min(int(cycle / 2), _MOST_HARMONICS, count // 6) + 1)
    ]
    season = min([Shape(count, trend=True), *seasons], key=lambda shape: _bic(shape, values))
    flat = replace(season, trend=False)
    left = _regressed(flat, values)[1]
    shapes = [flat, season, replace(flat, step=_likeliest_step(left))]
    shape = min(shapes, key=lambda shape: _bic(shape, values))

    quiet = _quiet_places(values, shape)
    plain = Baseline(shape, _regressed(shape, values)[0], values.mean(), quiet=quiet)

    def misfit(baseline: Baseline) -> float:
        centre, spread = baseline.curve(periods)
        used = ~np.isnan(centre)
        scaled = ((values - centre) / spread)[used]
        fit = len(scaled) * np.log(scaled.var() + 1e-24) + 2 * np.log(spread[used]).sum()
        return float(fit + 2 * (baseline.power > 0))

    return min((replace(plain, power=power) for power in (0, 0.5, 1)), key=misfit)


def _regressed(shape: Shape, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    design = shape.design(np.arange(len(values)))
    weights = np.linalg.lstsq(design, values)[0]
    return weights, values - design @ weights


def _bic(shape: Shape, values: np.ndarray) -> float:
    weights, left = _regressed(shape, values)
    lagged = max(left[1:] @ left[:-1] / (left @ left + 1e-24), 0.0)
    variance = np.mean((left[1:] - lagged * left[:-1]) ** 2)
    terms = len(weights) + _SHAPE_PENALTY * shape.trend
    terms += (_SHAPE_PENALTY + 1) * (shape.step is not None)
    return float(len(values) * np.log(variance + 1e-24) + terms * np.log(len(values)))


def _likeliest_step(left: np.ndarray) -> int:
    before = np.arange(_LEAST_AROUND_STEP, len(left) - _LEAST_AROUND_STEP + 1)
    explained = left.cumsum()[before - 1] ** 2 / (before * (len(left) - before))
    return int(before[explained.argmax()])


def _quiet_places(values: np.ndarray, shape: Shape) -> tuple[int, ...]:
    if not shape.harmonics or shape.cycle % 1 or len(values) < 3 * shape.cycle:
        return ()
    cycle = int(shape.cycle)
    return tuple(at for at in range(cycle) if np.mean(values[at::cycle] == 0) >= _QUIET_SHARE)
