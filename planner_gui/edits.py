"""Changes to a study's tables that carry through to everything that refers to them.

The tables may hold faults, such as text in place of a number, but always keep their shape.
"""

import copy
from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from engine.errors import InputError, KeyPath
from engine.study.distribution import WITHOUT_SD
from engine.study.horizon import BY_PERIOD, check_periods
from engine.study.product import LEARNT_KEYS

Tables = dict[str, Any]

_BREAKDOWNS = ("minutes_to_failure", "minutes_to_repair")
_NEW_MINUTES = {"process_minutes": 60, "minutes_to_failure": 6000, "minutes_to_repair": 120}
# What a new product does not take over from the one that it is modelled on.
_OF_ITS_ORDERS = {
    *("warm_up_lots_per_period", "least_release", "most_release"),
    *("least_fill_rate", "frozen_releases"),
}


def new_study() -> Tables:
    """The smallest fab that can be planned."""
    horizon: Tables = {"periods": 8, "period_days": 7, "step_hours": 4, "warm_up_days": 14}
    horizon["look_ahead_periods"] = "auto"
    tables = {"name": "New fab", "horizon": horizon, "station": [], "product": [], "plan": []}
    add_station(tables)
    add_product(tables, {
        "route": ["Station 1"],
        "wip_cost_per_day": 10,
        "stock_cost_per_day": 20,
        "demand": {"mean": [100] * 8},
    })  # fmt: skip
    add_plan(tables, "Follow demand", {"Product 1": [100] * 8})
    return tables


def value_at(tables: Tables, path: KeyPath) -> Any:
    value: Any = tables
    for key in path:
        if isinstance(value, dict):
            value = value.get(key)
        elif isinstance(value, list) and isinstance(key, int) and key < len(value):
            value = value[key]
        else:
            return None
    return value


def set_value(tables: Tables, path: KeyPath, value: object) -> None:
    """None takes a key out, which leaves it at its default."""
    owner = _as_table(tables, path[:-1])
    if value is None and isinstance(owner, dict):
        owner.pop(path[-1], None)
    else:
        owner[path[-1]] = "" if value is None else value


def set_periods(tables: Tables, periods: object) -> None:
    """Lists by period lose their tail, or repeat their last value.

    Demand that is given past the horizon stays in its periods.
    """
    set_value(tables, ("horizon", "periods"), periods)
    try:
        length = check_periods(periods)
    except ValueError:
        return
    for plan in tables["plan"]:
        if locked := [period for period in plan.pop("locked", ()) if period <= length]:
            plan["locked"] = locked
    lists = [lots for plan in tables["plan"] for lots in plan["releases"].values()]
    for product in tables["product"]:
        demand = product["demand"]
        if known := demand.pop("beyond", None):
            known = demand["mean"] + known
            demand["mean"] = known[:length]
            if known[length:]:
                demand["beyond"] = known[length:]
        lists.append(demand["mean"])
        del product.get("frozen_releases", [])[length:]
    for kind, keys in BY_PERIOD.items():
        lists += [table.get(key) for table in tables.get(kind, ()) for key in keys]
    for values in lists:
        if isinstance(values, list):
            values[:] = values[:length] + values[-1:] * (length - len(values))


def set_demand_beyond(demand: Tables, index: int, lots: object) -> None:
    """The last mean given stands for later periods. None takes one out, and those after it."""
    known = demand.pop("beyond", [])
    if lots is None:
        known = known[:index]
    else:
        known += (demand["mean"] + known)[-1:] * (index + 1 - len(known))
        known[index] = lots
    if known:
        demand["beyond"] = known


def stop_learning(tables: Tables, products: Iterable[int]) -> None:
    """Their means stay as they are, and any variability that was typed counts again."""
    for index in products:
        for key in LEARNT_KEYS:
            tables["product"][index]["demand"].pop(key, None)


def set_family(tables: Tables, path: KeyPath, family: str | None) -> None:
    """Choose the distribution at `path`, or none. Failures and repairs come and go together."""
    owner, key = _as_table(tables, path[:-1]), str(path[-1])
    keys = _BREAKDOWNS if key in _BREAKDOWNS else (key,)
    if family is None:
        for each in keys:
            owner.pop(each, None)
        return
    for each in keys:
        owner.setdefault(each, {"dist": "exponential", "mean": _NEW_MINUTES.get(each, 60)})
    minutes = owner[key]
    minutes["dist"] = family
    if family in WITHOUT_SD:
        minutes.pop("sd", None)
    elif isinstance(minutes.get("mean"), int | float):
        minutes.setdefault("sd", minutes["mean"] / 10)


