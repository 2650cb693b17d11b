"""The machine time that a plan needs at each station of a log, with its interval."""

from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from engine.errors import InputError
from engine.plurals import with_and
from engine.shopfloor.scans.hours import open_share
from engine.shopfloor.scans.names import matches
from engine.shopfloor.scans.precision import FAR_MIX, mix_distance
from engine.shopfloor.scans.times import LEVEL, OperationTimes, StationTimes
from engine.study import Study
from engine.study.closures import open_shares_by_period
from engine.study.operations import passages
from engine.study.study import Releases


@dataclass(frozen=True)
class StationLoading:
    """Each array is by period."""

    minutes: np.ndarray
    load: np.ndarray
    """Minutes over available minutes. `low` and `high` are its 95% interval."""
    low: np.ndarray
    high: np.ndarray
    distance: np.ndarray
    """The paper's d, from the mix that the log saw at this station."""

    @property
    def far(self) -> np.ndarray:
        return self.distance > FAR_MIX


@dataclass(frozen=True)
class Loading:
    stations: dict[str, StationLoading]
    cautions: tuple[str, ...]


def work_minutes(station: StationTimes, visits: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The mean work of visits by (product, period), and the half-width of its 95% interval."""
    times = station.products.values()
    minutes, error, freedom = np.array([(t.working_minutes, t.error, t.freedom) for t in times]).T
    parts = error[:, None] * visits / station.mean_batch
    if station.correlation:
        variance = np.einsum("pt,pq,qt->t", parts, station.correlation, parts).clip(0)
    else:
        variance = (parts**2).sum(axis=0)
    # Welch and Satterthwaite's degrees of freedom. Correlated errors share one estimate.
    weights = parts**2 / np.maximum((parts**2).sum(axis=0), 1e-300)
    inverse = (1 / freedom) @ (weights if station.correlation else weights**2)
    reach = stdtrit(1 / np.maximum(inverse, 1e-6), (1 + LEVEL) / 2) * np.sqrt(variance)
    return minutes @ visits / station.mean_batch, reach


def loading(times: OperationTimes, study: Study, releases: Releases) -> Loading:
    """A lot's work counts in the period of its release.

    Routes, machines and calendars are the study's. Its failures are not taken off the available
    time, since times from a log include them.
    """
    lots = study.release_array(releases)
    stations = matches([each.name for each in study.stations], times.stations)
    if not stations:
        raise InputError(f"the fab has none of the log's stations: {with_and(times.stations)}")
    known = {name for station in times.stations.values() for name in station.products}
    products = matches([each.name for each in study.products], known)
    visits = _visits(study)
    found, unknown = {}, []
    for at, station in enumerate(study.stations):
        if station.delay or station.name not in stations:
            continue
        seen = times.stations[stations[station.name]]
        rows = {name: row for row, name in enumerate(seen.products)}
        planned = np.zeros((len(rows) + 1, study.horizon.periods))
        for index in np.flatnonzero(visits[at] * lots.sum(axis=1)):
            name = study.products[index].name
            row = rows.get(products.get(name, ""), -1)
            planned[row] += visits[at, index] * lots[index]
            if row < 0:
                unknown.append(f"{name} at {station.name}")
        share = open_shares_by_period(study)[at]
        share = share if station.calendar else share * open_share(seen.closed)
        available = share * station.machines * study.horizon.period_minutes
        found[station.name] = _station_loading(seen, planned, available)
    absent = [s.name for s in study.stations if not s.delay and s.name not in stations]
    return Loading(found, _cautions(found, unknown, absent))


def _visits(study: Study) -> np.ndarray:
    """By (station, product), of one released lot."""
    position = {station.name: at for at, station in enumerate(study.stations)}
    visits = np.zeros((len(study.stations), len(study.products)))
    for index, (product, met) in enumerate(zip(study.products, passages(study), strict=True)):
        np.add.at(visits[:, index], [position[step.station] for step in product.route], met.visits)
    return visits


def _station_loading(
    seen: StationTimes, planned: np.ndarray, available: np.ndarray
) -> StationLoading:
    """The last row of `planned` is of products that the log never saw here."""
    mix = np.array(list(seen.mix.values()))
    minutes, reach = work_minutes(seen, planned[:-1] + np.outer(mix, planned[-1]))
    # A product with no time of its own may take anything from nothing to the whole of its group.
    usual = mix @ [each.working_minutes for each in seen.products.values()]
    reach += usual * planned[-1] / seen.mean_batch
    for group in seen.inseparable:
        rows = [at for at, name in enumerate(seen.products) if name in group]
        whole = seen.products[group[0]].working_minutes / seen.mean_batch
        alone = planned[rows] * mix[rows].sum() / mix[rows, None]
        reach += whole * np.abs(alone - planned[rows].sum(axis=0)).max(axis=0)
    room = np.maximum(available, 1e-6)
    return StationLoading(
        minutes,
        minutes / room,
        np.maximum(minutes - reach, 0) / room,
        (minutes + reach) / room,
        mix_distance(np.append(mix, 0), planned),
    )


def _cautions(
    found: dict[str, StationLoading], unknown: list[str], absent: list[str]
) -> tuple[str, ...]:
    cautions = []
    if far := [f"{n} (d = {s.distance.max():.2f})" for n, s in found.items() if s.far.any()]:
        cautions.append(
            f"The plan's mix is far from the log's (d above {FAR_MIX}) at {with_and(far)},"
            " so its loads there are less sure."
        )
    if over := [name for name, station in found.items() if station.load.max() > 1]:
        cautions.append(
            f"In some period the plan needs more time than there is at {with_and(over)}."
        )
    if unknown:
        cautions.append(
            f"The log has no time for {with_and(unknown)}; the station's mean stands in."
        )
    if absent:
        cautions.append(f"The log does not show {with_and(absent)}.")
    return tuple(cautions)
