"""The work in one replication, which must be little enough for the run to end."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from engine.errors import Fault, InputError, KeyPath
from engine.limits import (
    MOST_BONDS_PER_RUN,
    MOST_CLOSURES_PER_RUN,
    MOST_LOTS_PER_RUN,
    MOST_OPERATIONS_PER_RUN,
    MOST_STEPS_PER_LOT,
    MOST_STOPS_PER_RUN,
)
from engine.plurals import counted
from engine.study.fields import shown
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.plan import Plan
from engine.study.product import Product
from engine.study.step import Step

if TYPE_CHECKING:
    from engine.study.study import Study

Found = Iterator[tuple[KeyPath, str]]
Source = tuple[KeyPath, Sequence[float]]
"""A key that brings lots into a run, and how many of each product."""


def check_usual_run(study: "Study") -> Found:
    """Of a run that releases mean demand."""
    endless = False
    for index, product in enumerate(study.products):
        if _most_visits(product.route) is None:
            endless = True
            step = max(range(len(product.route)), key=lambda at: product.route[at].rework_share)
            cause = f"with this route's rework, a lot would do over {MOST_STEPS_PER_LOT:,} steps"
            yield ("product", index, "route", step, "rework_share"), cause
    if not endless:
        lots = [sum(product.demand.mean) for product in study.products]
        yield from _over_horizon(study, ("product", lots.index(max(lots)), "demand", "mean"), lots)


def check_plan_run(study: "Study", plan: Plan) -> None:
    """Raises `InputError` if a run of this plan would be too large."""
    lots = study.release_array(plan).sum(axis=1).tolist()
    for _, cause in _over_horizon(study, (), lots):
        raise InputError([Fault(f"plan {shown(plan.name)}, releases", cause)])


def check_steady_run(study: "Study", days: float, place: str) -> None:
    """The same for so many days at the warm-up's rates. `place` is what gave the days."""
    lots = [each.warm_up_rate * days / study.horizon.period_days for each in study.products]
    for _, cause in _check_run(study, [((), lots)], days):
        raise InputError([Fault(place, cause)])


def _over_horizon(study: "Study", key: KeyPath, lots: Sequence[float]) -> Found:
    """Of a run over the horizon that releases so many lots of each product, which `key` gives."""
    horizon, products = study.horizon, study.products
    # "auto" adds at most twice the horizon, which the limits have room for.
    extra = horizon.look_ahead_periods if isinstance(horizon.look_ahead_periods, int) else 0
    later = [extra * max(each.demand.beyond + each.demand.mean[-1:]) for each in products]
    warm_up = [each.warm_up_rate * study.warm_up_days / horizon.period_days for each in products]
    busiest = warm_up.index(max(warm_up))
    warm_up_key: KeyPath = ("horizon", "warm_up_days")
    if products[busiest].warm_up_rate > max(products[busiest].demand.mean):
        warm_up_key = ("product", busiest, "warm_up_lots_per_period")
    sources = [(key, lots), (warm_up_key, warm_up), (("horizon", "look_ahead_periods"), later)]
    days = study.warm_up_days + (horizon.periods + extra) * horizon.period_days
    return _check_run(study, sources, days)


def _check_run(study: "Study", sources: Sequence[Source], days: float) -> Found:
    """At most one fault, at the key that does most to cause it."""
    placed = len(study.snapshot.lots) if study.snapshot else 0
    lots = [sum(each) for each in zip(*(counts for _, counts in sources), strict=True)]
    blamed = max(sources, key=lambda source: sum(source[1]))[0]
    if (count := sum(lots)) > MOST_LOTS_PER_RUN:
        yield blamed, _beyond(f"release {count:,.0f} lots, warm-up included", MOST_LOTS_PER_RUN)
        return
    if placed > count:
        blamed = ("snapshot", "lots")
    for product, number in enumerate(_placed(study)):
        lots[product] += number
    visits = [_most_visits(product.route) or () for product in study.products]
    operations = sum(number * sum(each) for number, each in zip(lots, visits, strict=True))
    bonds = (count + placed) * max(map(_dedications, study.products))
    stops, closures = _stops(study, lots, visits, days), _closures(study, days)
    long_run = f"in {counted(round(days), 'day')}, warm-up included"
    if operations > MOST_OPERATIONS_PER_RUN:
        doing = f"take {count + placed:,.0f} lots through {operations:,.0f} steps in all"
        yield blamed, _beyond(doing, MOST_OPERATIONS_PER_RUN)
    elif bonds > MOST_BONDS_PER_RUN:
        doing = f"remember {bonds:,.0f} machines for same_machine_as"
        yield blamed, _beyond(doing, MOST_BONDS_PER_RUN)
    elif (total := sum(stops.values())) > MOST_STOPS_PER_RUN:
        doing = f"stop machines {total:,.0f} times {long_run}"
        yield max(stops, key=stops.__getitem__), _beyond(doing, MOST_STOPS_PER_RUN)
    elif (total := sum(closures.values())) > MOST_CLOSURES_PER_RUN:
        doing = f"open or close stations {total:,.0f} times {long_run}"
        yield max(closures, key=closures.__getitem__), _beyond(doing, MOST_CLOSURES_PER_RUN)


