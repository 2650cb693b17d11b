"""A study that sets every numeric key, and the values that are tried in each."""

import copy
import math
from functools import reduce
from operator import getitem

from tests.builders import exponential
from tests.study.full_fab import full_tables

NEVER_VALID = (math.nan, math.inf, -math.inf, 1e300, -1e300, 10**400)
# Among these are the ends of every key's range.
EXTREME = (-1e6, -40_000, -1, 0, 5e-324, 1e-300, 1e-30, 1e-11, 1e-6, 0.001, 0.01, 0.1, 0.99)
EXTREME += (1 - 1e-16, 1, 24, 200, 1_000, 10_000, 40_000, 100_000, 1e6, 1e9, 1e12)


def rich_tables(snapshot=True):
    """Without the snapshot, the fab has a warm-up."""
    tables = full_tables()
    (litho, oven, _), (logic,) = tables["station"], tables["product"]
    tables["horizon"] |= {"warm_up_days": 7, "look_ahead_periods": 1, "start_hour": 6}
    litho |= {"unload_minutes": 1, "run_wait_minutes": 90}
    litho["maintenance"].append({"minutes": exponential(20), "every_wafers": 200, "first": 50})
    oven["minutes_to_failure"] = {"dist": "weibull", "mean": 900, "sd": 600}
    oven["minutes_to_repair"] = {"dist": "gamma", "mean": 60, "sd": 30}
    logic["route"][0] |= {"setup_minutes": 3, "interval_minutes": 2}
    logic["route"][1] |= {"batch": [1, 2], "process_minutes": _time("lognormal")}
    logic["route"][2] |= {"setup": "b", "process_minutes": _time("uniform")}
    logic["hot_lots"][0]["due_days"] = 1
    logic |= {"late_cost": 50, "start_cost": 1, "initial_stock": 1, "warm_up_lots_per_period": 4}
    logic |= {"least_release": 1, "most_release": 9, "least_fill_rate": 0.5}
    logic |= {"wafers_per_lot": 20, "priority": 1, "due_days": 2}
    logic["demand"] |= {"beyond": [5], "deliveries_per_period": 2}
    logic["demand"]["ar_garch"] = {"ar": 0.5, "omega": 1, "alpha": 0.1, "beta": 0.0}
    learnt = {"mean": [2, 2, 2], "model": "naive", "history": [2, 3, 1], "own_forecast": [2]}
    memory = {"name": "Memory", "route": ["Oven"], "demand": learnt}
    tables["product"].append(memory | {"wip_cost_per_day": [1, 1, 2], "stock_cost_per_day": 2})
    tables["plan"][0] |= {"locked": [1]}
    tables["plan"][0]["releases"]["Memory"] = [2, 2, 2]
    tables["component"][0]["holding_cost_per_day"] = 0.1
    changes = [
        {"kind": "down", "station": "Litho", "machines": 1, "start": 1, "end": 2},
        {"kind": "demand", "factor": 1.2, "first_period": 1, "last_period": 2},
    ]
    tables["scenario"] = [{"name": "Busy", "changes": changes}]
    if not snapshot:
        del tables["snapshot"]
    return tables


def numeric_paths(value, above=()):
    """Of a list of numbers, only the first."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            if isinstance(value[key], int | float) and not isinstance(value[key], bool):
                yield (*above, key)
                if isinstance(value, list):
                    return
            yield from numeric_paths(value[key], (*above, key))


def with_values(tables, values):
    """`values` are by path."""
    tables = copy.deepcopy(tables)
    for path, value in values.items():
        reduce(getitem, path[:-1], tables)[path[-1]] = value
    return tables


def _time(family):
    return {"dist": family, "mean": 4, "sd": 1}
