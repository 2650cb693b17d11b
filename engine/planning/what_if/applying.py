"""Makes the study that a scenario describes."""

import datetime as dt
from typing import Any, TypeVar

from pydantic import ValidationError

from engine.errors import InputError
from engine.study import Downtime, Product, Scenario, ScenarioChange, Station, Study
from engine.study.faults import faults_from
from engine.study.fields import Record, shown
from engine.study.look_ahead import look_ahead_periods
from engine.study.positions import position_of

Revised = TypeVar("Revised", bound=Record)


def apply_scenario(study: Study, scenario: Scenario) -> Study:
    """The study with a scenario's changes made, and without that scenario.

    Changes that lie outside the time planned for are passed over. Raises `InputError` if all of
    them do, or if one does not fit the fab.
    """
    changes = [change for change in scenario.changes if _in_time(study, change)]
    if scenario.changes and not changes:
        raise InputError("its changes lie in the past, or beyond the horizon")
    for change in changes:
        study = study.model_copy(update=_MAKERS[change.kind](study, change))
    others = tuple(each for each in study.scenarios if each != scenario)
    return study.model_copy(update={"scenarios": others})


def obstacle(study: Study, scenario: Scenario) -> str:
    """Why a scenario does not apply to the study, if it does not."""
    try:
        apply_scenario(study, scenario)
    except InputError as error:
        return str(error)
    return ""


def _in_time(study: Study, change: ScenarioChange) -> bool:
    if change.kind not in ("down", "demand"):
        return True
    horizon = study.horizon
    periods = horizon.periods + look_ahead_periods(study)
    if change.kind == "demand":
        return change.last_period != 0 and (change.first_period or 1) <= periods
    dated = isinstance(change.start, dt.date) or isinstance(change.end, dt.date)
    if dated and not horizon.start_date:
        raise InputError("it names a date, and the horizon has no start date")
    start, end = (time - 60 * horizon.start_hour for time in change.minutes(horizon.start_date))
    if end <= start:
        raise InputError("its machines come back before they go down")
    return end > 0 and start < periods * horizon.period_minutes


def _machines(study: Study, change: ScenarioChange) -> dict[str, Any]:
    station = _with_machines(study, change)
    count = station.machines + (change.machines or 0)
    if count < 1:
        raise InputError(f"it would leave {shown(station.name)} with no machines")
    downtimes = tuple(
        each.model_copy(update={"machines": min(each.machines, count)})
        if each.station == station.name and each.machines
        else each
        for each in study.downtimes
    )
    return _replacing(study, _revised(station, machines=count)) | {"downtimes": downtimes}


def _down(study: Study, change: ScenarioChange) -> dict[str, Any]:
    station = _with_machines(study, change)
    if (change.machines or 0) > station.machines:
        cause = f"it takes {change.machines:,} machines down, and {shown(station.name)} has"
        raise InputError(f"{cause} only {station.machines:,}")
    spell = Downtime(**change.model_dump(exclude={"kind"}, exclude_none=True))
    return {"downtimes": (*study.downtimes, spell)}


def _demand(study: Study, change: ScenarioChange) -> dict[str, Any]:
    if change.product:
        position_of("product", change.product, [product.name for product in study.products])
    periods, first, last = study.horizon.periods, change.first_period or 1, change.last_period

    def scaled(product: Product) -> Product:
        means = [*product.demand.mean, *product.demand.beyond]
        # The last mean stands for all later ones, so the one after the span must be spelt out.
        means += means[-1:] * ((last + 1 if last else first) - len(means))
        means[first - 1 : last] = [_times(lots, change) for lots in means[first - 1 : last]]
        demand = _revised(product.demand, mean=means[:periods], beyond=means[periods:])
        update: dict[str, Any] = {"demand": demand}
        if study.warm_up_days and demand.mean[0] != product.demand.mean[0]:
            # The warm-up is the past, which a change of demand must not rewrite.
            update["warm_up_lots_per_period"] = product.warm_up_rate
        return product.model_copy(update=update)

    chosen = (scaled(p) if change.product in (None, p.name) else p for p in study.products)
    return {"products": tuple(chosen)}


def _process_time(study: Study, change: ScenarioChange) -> dict[str, Any]:
    def scaled(record: Revised) -> Revised:
        return _scaled(record, change, "process_minutes", "interval_minutes")

    station, products = _station(study, change), []
    for product in study.products:
        route = (scaled(step) if step.station == station.name else step for step in product.route)
        products.append(product.model_copy(update={"route": tuple(route)}))
    return _replacing(study, scaled(station)) | {"products": tuple(products)}


def _repair_time(study: Study, change: ScenarioChange) -> dict[str, Any]:
    station = _station(study, change)
    if station.minutes_to_repair is None:
        raise InputError(f"{shown(station.name)} never breaks down, so it has no repair time")
    return _replacing(study, _scaled(station, change, "minutes_to_repair"))


_MAKERS = {
    "machines": _machines,
    "down": _down,
    "demand": _demand,
    "process_time": _process_time,
    "repair_time": _repair_time,
}


def _station(study: Study, change: ScenarioChange) -> Station:
    names = [station.name for station in study.stations]
    return study.stations[position_of("station", change.station or "", names)]


def _with_machines(study: Study, change: ScenarioChange) -> Station:
    station = _station(study, change)
    if station.delay:
        raise InputError(f"{shown(station.name)} is a pure delay, which has no machines")
    return station


def _replacing(study: Study, new: Station) -> dict[str, Any]:
    return {"stations": tuple(new if old.name == new.name else old for old in study.stations)}


def _times(value: float, change: ScenarioChange) -> float:
    """Without the binary dust of a product, since it may come to stand in the study."""
    assert change.factor is not None
    return value if change.factor == 1 else float(f"{value * change.factor:.14g}")


def _scaled(record: Revised, change: ScenarioChange, *keys: str) -> Revised:
    """Each key holds minutes, their distribution or nothing."""
    update: dict[str, Any] = {}
    for key in keys:
        if isinstance(value := getattr(record, key), Record):
            update[key] = _scaled(value, change, "mean", "sd")
        elif value is not None:
            update[key] = _times(value, change)
    return _revised(record, **update)


def _revised(record: Revised, **update: Any) -> Revised:
    keys = {key: value for key, value in record if value is not None}
    try:
        return type(record).model_validate(keys | update)
    except ValidationError as error:
        path, cause = next(faults_from(error, type(record)))
        raise InputError(f"it goes beyond the study's limits: {path[0]} {cause}") from None