def _beyond(doing: str, limit: int) -> str:
    return f"one run would {doing}; the limit is {limit:,}"


def _most_visits(route: tuple[Step, ...]) -> list[float] | None:
    """By step: how often a lot that is not scrapped comes to it. None if that is past the limit.

    A lot gets past each step once more than later steps send it back across it.
    """
    if not any(step.rework_share for step in route):
        return [1.0] * len(route)
    visits, returns_to, passes, total = [], [0.0] * len(route), 1.0, 0.0
    for position in reversed(range(len(route))):
        step = route[position]
        arrivals = passes / (1 - step.sample_share * step.rework_share)
        if (total := total + arrivals) > MOST_STEPS_PER_LOT:
            return None
        returns_to[(step.rework_to or 1) - 1] += arrivals - passes
        passes = arrivals - returns_to[position]
        visits.append(arrivals)
    return visits[::-1]


def _placed(study: "Study") -> list[int]:
    counts = dict.fromkeys((product.name for product in study.products), 0)
    for lot in study.snapshot.lots if study.snapshot else ():
        counts[lot.product] += 1
    return list(counts.values())


def _dedications(product: Product) -> int:
    return len({step.same_machine_as for step in product.route} - {None})


def _stops(
    study: "Study", lots: Sequence[float], visits: Sequence[Sequence[float]], days: float
) -> dict[KeyPath, float]:
    """Failures and maintenance, by the key that sets their pace."""
    wafers = dict.fromkeys((station.name for station in study.stations), 0.0)
    if any(each.every_wafers for station in study.stations for each in station.maintenance):
        for product, count, times in zip(study.products, lots, visits, strict=True):
            for step, often in zip(product.route, times, strict=True):
                wafers[step.station] += count * product.wafers_per_lot * often
    stops: dict[KeyPath, float] = {}
    for index, station in enumerate(study.stations):
        if station.minutes_to_failure and station.minutes_to_repair:
            cycle = station.minutes_to_failure.mean + station.minutes_to_repair.mean
            failures = station.machines * days * MINUTES_PER_DAY / cycle
            stops["station", index, "minutes_to_failure"] = failures
        for entry, each in enumerate(station.maintenance):
            here = ("station", index, "maintenance", entry)
            if each.every_days:
                stops[*here, "every_days"] = station.machines * days / each.every_days
            elif each.every_wafers:
                stops[*here, "every_wafers"] = wafers[station.name] / each.every_wafers
    return stops


def _closures(study: "Study", days: float) -> dict[KeyPath, float]:
    """The starts and ends of shifts, holidays and downtime, by the table that brings them."""
    users = dict.fromkeys((calendar.name for calendar in study.calendars), 0)
    for station in study.stations:
        if station.calendar:
            users[station.calendar] += 1
    spells = sum(1 if each.station else len(study.stations) for each in study.downtimes)
    closures: dict[KeyPath, float] = {("downtime",): 2 * spells}
    for index, calendar in enumerate(study.calendars):
        shifts = sum(len(shift.days) for shift in calendar.shifts) * days / 7
        closures["calendar", index, "shifts"] = 2 * users[calendar.name] * shifts
        closures["calendar", index, "holidays"] = 2 * users[calendar.name] * len(calendar.holidays)
    return closures