def rename(tables: Tables, kind: str, index: int, name: str) -> None:
    name, old = name.strip(), tables[kind][index]["name"]
    # A clash is refused outright: once routes had followed it, nothing could tell the two apart.
    if not name:
        raise InputError(f"A {kind} needs a name.")
    if name != old and name in names(tables, kind):
        raise InputError(f'Another {kind} is named "{name}".')
    tables[kind][index]["name"] = name
    if kind == "station":
        for product in tables["product"]:
            for position, step in enumerate(product["route"]):
                if station_of(step) == old:
                    set_step_station(product["route"], position, name)
        _follow(tables.get("downtime", []), "station", old, name)
        _follow(_scenario_changes(tables), "station", old, name)
    elif kind == "calendar":
        _follow(tables["station"], "calendar", old, name)
    elif kind == "component":
        for bill in _bills(tables):
            if old in bill:
                bill[name] = bill.pop(old)
    elif kind == "product":
        _follow(snapshot_lots(tables), "product", old, name)
        _follow(_scenario_changes(tables), "product", old, name)
        for plan in tables["plan"]:
            plan["releases"][name] = plan["releases"].pop(old)


def add_station(tables: Tables) -> None:
    minutes = {"dist": "lognormal", "mean": _NEW_MINUTES["process_minutes"], "sd": 6}
    name = numbered("Station", names(tables, "station"))
    tables["station"].append(
        {"name": name, "machines": 1, "batch": [1, 1], "process_minutes": minutes}
    )


def add_product(tables: Tables, like: Tables) -> None:
    """Existing plans release none of it."""
    name = numbered("Product", names(tables, "product"))
    tables["product"].append({**copy.deepcopy(like), "name": name})
    for plan in tables["plan"]:
        plan["releases"][name] = [0] * len(like["demand"]["mean"])


def add_idle_product(tables: Tables, like: int) -> None:
    """A product with another's route, rules and costs, and no demand yet."""
    model = tables["product"][like]
    kept = {key: value for key, value in model.items() if key not in _OF_ITS_ORDERS}
    demand = {"mean": [0] * len(model["demand"]["mean"]), "deliveries_per_period": 1}
    add_product(tables, {**kept, "initial_stock": 0, "demand": demand})


def remove_product(tables: Tables, index: int) -> None:
    name = tables["product"].pop(index)["name"]
    for plan in tables["plan"]:
        del plan["releases"][name]
    lots = snapshot_lots(tables)
    lots[:] = [lot for lot in lots if lot.get("product") != name]
    drop_scenario_changes(tables, "product", name)


def drop_scenario_changes(tables: Tables, kind: str, name: str) -> None:
    """Those that name a station or product which has been removed."""
    for scenario in tables.get("scenario", ()):
        if changes := scenario.get("changes"):
            changes[:] = [change for change in changes if change.get(kind) != name]


def remove_component(tables: Tables, index: int) -> None:
    name = tables["component"].pop(index)["name"]
    for bill in _bills(tables):
        bill.pop(name, None)


def add_plan(tables: Tables, name: str, releases: Mapping[str, Sequence[float]]) -> None:
    lots = {product: list(row) for product, row in releases.items()}
    tables["plan"].append({"name": unused_plan_name(tables, name), "releases": lots})


def unused_plan_name(tables: Tables, name: str) -> str:
    taken = names(tables, "plan")
    return numbered(name, taken, first=2) if name in taken else name


def names(tables: Tables, kind: str) -> list[str]:
    return [table["name"] for table in tables.get(kind, ())]


def snapshot_lots(tables: Tables) -> list[Tables]:
    return value_at(tables, ("snapshot", "lots")) or []


def station_of(step: str | Tables) -> str:
    return step if isinstance(step, str) else step["station"]


def set_step_station(route: list, position: int, name: str) -> None:
    step = route[position]
    route[position] = name if isinstance(step, str) else {**step, "station": name}


def _scenario_changes(tables: Tables) -> list[Tables]:
    return [change for each in tables.get("scenario", ()) for change in each.get("changes", ())]


def _bills(tables: Tables) -> list[Tables]:
    return [product.get("bill_of_materials", {}) for product in tables["product"]]


def _follow(referrers: Iterable[Tables], key: str, old: str, new: str) -> None:
    for table in referrers:
        if table.get(key) == old:
            table[key] = new


def _as_table(tables: Tables, path: KeyPath) -> Any:
    """A step that is only a station's name becomes a table, so that it can take other keys."""
    if isinstance(value := value_at(tables, path), str):
        set_value(tables, path, {"station": value})
    return value_at(tables, path)


def numbered(stem: str, taken: Iterable[str], first: int = 1) -> str:
    used = set(taken)
    return next(name for number in count(first) if (name := f"{stem} {number}") not in used)
