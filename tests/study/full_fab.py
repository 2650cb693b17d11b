"""The tables of a small study that has every feature of a full-size fab."""

import datetime as dt
from functools import reduce
from operator import getitem

from tests.builders import constant, exponential, product, station

ABSENT = object()


def full_tables():
    litho = station(
        "Litho",
        2,
        area="Photo",
        location="Bay",
        machines=3,
        per="wafer",
        interval_minutes=1,
        load_minutes=1,
        dispatch=["priority", "fifo"],
        calendar="Week",
        setups=[{"from": "a", "to": "b", "minutes": 5, "least_run": 2}],
        maintenance=[{"name": "Lamp", "minutes": constant(60), "every_days": 7}],
    )
    stations = [
        litho,
        station("Oven", exponential(90), location="Hall", batch=[1, 3], batch_wait_minutes=60),
        station("Cool", 30, delay=True),
    ]
    route = [
        {"station": "Litho", "name": "Expose", "setup": "a"},
        {"station": "Oven", "batch_family": "Hot", "scrap_share": 0.1},
        {"station": "Litho", "same_machine_as": 1, "rework_share": 0.1, "rework_to": 2},
        {"station": "Cool", "sample_share": 0.5},
    ]
    logic = product(
        "Logic",
        route,
        [4, 5, 6],
        hot_lots=[{"name": "Hot", "share": 0.1, "priority": 5}],
        frozen_releases=[4.5],
        bill_of_materials={"Wafer": 25},
    )
    wafer = {"name": "Wafer", "initial_stock": 200, "lead_days": 7, "order_multiple": 50}
    wafer |= {"price": 3, "supply_limit": [100, 150, 200], "on_order": [0, 50]}
    shift = {"days": ["Mon", "Tue"], "start": "06:00", "end": "22:00", "staffed_share": 0.5}
    horizon = {"periods": 3, "period_days": 7, "step_hours": 24, "start_date": dt.date(2027, 1, 4)}
    return {
        "horizon": horizon,
        "station": stations,
        "product": [logic],
        "transport": [{"from": "Bay", "to": "Hall", "minutes": constant(4)}],
        "calendar": [{"name": "Week", "shifts": [shift], "holidays": [dt.date(2027, 1, 5), 8]}],
        "downtime": [{"name": "Move", "station": "Litho", "machines": 1, "start": 1, "end": 2.5}],
        "component": [wafer],
        "plan": [{"name": "level", "releases": {"Logic": [4.5, 5, 5]}}],
        "snapshot": {
            "lots": [
                {"lot": "L1", "product": "Logic", "step": 2, "priority": 1, "due_days": 3},
                {"lot": "L2", "product": "Logic", "step": 4},
            ]
        },
    }


def edited(path, value):
    """`path` reads like "station.0.machines"."""
    tables = full_tables()
    *above, last = (int(key) if key.isdigit() else key for key in path.split("."))
    holder = reduce(getitem, above, tables)
    if value is ABSENT:
        del holder[last]
    else:
        holder[last] = value
    return tables
