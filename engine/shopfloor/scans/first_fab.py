"""A first fab from a log alone, for the planner to review."""

import math
from pathlib import PurePath
from typing import Any

import numpy as np

from engine.errors import InputError
from engine.plurals import with_and
from engine.shopfloor.scans.hours import describe_hours, shifts
from engine.shopfloor.scans.times import OperationTimes, Proposal, Spells, StationTimes, UsualRoute
from engine.study import Distribution, Study
from engine.study.capacity import capacity

_PERIOD_DAYS, _FEWEST_PERIODS, _MOST_PERIODS = 7, 8, 52
_HIGHEST_LOAD = 0.95
_STOCK_DEVIATIONS = 1.5
PLAN_NAME = "As observed"


def first_fab(times: OperationTimes) -> Proposal:
    """Its demand, and its one level plan, are the throughput that the log shows."""
    if not times.routes:
        raise InputError("the log names no lots, so it shows no routes to build a fab from")
    rates = [route.lots_per_day for route in times.routes.values()]
    cycle = np.average([route.cycle_days for route in times.routes.values()], weights=rates)
    weeks = math.ceil(3 * cycle / _PERIOD_DAYS)
    periods = int(np.clip(weeks, _FEWEST_PERIODS, _MOST_PERIODS))
    hours = list(dict.fromkeys(each.closed for each in times.stations.values() if each.closed))
    calendars = {closed: describe_hours(closed) for closed in hours}
    products = [_product(name, route, times, periods) for name, route in _busiest_first(times)]
    tables: dict[str, Any] = {
        "name": f"Fab from {PurePath(times.source).stem}",
        "horizon": {
            "periods": periods,
            "period_days": _PERIOD_DAYS,
            "step_hours": 2 if cycle < 3 else 12,
            "warm_up_days": _PERIOD_DAYS * int(np.clip(weeks, 2, _MOST_PERIODS)),
        },
        "calendar": [{"name": name, "shifts": shifts(key)} for key, name in calendars.items()],
        "station": [_station(name, each, calendars) for name, each in times.stations.items()],
        "product": products,
        "plan": [
            {"name": PLAN_NAME, "releases": {p["name"]: p["demand"]["mean"] for p in products}}
        ],
    }
    notes = _notes(times) + _relieved(tables, times)
    return Proposal(Study.from_dict(tables), tuple(notes))


def _busiest_first(times: OperationTimes) -> list[tuple[str, UsualRoute]]:
    return sorted(times.routes.items(), key=lambda each: -each[1].lots_per_day)


def _station(name: str, seen: StationTimes, calendars: dict[Spells, str]) -> dict[str, Any]:
    table: dict[str, Any] = {"name": name, "machines": seen.machines, "batch": list(seen.batch)}
    if seen.batch[1] > 1 and _batch_time(seen):
        table["process_minutes"] = _batch_time(seen)
    if seen.closed:
        table["calendar"] = calendars[seen.closed]
    return table


def _batch_time(seen: StationTimes) -> Distribution | None:
    """One time for all products where the log allows it, since only then can they share a batch."""
    commonest = max(seen.products.values(), key=lambda each: each.lots)
    alike = all(
        abs(each.working_minutes - commonest.working_minutes)
        <= 3 * (each.error + commonest.error) + 0.02 * commonest.working_minutes
        for each in seen.products.values()
    )
    return commonest.distribution if alike else None


def _product(name: str, route: UsualRoute, times: OperationTimes, periods: int) -> dict[str, Any]:
    steps = []
    for step in route.steps:
        seen = times.stations[step.station]
        table: dict[str, Any] = {"station": step.station, "sample_share": step.share}
        if seen.batch[1] == 1 or not _batch_time(seen):
            table["process_minutes"] = step.minutes or seen.products[name].distribution
        steps.append(table)
    lots = float(f"{route.lots_per_day * _PERIOD_DAYS:.3g}")
    return {
        "name": name,
        "route": steps,
        "wip_cost_per_day": 1,
        "stock_cost_per_day": 1,
        "initial_stock": _opening_stock(lots, periods),
        "warm_up_lots_per_period": lots,
        "demand": {"mean": [lots] * periods},
    }


def _opening_stock(lots: float, periods: int) -> int:
    """Output only matches demand on average, so without stock about half of it would be late."""
    delivered = math.floor(lots + 0.5)
    shortfall = (delivered - lots) * periods + _STOCK_DEVIATIONS * math.sqrt(lots * periods)
    return max(math.ceil(shortfall), 0) if delivered else 0


def _relieved(tables: dict[str, Any], times: OperationTimes) -> list[str]:
    """The real shop got its lots through, so a count that was inferred must let this one."""
    loads, raised, full = capacity(Study.from_dict(tables)).loads, [], []
    for table in tables["station"]:
        name, seen = table["name"], times.stations[table["name"]]
        if loads[name] > 1 and seen.method == "reported" and not seen.machines_given:
            table["machines"] = math.ceil(seen.machines * loads[name] / _HIGHEST_LOAD)
            raised.append(f"{name} ({table['machines']})")
        elif loads[name] > _HIGHEST_LOAD:
            full.append(f"{name} ({loads[name]:.0%})")
    notes = [f"Machines were added to carry the reported work at {with_and(raised)}."] * bool(
        raised
    )
    return notes + [f"Queues will be long at {with_and(full)}, as in the log."] * bool(full)


def _notes(times: OperationTimes) -> list[str]:
    stations, routes = times.stations.items(), _busiest_first(times)
    reviewed = {
        "Check the machine counts, which were inferred, of {}.": [
            name for name, each in stations if not each.machines_given
        ],
        "Lots of {} took many routes. Each step has the share of lots that took it, which keeps"
        " the stations' loads.": [n for n, r in routes if any(s.share < 1 for s in r.steps)],
        "The routes of {} rest on fewer than 5 lots.": [n for n, r in routes if r.lots < 5],
        "Deliveries are whole lots, so the demand of {}, under half a lot a week, counts as"
        " none.": [n for n, r in routes if r.lots_per_day * _PERIOD_DAYS < 0.5],
        "One joint time stands for {}.": [
            f"{with_and(group)} at {name}" for name, each in stations for group in each.inseparable
        ],
        "The working hours are {}.": list(
            dict.fromkeys(describe_hours(each.closed) for _, each in stations if each.closed)
        ),
    }
    return [
        f"Demand and the plan are the throughput of the log's {times.days:,.0f} days.",
        "A log shows no costs or stock. Costs are set to 1 a lot and day, and the opening stock"
        " covers the chance swings of output. Enter your own.",
        "Times include whatever breakdowns and setups held a lot on its machine. Moves, holds and"
        " waits for people are left out, so cycle times may be shorter than the log's.",
        *(text.format(with_and(names)) for text, names in reviewed.items() if names),
    ]
