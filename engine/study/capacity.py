"""Station loads and the fab's capacity, from the routes alone.

Capacity comes from the bottleneck's load. Flooding the simulation would understate it, because an
overloaded re-entrant fab spends its bottleneck on early steps.
"""

from dataclasses import dataclass

import numpy as np

from engine.limits import MOST_LOTS
from engine.study.closures import open_shares, open_shares_by_period
from engine.study.operations import operations, passage, passages, travel_minutes, yields
from engine.study.remembered import per_study
from engine.study.study import Study

# Stands for no time at all, so that a load is vast rather than infinite.
_LEAST_AVAILABLE = 1e-4


@dataclass(frozen=True)
class Capacity:
    """What the fab can make at the demand's mix of products, with full batches."""

    lots_per_period: float
    """Good lots, after scrap. Infinite if no step takes any time."""
    bottleneck: str
    loads: dict[str, float]
    """By station: the share of its available time that mean demand needs."""
    mix: dict[str, float]
    """By product: its share of the lots. Equal shares where there is no demand."""
    raw_process_hours: dict[str, float]
    """By product: the time that a lot takes if it never waits."""
    yields: dict[str, float]
    """By product: the share of released lots that finish."""


@per_study
def work_per_lot(study: Study) -> np.ndarray:
    """By (station, product): the machine-minutes that one released lot needs, without setups.

    Maintenance that goes by wafers grows with the releases, and so counts as work.
    """
    minutes, visits = np.zeros((2, len(study.stations), len(study.products)))
    for product, (route, met) in enumerate(zip(operations(study), passages(study), strict=True)):
        at = [each.station for each in route]
        np.add.at(minutes[:, product], at, met.visits * [x.machine_minutes for x in route])
        np.add.at(visits[:, product], at, met.visits * study.products[product].wafers_per_lot)
    upkeep = np.array([station.upkeep_per_wafer for station in study.stations])
    has_machines = np.array([not station.delay for station in study.stations])
    return (minutes + visits * upkeep[:, None]) * has_machines[:, None]


@per_study
def availabilities(study: Study) -> np.ndarray:
    """By station: the share of an ordinary week in which a machine can work."""
    return _available(study, open_shares(study)[:, None])[:, 0]


def _available(study: Study, open_share: np.ndarray) -> np.ndarray:
    # Maintenance falls due by the calendar, but is done in working time.
    up, left = np.array([(s.uptime, s.availability) for s in study.stations]).T[:, :, None]
    return np.maximum(up * open_share - (up - left), _LEAST_AVAILABLE)


@per_study
def load_per_lot(study: Study) -> np.ndarray:
    """By (station, product): the share of an ordinary period that one released lot needs."""
    places = availabilities(study) * [station.machines for station in study.stations]
    return work_per_lot(study) / (places[:, None] * study.horizon.period_minutes)


def period_loads(study: Study, lots: np.ndarray) -> np.ndarray:
    """By (station, period): what a plan asks of the time left by holidays and planned downtime."""
    return load_per_lot(study) @ lots / time_left(study)


@per_study
def time_left(study: Study) -> np.ndarray:
    """By (station, period): its available time, as a share of that in an ordinary period."""
    return _available(study, open_shares_by_period(study)) / availabilities(study)[:, None]


@per_study
def raw_process_minutes(study: Study) -> np.ndarray:
    """By product: the mean time of a finished lot that never waits, moves included."""
    return _unqueued_minutes(study, np.ones(len(study.stations)))


@per_study
def raw_calendar_minutes(study: Study) -> np.ndarray:
    """The same by the calendar, where stations work only in shifts."""
    return _unqueued_minutes(study, open_shares(study))


def _unqueued_minutes(study: Study, open_share: np.ndarray) -> np.ndarray:
    totals = []
    for product, route, travel in zip(
        study.products, operations(study), travel_minutes(study), strict=True
    ):
        visits = passage(product.route, scrapping=False).visits
        held = [each.held_minutes / open_share[each.station] for each in route]
        totals.append(visits @ (travel + held))
    return np.array(totals)


def starts_for_demand(study: Study) -> np.ndarray:
    """The releases, by (product, period), of which mean demand is left after scrap."""
    return np.minimum(study.mean_demand() / yields(study)[:, None], MOST_LOTS)


def demand_mix(study: Study) -> np.ndarray:
    totals = study.mean_demand().sum(axis=1)
    return totals / totals.sum() if totals.any() else np.full(len(totals), 1 / len(totals))


def capacity(study: Study) -> Capacity:
    """The fab's capacity, its bottleneck and each station's load."""
    per_lot, mix = load_per_lot(study) / yields(study), demand_mix(study)
    at_mix = per_lot @ mix
    stations = [station.name for station in study.stations]
    products = [product.name for product in study.products]
    loads = per_lot @ study.mean_demand().mean(axis=1)
    hours = raw_process_minutes(study) / 60
    return Capacity(
        lots_per_period=float(1 / at_mix.max()) if at_mix.any() else float("inf"),
        bottleneck=stations[at_mix.argmax()],
        loads=dict(zip(stations, loads.tolist(), strict=True)),
        mix=dict(zip(products, mix.tolist(), strict=True)),
        raw_process_hours=dict(zip(products, hours.tolist(), strict=True)),
        yields=dict(zip(products, yields(study).tolist(), strict=True)),
    )
