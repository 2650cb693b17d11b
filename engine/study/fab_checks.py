"""Checks of the fab's rules that span several tables. They run once every single key is sound."""

import datetime as dt
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING

from engine.errors import KeyPath
from engine.limits import MOST_DEDICATIONS, MOST_LOCATIONS
from engine.plurals import counted
from engine.study.calendar import minutes_of
from engine.study.fields import suggestion
from engine.study.run_size import check_usual_run
from engine.study.sizes import check_sizes
from engine.study.station import Station
from engine.study.step import Step

if TYPE_CHECKING:
    from engine.study.study import Study

Found = Iterator[tuple[KeyPath, str]]

# A suggestion is slow to find, so a long list of faults gets only a few.
_MOST_HINTS = 20
_NEEDS_A_MACHINE = ("interval_minutes", "batch", "batch_family", "setup", "same_machine_as")


def check_fab(study: "Study") -> Found:
    """Each check may rely on those before it."""
    for check in (_rules, check_sizes, check_usual_run):
        sound = True
        for fault in check(study):
            sound = False
            yield fault
        if not sound:
            return


def _rules(study: "Study") -> Found:
    stations = {station.name: station for station in study.stations}
    for index, product in enumerate(study.products):
        for position, step in enumerate(product.route):
            for key, cause in _step(product.route, position, stations[step.station]):
                yield ("product", index, "route", position, key), cause
        if sum(step.same_machine_as is not None for step in product.route) > MOST_DEDICATIONS:
            yield ("product", index, "route"), f"may dedicate at most {MOST_DEDICATIONS} steps"
    yield from _transports(study)
    yield from _calendars(study)
    yield from _snapshot(study)


def _step(route: tuple[Step, ...], position: int, station: Station) -> Iterator[tuple[str, str]]:
    step = route[position]
    if station.delay:
        for key in _NEEDS_A_MACHINE:
            if getattr(step, key) is not None:
                yield key, f'does not apply at "{station.name}", which is a pure delay'
    if (step.batch or station.batch)[1] > 1:
        if (step.per or station.per) == "wafer":
            yield "per", "a batch takes one time for all its lots, so it cannot go by wafer"
        if step.interval_minutes or station.interval_minutes:
            yield "interval_minutes", "a machine cannot both cascade and run batches"
        if step.same_machine_as:
            yield "same_machine_as", "lots that run in batches cannot be dedicated to a machine"
    if step.rework_to and step.rework_to > position + 1:
        yield "rework_to", f"must be this step or an earlier one, not {step.rework_to}"
    if earlier := step.same_machine_as:
        if earlier > position:
            yield "same_machine_as", f"must be an earlier step, not {earlier}"
        elif (there := route[earlier - 1].station) != step.station:
            yield "same_machine_as", f'step {earlier} is at "{there}", not at "{step.station}"'


def _transports(study: "Study") -> Found:
    locations = {station.location for station in study.stations if station.location}
    if study.transports and len(locations) > MOST_LOCATIONS:
        yield ("transport",), f"may join at most {MOST_LOCATIONS} locations"
    seen = set()
    for index, each in enumerate(study.transports):
        for key, name in (("from", each.source), ("to", each.to)):
            if name and name not in locations:
                hint = _hint(index, name, locations)
                yield ("transport", index, key), f'no station has the location "{name}"{hint}'
        if (each.source, each.to) in seen:
            yield ("transport", index), "another transport joins the same locations"
        seen.add((each.source, each.to))


def _calendars(study: "Study") -> Found:
    first_day, undated = study.horizon.start_date, "is a date, so the horizon needs a start_date"
    names = dict.fromkeys(calendar.name for calendar in study.calendars)
    unknown = 0
    for index, station in enumerate(study.stations):
        if station.calendar and station.calendar not in names:
            cause = f'there is no calendar named "{station.calendar}"'
            yield ("station", index, "calendar"), cause + _hint(unknown, station.calendar, names)
            unknown += 1
    for index, calendar in enumerate(study.calendars):
        dated = [at for at, day in enumerate(calendar.holidays) if isinstance(day, dt.date)]
        if dated and not first_day:
            yield ("calendar", index, "holidays", dated[0]), undated

    machines = {s.name: s.machines for s in study.stations if not s.delay}
    for index, each in enumerate(study.downtimes):
        if each.station and each.station not in machines:
            cause = f'there is no station with machines named "{each.station}"'
            yield ("downtime", index, "station"), cause + _hint(index, each.station, machines)
        elif each.machines and not each.station:
            yield ("downtime", index, "station"), "is missing; machines needs it"
        elif each.machines and each.station and each.machines > machines[each.station]:
            yield ("downtime", index, "machines"), f"the station has only {machines[each.station]}"
        dates = [key for key in ("start", "end") if isinstance(getattr(each, key), dt.date)]
        if dates and not first_day:
            yield ("downtime", index, dates[0]), undated
        elif minutes_of(each.end, first_day, last=True) <= minutes_of(each.start, first_day):
            yield ("downtime", index, "end"), "must be after its start"


def _snapshot(study: "Study") -> Found:
    steps = {product.name: len(product.route) for product in study.products}
    seen: set[str | None] = set()
    faults = 0
    for index, each in enumerate(study.snapshot.lots if study.snapshot else ()):
        here: KeyPath = ("snapshot", "lots", index)
        if each.product not in steps:
            hint, faults = _hint(faults, each.product, steps), faults + 1
            yield (*here, "product"), f'there is no product named "{each.product}"{hint}'
        elif each.step > steps[each.product]:
            yield (
                (*here, "step"),
                f'the route of "{each.product}" has {counted(steps[each.product], "step")}',
            )
        if each.lot and each.lot in seen:
            yield (*here, "lot"), f'another lot is named "{each.lot}"'
        seen.add(each.lot)


def _hint(before: int, name: str, known: Iterable[str]) -> str:
    return suggestion(name, known) if before < _MOST_HINTS else ""
