"""Puts a log's times into a fab."""

from collections import defaultdict
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.plurals import with_and
from engine.shopfloor.scans.fitting import with_moments
from engine.shopfloor.scans.names import matches
from engine.shopfloor.scans.remarks import sentences
from engine.shopfloor.scans.times import OperationTimes, ProductTime, Proposal, StationTimes
from engine.study import Distribution, Station, Study
from engine.study.operations import Operation, operations, passages

_NOTES = {
    "stations": "The fab has no station for the log's {}.",
    "products": "The fab has no product for the log's {}.",
    "unseen": "The log has no time for {}, which stay as they are.",
    "unknown": "The log cannot tell the time of {}, which stay as they are.",
    "off route": "The log shows {}, which the fab's routes do not have.",
    "short": "The log's time is less than the loading and cascading alone of {}, which stay.",
    "scaled": "The several visits of {} keep their proportions.",
    "repairs": "The log's times include repairs, which the fab adds itself, so their share was"
    " taken off at {}.",
    "setups": "The log's times may include setups, which the fab adds again at {}.",
    "machines": "Machine counts stay as they are, though the log has {}.",
}


def apply_times(study: Study, times: OperationTimes) -> Proposal:
    """Only process times change, so that a visit takes as long as the log says."""
    stations = matches([each.name for each in study.stations], times.stations)
    logged = dict.fromkeys(name for each in times.stations.values() for name in each.products)
    products = matches([each.name for each in study.products], logged)
    if len(study.products) == len(logged) == 1:
        products = {study.products[0].name: next(iter(logged))}
    for kind, found, known in (
        ("stations", stations, times.stations),
        ("products", products, logged),
    ):
        if not found:
            raise InputError(f"the fab has none of the log's {kind}: {with_and(known)}")
    remarks: dict[str, list[str]] = defaultdict(list)
    remarks["stations"] = [name for name in times.stations if name not in stations.values()]
    remarks["products"] = [name for name in logged if name not in products.values()]

    steps: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    for index, route in enumerate(operations(study)):
        for position, operation in enumerate(route):
            steps[operation.station][index].append(position)
    tables = study.to_dict()
    for at, station in enumerate(study.stations):
        if station.name not in stations:
            remarks["unseen"].append(station.name)
            continue
        seen = times.stations[stations[station.name]]
        new = _new_times(study, station, seen, steps[at], products, remarks)
        _write(tables, study, at, new, sum(map(len, steps[at].values())))
        if new and station.uptime < 1:
            remarks["repairs"].append(station.name)
        if new and station.setups:
            remarks["setups"].append(station.name)
        if not station.delay and seen.machines != station.machines:
            remarks["machines"].append(f"{seen.machines} at {station.name}")
    return Proposal(Study.from_dict(tables), sentences(_NOTES, remarks))


def _new_times(
    study: Study,
    station: Station,
    seen: StationTimes,
    steps: dict[int, list[int]],
    products: dict[str, str],
    remarks: dict[str, list[str]],
) -> dict[tuple[int, int], Distribution]:
    """By (product, step)."""
    new: dict[tuple[int, int], Distribution] = {}
    for index, product in enumerate(study.products):
        time = seen.products.get(products.get(product.name, ""))
        place = f"{product.name} at {station.name}"
        if index not in steps:
            remarks["off route"] += [place] if time else []
        elif time is None or time.minutes is None:
            remarks["unknown" if time else "unseen"].append(place)
        else:
            route = [operations(study)[index][at] for at in steps[index]]
            visits = passages(study)[index].visits[steps[index]] + 1e-12
            found = _scaled(route, visits, time, station.uptime)
            new |= {(index, at): each for at, each in zip(steps[index], found, strict=False)}
            remarks["short"] += [] if found else [place]
            remarks["scaled"] += [place] if len(set(found)) > 1 else []
    return _shared_by_batches(study, new, seen, products)


def _scaled(
    route: list[Operation], visits: np.ndarray, time: ProductTime, uptime: float
) -> list[Distribution]:
    """A product's steps at one station, with the log's mean. Empty if that is impossible."""
    held = time.working_minutes * uptime
    wanted = held - np.average([each.extra for each in route], weights=visits)
    if wanted < 0:
        return []
    fitted, first = time.distribution, route[0]
    if len({(each.process, each.times) for each in route}) == 1:
        # Repairs would make the log's spread count twice, and a constant extra has none.
        shape = fitted if fitted and uptime == 1 else first.process
        widened = held / wanted if shape is fitted and wanted else 1
        family = "gamma" if shape.dist == "exponential" and widened > 1.01 else shape.dist
        return [with_moments(family, wanted / first.times, shape.variation * widened)] * len(route)
    now = np.average([each.times * each.process.mean for each in route], weights=visits)
    return [
        with_moments(
            each.process.dist,
            each.process.mean * wanted / now if now else wanted / each.times,
            each.process.variation,
        )
        for each in route
    ]


def _shared_by_batches(
    study: Study,
    new: dict[tuple[int, int], Distribution],
    seen: StationTimes,
    products: dict[str, str],
) -> dict[tuple[int, int], Distribution]:
    """Steps share a batch only while their times are the same, so those change together."""
    families = defaultdict(list)
    for index, route in enumerate(operations(study) if new else ()):
        product, step = next(iter(new))
        station = operations(study)[product][step].station
        for at, each in enumerate(route):
            if each.station == station and each.batch[1] > 1:
                families[each.process, each.step.batch_family].append((index, at))
    for members in families.values():
        if known := [member for member in members if member in new]:
            lots = [seen.products[products[study.products[p].name]].lots for p, _ in known]
            mean = float(np.average([new[member].mean for member in known], weights=lots))
            usual = new[known[int(np.argmax(lots))]]
            new |= dict.fromkeys(members, with_moments(usual.dist, mean, usual.variation))
    return new


def _write(
    tables: dict[str, Any],
    study: Study,
    station: int,
    new: dict[tuple[int, int], Distribution],
    steps: int,
) -> None:
    """At the station where all its steps take their time from there, and otherwise on the steps."""
    inherited = all(study.products[p].route[at].process_minutes is None for p, at in new)
    if len(new) == steps and len(set(new.values())) == 1 and inherited:
        tables["station"][station]["process_minutes"] = next(iter(new.values()))
        return
    for (product, at), minutes in new.items():
        route = tables["product"][product]["route"]
        step = route[at] if isinstance(route[at], dict) else {"station": route[at]}
        route[at] = step | {"process_minutes": minutes}
