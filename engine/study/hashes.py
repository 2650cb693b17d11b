"""The hashes by which a stored result knows whether the study has changed under it."""

import hashlib
import json
from typing import TYPE_CHECKING, Any

from engine.study.fields import Record
from engine.study.remembered import per_study

if TYPE_CHECKING:
    from engine.study.study import Study

_PRODUCT_RULES = {"wafers_per_lot", "priority", "due_days"}


def _changed(record: Record, *skipped: str) -> dict[str, Any]:
    return record.model_dump(exclude=set(skipped), exclude_defaults=True)


@per_study
def fab_hash(study: "Study") -> str:
    shifts = {c.name: [_changed(shift) for shift in c.shifts] for c in study.calendars}
    stations = []
    for station in study.stations:
        keys = _changed(station, "name", "area", "process_minutes", "calendar", "maintenance")
        upkeep = [_changed(each, "name") for each in station.maintenance]
        more = {"maintenance": upkeep, "shifts": shifts.get(station.calendar or "")}
        stations.append(keys | {key: value for key, value in more.items() if value})
    routes = [[(at, m.dist, m.mean, m.sd) for at, m in route] for route in study.routes()]
    rules: list[Any] = [_changed(each) for each in study.transports]
    for index, product in enumerate(study.products):
        steps = [_changed(step, "station", "name", "process_minutes") for step in product.route]
        keys = product.model_dump(include=_PRODUCT_RULES, exclude_defaults=True)
        hot = [_changed(each, "name") for each in product.hot_lots]
        if any(steps) or keys or hot:
            rules.append([index, steps, keys, hot])
    return _digest([stations, routes, study.horizon.releases, *rules])


@per_study
def score_hash(study: "Study") -> str:
    # These hold names, and count through the fab's hash or by position below.
    named = ("name", "route", "hot_lots", "bill_of_materials")
    # These count only in the total cost, which is no part of a score.
    prices = ("late_cost", "start_cost")
    products = [_changed(product, *named, *prices) for product in study.products]
    parts: list[Any] = [study.fab_hash(), _changed(study.horizon), products]
    # Positions stand for names, which may change freely.
    stations = {station.name: at for at, station in enumerate(study.stations)}
    parts += [(stations.get(d.station or ""), d.machines, d.start, d.end) for d in study.downtimes]
    holidays = {calendar.name: calendar.holidays for calendar in study.calendars}
    days_off = [holidays.get(station.calendar or "") for station in study.stations]
    parts += [(at, days) for at, days in enumerate(days_off) if days]
    for component in study.components:
        used = [product.bill_of_materials.get(component.name, 0.0) for product in study.products]
        parts.append([_changed(component, "name"), used])
    if study.snapshot:
        owners = {product.name: at for at, product in enumerate(study.products)}
        parts.append(
            [(owners[x.product], x.step, x.priority, x.due_days) for x in study.snapshot.lots]
        )
    return _digest(parts)


def _digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]
