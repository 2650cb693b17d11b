"""The loads that a metamodel was trained on."""

from collections.abc import Iterable

import numpy as np

from engine.des.givens import placed_lots
from engine.study import Study
from engine.study.capacity import availabilities, load_per_lot, time_left
from engine.study.fields import Record
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.operations import operations
from engine.study.remembered import per_study


class TrainedRange(Record):
    """From an empty fab up to these limits."""

    peak_load: float
    """The most that a period's releases asked of a station; 1 is its capacity."""
    backlog_days: float
    """The most work that piled up at a station through overload, closures or a snapshot."""

    @classmethod
    def covering(cls, studies: Iterable[tuple[Study, np.ndarray]]) -> "TrainedRange":
        reached = np.max([_strain(study, releases) for study, releases in studies], axis=0)
        return cls(peak_load=reached[0], backlog_days=reached[1])

    def overreach(self, study: Study, releases: np.ndarray) -> float:
        load, backlog = _strain(study, releases)
        beyond = (backlog - self.backlog_days) / study.horizon.period_days
        return max(load - self.peak_load - 1e-9, 0.0) + max(beyond - 1e-9, 0.0)

    def cautions(self, study: Study, releases: np.ndarray) -> tuple[str, ...]:
        load, backlog = _strain(study, releases)
        if load > self.peak_load + 1e-9:
            excess = f"loads the fab to {load:.0%} of capacity"
            limit = f"{self.peak_load:.0%}"
        elif backlog > self.backlog_days + 1e-9:
            excess = f"piles up {backlog:.1f} days of work at one station"
            limit = f"{self.backlog_days:.1f} days"
        else:
            return ()
        return (
            f"This plan {excess}, and the metamodel was trained up to {limit}."
            " Confirm it by simulation.",
        )

    def summary(self) -> str:
        return (
            f"It was trained from an empty fab up to {self.peak_load:.0%} of capacity, and up to"
            f" {self.backlog_days:.1f} days of work piled up at one station."
        )


def _strain(study: Study, releases: np.ndarray) -> tuple[float, float]:
    """The peak load of any station, and the largest backlog in days, whatever its cause."""
    horizon = study.horizon
    warm_up = [p.warm_up_rate if study.warm_up_days else 0.0 for p in study.products]
    loads = load_per_lot(study) @ np.column_stack([warm_up, releases])
    days = np.array([study.warm_up_days] + [horizon.period_days] * releases.shape[1])
    supply = np.pad(time_left(study), ((0, 0), (1, 0)), constant_values=1)
    gained = (loads - supply) * days
    gained[:, 0] += _placed_days(study)
    surplus = gained.cumsum(axis=1)
    backlog = surplus - np.minimum(np.minimum.accumulate(surplus, axis=1), 0)
    return float(loads.max()), float(backlog.max())


@per_study
def _placed_days(study: Study) -> np.ndarray:
    """By station: the work that a snapshot's lots wait for it to do."""
    steps = [each for route in operations(study) for each in route]
    minutes = np.zeros(len(study.stations))
    for step, count in zip(*np.unique(placed_lots(study)["step"], return_counts=True), strict=True):
        minutes[steps[step].station] += count * steps[step].machine_minutes
    places = availabilities(study) * [np.inf if s.delay else s.machines for s in study.stations]
    return minutes / places / MINUTES_PER_DAY
