"""The question: one product in one period under one plan, with what follows from it."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.planning.lateness.trials import Run, Trials, cycle_periods
from engine.study import Study
from engine.study.capacity import load_per_lot
from engine.study.operations import yields

CALM_LOAD = 0.9
"""Queues up to this load are part of the ordinary cycle time."""


@dataclass(frozen=True)
class Case:
    """Products and periods count from 0."""

    trials: Trials
    lots: np.ndarray
    run: Run
    """Of the plan as the supply can feed it."""
    product: int
    period: int
    target: float
    locked: tuple[int, ...]

    @property
    def study(self) -> Study:
        return self.trials.study

    @property
    def name(self) -> str:
        return self.study.products[self.product].name

    @property
    def good_share(self) -> float:
        return max(float(yields(self.study)[self.product]), 1e-9)

    @cached_property
    def due(self) -> float:
        return self.run.due(self.product, self.period)

    @cached_property
    def expected(self) -> np.ndarray:
        """The product's demand, by delivery."""
        return self.trials.expected_demand(self.product)

    @cached_property
    def surprise(self) -> np.ndarray:
        """By (delivery, replication): how far demand so far has run above what was expected."""
        return (self.run.asked[:, self.product] - self.expected[:, None]).cumsum(axis=0)

    def gap(self, run: Run) -> np.ndarray:
        """By delivery of the period: the mean backlog at expected demand. Negative for stock."""
        return (run.backlog[:, self.product] - self.surprise)[run.periods == self.period].mean(1)

    def short(self, run: Run) -> float:
        return run.lots_short(self.product, self.period, self.target)

    def is_met(self, run: Run) -> bool:
        return not run.missed(self.target)[self.product, self.period]

    @cached_property
    def as_written(self) -> Run:
        """With every component on hand."""
        fed = np.array_equal(self.run.starts[:, : self.lots.shape[1]], self.lots)
        return self.run if fed else self.trials.run(self.lots)

    @cached_property
    def _never_closed(self) -> Trials:
        study = self.study
        if not study.downtimes and not any(each.holidays for each in study.calendars):
            return self.trials
        return self.trials.of(without_closures(study, {None, *(s.name for s in study.stations)}))

    @cached_property
    def never_closed(self) -> Run:
        """Also with no holiday or planned downtime."""
        trials = self._never_closed
        return self.as_written if trials is self.trials else trials.run(self.lots)

    @cached_property
    def calm(self) -> Run:
        """Also thinned until no station is overloaded, which shows the ordinary cycle time."""
        excess = (load_per_lot(self.study) @ self.lots).max(axis=0) / CALM_LOAD
        if (excess <= 1).all():
            return self.never_closed
        return self._never_closed.run(self.lots / np.maximum(excess, 1))

    @cached_property
    def lead(self) -> float:
        """The ordinary cycle time, in periods."""
        return cycle_periods(self.study, self.calm, self.product)

    @cached_property
    def in_time(self) -> int:
        """How many periods begin a cycle time or more before the late lots are due."""
        return int(np.clip(math.ceil(self.due - self.lead), 0, self.lots.shape[1]))


def without_closures(study: Study, stations: set[str | None]) -> Study:
    """None stands for the whole fab's downtime, and for holidays."""
    downtimes = tuple(each for each in study.downtimes if each.station not in stations)
    calendars = study.calendars
    if None in stations:
        calendars = tuple(each.model_copy(update={"holidays": ()}) for each in calendars)
    return study.model_copy(update={"downtimes": downtimes, "calendars": calendars})
