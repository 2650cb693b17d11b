"""What the fab did in a simulation: cycle times, throughput, WIP and the stations' time."""

import math

import numpy as np

from engine.des.floor import BUSY, CLOSED, DOWN, GAUGES, HOT, QUEUED, REGULAR, SETUP, UPKEEP, Tally
from engine.estimate import Estimate, Moments, Ratios
from engine.study import Study
from engine.study.fields import Record
from engine.study.horizon import MINUTES_PER_DAY


class ProductReport(Record):
    cycle_time_days: Estimate | None
    """The mean over the regular lots that finished after the warm-up. None if there were none."""
    cycle_time_sd_days: float | None
    """From lot to lot."""
    hot_cycle_time_days: Estimate | None
    lots_per_day: Estimate
    scrapped_per_day: Estimate
    wip_mean: Estimate


class StationReport(Record):
    """Busy, down, maintenance, closed and idle are shares of all machine time, and add up to 1."""

    queue_mean: float
    """Lots that wait; those on a machine are not counted. At a pure delay, all its lots."""
    busy: float
    setup: float
    """The part of `busy` that goes on setups."""
    down: float
    maintenance: float
    closed: float
    idle: float
    utilization: float
    """The busy share of the time that machines were available."""


class FabReport(Record):
    """Averages over the time after the warm-up, and over replications."""

    seed: int
    replications: int
    days: float
    """The length of one replication, warm-up included."""
    warm_up_days: float
    lots_per_day: Estimate
    wip_mean: Estimate
    products: dict[str, ProductReport]
    stations: dict[str, StationReport]


class Totals:
    """Adds up tallies, slice by slice."""

    def __init__(self, study: Study, days: float, warm_up_days: float) -> None:
        self._study, self._days, self._warm_up_days = study, days, warm_up_days
        self._lots_per_day, self._scrapped, self._wip = Moments(), Moments(), Moments()
        self._hot_cycle = Ratios(len(study.products))
        self._cycle, self._cycle_square = Ratios(len(study.products)), Ratios(len(study.products))
        self._levels = np.zeros((len(study.stations), GAUGES))

    def add(self, tally: Tally) -> None:
        finished, minutes = tally.finished.T, tally.window_edges[-1]
        path = tally.wip[:, :, : len(tally.finished)]
        # The trapezoid rule, from time 0 to the last step's end.
        wip = (path.sum(axis=0, dtype=float) + (tally.first_wip.T - path[-1]) / 2) / len(path)
        self._wip.add(_with_total(wip))
        self._lots_per_day.add(_with_total(finished) * MINUTES_PER_DAY / minutes)
        self._scrapped.add(tally.scrapped.T * MINUTES_PER_DAY / minutes)
        days, timed = tally.cycle_minutes.T / MINUTES_PER_DAY, tally.timed.T
        self._cycle.add(days[REGULAR], timed[REGULAR])
        self._hot_cycle.add(days[HOT], timed[HOT])
        self._cycle_square.add(tally.cycle_squares.T[REGULAR] / MINUTES_PER_DAY**2, timed[REGULAR])
        self._levels += (tally.gauge_minutes[:, -1] - tally.gauge_minutes[:, 0]).sum(0) / minutes

    def report(self, seed: int) -> FabReport:
        study = self._study
        return FabReport(
            seed=seed,
            replications=self._wip.count,
            days=self._days,
            warm_up_days=self._warm_up_days,
            lots_per_day=self._lots_per_day.mean(-1),
            wip_mean=self._wip.mean(-1),
            products={each.name: self._product(at) for at, each in enumerate(study.products)},
            stations={each.name: self._station(at) for at, each in enumerate(study.stations)},
        )

    def _product(self, product: int) -> ProductReport:
        cycle, square = self._cycle.ratio(product), self._cycle_square.ratio(product)
        sd = math.sqrt(max(square.value - cycle.value**2, 0.0)) if cycle and square else None
        return ProductReport(
            cycle_time_days=cycle,
            cycle_time_sd_days=sd,
            hot_cycle_time_days=self._hot_cycle.ratio(product),
            lots_per_day=self._lots_per_day.mean(product),
            scrapped_per_day=self._scrapped.mean(product),
            wip_mean=self._wip.mean(product),
        )

    def _station(self, station: int) -> StationReport:
        # Rounding can leave a level just outside its range.
        levels = np.maximum(self._levels[station] / self._wip.count, 0)
        if self._study.stations[station].delay:
            levels[QUEUED], levels[BUSY] = levels[BUSY], 0
        shares = levels / self._study.stations[station].machines
        available = max(1 - shares[[DOWN, UPKEEP, CLOSED]].sum(), 0.0)
        busy = min(shares[BUSY], available)
        return StationReport(
            queue_mean=levels[QUEUED],
            busy=busy,
            setup=min(shares[SETUP], busy),
            down=min(shares[DOWN], 1.0),
            maintenance=min(shares[UPKEEP], 1.0),
            closed=min(shares[CLOSED], 1.0),
            idle=available - busy,
            utilization=busy / available if busy else 0.0,
        )


def _with_total(by_product: np.ndarray) -> np.ndarray:
    return np.vstack([by_product, by_product.sum(axis=0)])
