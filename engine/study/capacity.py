"""Station loads and the fab's capacity, from the routes alone.

Capacity comes from the bottleneck's load. Flooding the simulation would understate it, because an
overloaded re-entrant fab spends its bottleneck on early steps.
"""

from dataclasses import dataclass

import numpy as np

from engine.study.study import Study


@dataclass(frozen=True)
class Capacity:
    """What the fab can make at the demand's mix of products, with full batches."""

    lots_per_period: float
    """Infinite if no step takes any time."""
    bottleneck: str
    loads: dict[str, float]
    """By station: the share of its available time that mean demand needs."""
    mix: dict[str, float]
    """By product: its share of the lots. Equal shares where there is no demand."""
    raw_process_hours: dict[str, float]
    """By product: the time that a lot takes if it never waits."""


def load_per_lot(study: Study) -> np.ndarray:
    """By (station, product): the share of a period's available time that one lot needs."""
    minutes = np.zeros((len(study.stations), len(study.products)))
    for product, route in enumerate(study.routes()):
        for station, process in route:
            minutes[station, product] += process.mean
    places = np.array([s.machines * s.batch[1] * s.availability for s in study.stations])
    return minutes / (places[:, None] * study.horizon.period_minutes)


def raw_process_minutes(study: Study) -> np.ndarray:
    return np.array([sum(process.mean for _, process in route) for route in study.routes()])


def demand_mix(study: Study) -> np.ndarray:
    totals = study.mean_demand().sum(axis=1)
    return totals / totals.sum() if totals.any() else np.full(len(totals), 1 / len(totals))


def capacity(study: Study) -> Capacity:
    """The fab's capacity, its bottleneck and each station's load."""
    per_lot, mix = load_per_lot(study), demand_mix(study)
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
    )
