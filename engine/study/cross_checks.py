"""Checks that span several keys of a study.

They read the raw tables and pass over whatever is malformed, so that their faults are reported
together with those of single keys.
"""

import math
from collections.abc import Iterator
from typing import Any

from engine.errors import KeyPath
from engine.limits import MOST_LOTS, MOST_PERIODS
from engine.plurals import counted
from engine.study.fields import suggestion
from engine.study.horizon import BY_PERIOD, check_period_days, check_periods, check_step_hours

Table = dict[str, Any]
Found = Iterator[tuple[KeyPath, str]]


def cross_check(data: Table) -> Found:
    yield from _uneven_steps(data)
    for kind in ("station", "product"):
        if data.get(kind) in ([], ()):
            yield (kind,), f"a study needs at least one {kind}"
    for kind in ("station", "product", "plan", "calendar", "component", "scenario"):
        yield from _repeated_names(data, kind)
    for index, station in _tables(data, "station"):
        pair = {"minutes_to_failure", "minutes_to_repair"}
        given = {key for key in pair if station.get(key) is not None}
        if len(given) == 1:
            yield ("station", index, *pair - given), f"is missing; {given.pop()} needs it"

    periods, stations = _periods(data), _by_name(data, "station")
    for kind, keys in BY_PERIOD.items():
        for index, table in _tables(data, kind):
            for key in keys:
                yield from _length((kind, index, key), table.get(key), periods)
    components = _by_name(data, "component")
    for index, product in _tables(data, "product"):
        here: KeyPath = ("product", index)
        yield from _route(here, product.get("route"), stations)
        yield from _bill((*here, "bill_of_materials"), product.get("bill_of_materials"), components)
        if isinstance(frozen := product.get("frozen_releases"), list):
            yield from _length((*here, "frozen_releases"), frozen, periods, or_fewer=True)
        if isinstance(demand := product.get("demand"), dict):
            yield from _length((*here, "demand", "mean"), demand.get("mean"), periods)
        yield from _bounds(here, product, periods or 1)
    products = _by_name(data, "product")
    for index, plan in _tables(data, "plan"):
        if isinstance(releases := plan.get("releases"), dict):
            yield from _releases(("plan", index, "releases"), releases, products, periods)
        yield from _locks(("plan", index, "locked"), plan.get("locked"), periods)


def _tables(data: Table, kind: str) -> list[tuple[int, Table]]:
    items = data.get(kind)
    listed = items if isinstance(items, list | tuple) else ()
    return [(index, item) for index, item in enumerate(listed) if isinstance(item, dict)]


def _by_name(data: Table, kind: str) -> dict[str, Table]:
    return {t["name"]: t for _, t in _tables(data, kind) if isinstance(t.get("name"), str)}


def _periods(data: Table) -> int | None:
    try:
        return check_periods(data["horizon"]["periods"])
    except (KeyError, TypeError, ValueError):
        return None


def _uneven_steps(data: Table) -> Found:
    try:
        hours = 24 * check_period_days(data["horizon"]["period_days"])
        step = check_step_hours(data["horizon"]["step_hours"])
    except (KeyError, TypeError, ValueError):
        return
    if not math.isclose(round(hours / step) * step, hours, rel_tol=1e-4):
        yield ("horizon", "step_hours"), f"must divide a period of {hours:g} hours evenly"


def _repeated_names(data: Table, kind: str) -> Found:
    seen = set()
    for index, table in _tables(data, kind):
        if isinstance(name := table.get("name"), str):
            if name in seen:
                yield (kind, index, "name"), f"another {kind} has this name"
            seen.add(name)


def _route(product: KeyPath, route: Any, stations: dict[str, Table]) -> Found:
    if not isinstance(route, list | tuple):
        return
    if not route:
        yield (*product, "route"), "needs at least one step"
    hints: dict[str, str] = {}
    for index, given in enumerate(route):
        step = given if isinstance(given, dict) else {"station": given}
        name, here = step.get("station"), (*product, "route", index)
        if not isinstance(name, str) or not name.strip() or not stations:
            continue
        if name not in stations:
            if name not in hints:
                hints[name] = suggestion(name, stations) if len(hints) < 20 else ""
            yield here, f'there is no station named "{name}"{hints[name]}'
        elif step.get("process_minutes") is None and stations[name].get("process_minutes") is None:
            yield here, f'needs process_minutes, here or at station "{name}"'


def _bill(here: KeyPath, bill: Any, components: dict[str, Table]) -> Found:
    unknown = [name for name in bill if name not in components] if isinstance(bill, dict) else []
    for index, name in enumerate(unknown):
        hint = suggestion(name, components) if index < 20 else ""
        yield (*here, name), f'there is no component named "{name}"{hint}'


def _length(path: KeyPath, values: Any, periods: int | None, or_fewer: bool = False) -> Found:
    if not periods or not isinstance(values, list | tuple):
        return
    if len(values) > periods or (len(values) < periods and not or_fewer):
        given = counted(len(values), "value")
        yield path, f"has {given}, but the horizon has {counted(periods, 'period')}"


def _bounds(here: KeyPath, product: Table, periods: int) -> Found:
    def spread(key: str) -> Any:
        given = product.get(key)
        return given if isinstance(given, list | tuple) else [given] * periods

    pairs = zip(spread("least_release"), spread("most_release"), strict=False)
    for period, (least, most) in enumerate(pairs, start=1):
        usable = all(
            isinstance(end, int | float) and 0 <= end <= MOST_LOTS for end in (least, most)
        )
        if usable and math.ceil(least) > math.floor(most):
            cause = f"leaves no whole number of lots from {least:g} to {most:g} in period {period}"
            yield (*here, "most_release"), cause
            return


def _locks(here: KeyPath, locked: Any, periods: int | None) -> Found:
    if periods and isinstance(locked, list | tuple):
        late = [n for n in locked if isinstance(n, int | float) and periods < n <= MOST_PERIODS]
        if late:
            yield here, f"names period {late[0]:g}, but the horizon ends with period {periods}"


def _releases(
    here: KeyPath, releases: Table, products: dict[str, Table], periods: int | None
) -> Found:
    for name, lots in releases.items():
        if products and name not in products:
            hint = suggestion(str(name), products)
            yield (*here, name), f'there is no product named "{name}"{hint}'
        yield from _length((*here, name), lots, periods)
    for name in products:
        if name not in releases:
            yield here, f'has no releases for product "{name}"'
