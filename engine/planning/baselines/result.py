"""The plans to beat, each as a small curve over its safety stock."""

from typing import ClassVar

import numpy as np

from engine.finding import Finding
from engine.planning.front import FrontPoint
from engine.study import Study
from engine.study.fields import Record

CHASE, LEVEL, MRP, LINEAR_PROGRAM = NAMES = "Chase demand", "Level", "MRP", "Linear program"
DEFAULT_FILL_RATE = 0.95
# Nobody would pay for the last of a curve that has flattened out short of its aim.
_AS_GOOD = 0.01


class BaselinePoint(FrontPoint):
    safety: float
    """The safety stock, in standard deviations of net stock."""

    @property
    def lots(self) -> np.ndarray:
        return np.array(self.releases, float)


class Baseline(Record):
    name: str
    points: tuple[BaselinePoint, ...]
    """The cheapest first, and each with a higher fill rate. None if the model refused them all."""
    load_ceiling: float | None = None
    """The share of a station's time that the linear program may use."""

    def at(self, fill_rate: float) -> BaselinePoint | None:
        """The cheapest plan with this fill rate, or else within a point of the best one."""
        best = self.points[-1].score.fill_rate.value if self.points else 0.0
        least = fill_rate if best >= fill_rate else best - _AS_GOOD
        return next((p for p in self.points if p.score.fill_rate.value >= least), None)


class Baselines(Finding):
    kind: ClassVar[str] = "baselines"

    curves: tuple[Baseline, ...]
    fill_rate: float
    """What the safety stocks were tuned for."""
    lead_days: tuple[float, ...]
    """By product."""
    cvar_level: float | None = None
    score_hash: str
    seed: int

    def is_current(self, study: Study) -> bool:
        return self.score_hash == study.score_hash()

    def plans(self) -> dict[str, np.ndarray]:
        """By name: each one's lots for the fill rate."""
        chosen = {curve.name: curve.at(self.fill_rate) for curve in self.curves}
        return {name: point.lots for name, point in chosen.items() if point}
