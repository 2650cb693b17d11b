"""Puts the study together, and adds what the testbed lacks for planning."""

import datetime as dt
import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

from engine.disk import FilePath
from engine.errors import Fault, InputError
from engine.files.smt2020.delays import mark_delays, mean_minutes
from engine.files.smt2020.orders import (
    PERIOD_DAYS,
    PERIODS,
    Stream,
    priorities,
    rate,
    read_streams,
    release_pattern,
)
from engine.files.smt2020.outages import add_outages
from engine.files.smt2020.routes import Part, read_parts, read_route
from engine.files.smt2020.row import Traced
from engine.files.smt2020.setups import add_setups
from engine.files.smt2020.source import Source
from engine.files.smt2020.tools import TOOL_FILES, Family, read_families
from engine.files.smt2020.transports import read_transports
from engine.files.smt2020.wip import WipLot, read_wip, snapshot_lot
from engine.study import Study
from engine.study.horizon import MINUTES_PER_DAY
from engine.tables.faults import capped

_WIP_COST_PER_DAY, _STOCK_COST_PER_DAY = 10, 20
_USUAL_WAFERS = 25
_WARM_UP_PER_RAW_PROCESS_TIME = 4
_FILES = {"station": "the tool file", "product": "part.txt", "transport": "fromto.txt"}


@dataclass(frozen=True)
class Imported:
    study: Study
    notes: tuple[str, ...]
    """A sentence for each thing in the files that is left out or approximated."""


def import_smt2020(folder: FilePath) -> Imported:
    """Read a model's folder. Raises `InputError`, with the file, row and column of each fault."""
    source = Source(folder)
    source.require(("part.txt",), TOOL_FILES, ("order.txt",))
    tables = _tables(source)
    try:
        study = Study.from_dict(tables)
    except InputError as error:
        faults = dict.fromkeys(_traced(fault, tables) for fault in error.faults)
        raise InputError(capped(list(faults)), folder) from None
    return Imported(study, source.notes())


def _tables(source: Source) -> dict[str, Any]:
    families, parts = read_families(source), read_parts(source)
    source.stop_at_faults()
    if not families or not parts:
        file = _FILES["product" if families else "station"]
        raise InputError([Fault(file, "has no rows")], source.folder)
    streams, lots = read_streams(source, parts), read_wip(source, parts)
    products = [_product(source, part, families, streams, lots) for part in parts.values()]
    transports = read_transports(source, families)
    add_setups(source, families, (step for product in products for step in product["route"]))
    add_outages(source, families)
    midnight = _time_zero(source, streams, lots)
    usual = {product["name"]: product.get("priority", 0) for product in products}
    snapshot = []
    for lot in lots:
        with source.checking():
            snapshot.append(snapshot_lot(lot, usual[lot.part], midnight))
    source.stop_at_faults()

    stations = [family.station for family in families.values()]
    mark_delays(source, stations, products)
    horizon = {
        "periods": PERIODS,
        "period_days": PERIOD_DAYS,
        "step_hours": 24,
        "warm_up_days": _warm_up_days(products),
        "releases": release_pattern(source, streams),
        "look_ahead_periods": "auto",
    }
    source.note(
        "The files have no demand or costs. Demand is firm and equals the releases, and a lot "
        f"costs {_WIP_COST_PER_DAY} a day in the fab and {_STOCK_COST_PER_DAY} in stock"
    )
    level = {product["name"]: product["demand"]["mean"] for product in products}
    return {
        "name": source.folder.resolve().name.encode(errors="replace").decode().strip() or "SMT2020",
        "horizon": horizon | ({"start_date": midnight.date()} if midnight else {}),
        "station": stations,
        "product": products,
        "transport": transports,
        "plan": [{"name": "level", "releases": level}],
        "snapshot": {"lots": snapshot} if snapshot else None,
    }


def _product(
    source: Source,
    part: Part,
    families: dict[str, Family],
    streams: list[Stream],
    lots: list[WipLot],
) -> Traced:
    streams = [stream for stream in streams if stream.part == part.name]
    wafers = _wafers_per_lot(source, streams, [lot for lot in lots if lot.part == part.name])
    if not streams:
        source.note("A part with no order has no demand and no releases", "part")
    lots_per_period = round(rate(streams), 6)
    return Traced(
        part.row,
        {"name": "PART", "route": "ROUTEFILE"},
        name=part.name,
        route=read_route(source, part, families, wafers),
        wafers_per_lot=wafers,
        wip_cost_per_day=_WIP_COST_PER_DAY,
        stock_cost_per_day=_STOCK_COST_PER_DAY,
        warm_up_lots_per_period=lots_per_period,
        demand={"mean": [lots_per_period] * PERIODS},
        **priorities(source, streams),
    )


def _wafers_per_lot(source: Source, streams: list[Stream], lots: list[WipLot]) -> int:
    sizes = [stream.wafers for stream in sorted(streams, key=lambda each: -each.lots_per_period)]
    sizes += [size for size, _ in Counter(lot.wafers for lot in lots).most_common()]
    wafers = next(filter(None, sizes), _USUAL_WAFERS)
    if not any(sizes):
        source.note(f"Where no PIECES are given, a lot has {_USUAL_WAFERS} wafers", "part")
    sentence = "Lots of other sizes (PIECES) take the size of their part's largest order"
    source.note(sentence, "order", sum(each.wafers not in (None, wafers) for each in streams))
    source.note(sentence, "WIP lot", sum(each.wafers not in (None, wafers) for each in lots))
    return wafers


def _time_zero(source: Source, streams: list[Stream], lots: list[WipLot]) -> dt.datetime | None:
    """The midnight before the first release. Lots in WIP may have started long before."""
    releases = [stream.start for stream in streams if stream.start]
    in_fab = [lot.start for lot in lots if lot.start]
    if not releases and not in_fab:
        return None
    midnight = dt.datetime.combine((min(releases) if releases else max(in_fab)).date(), dt.time())
    offset = sum(start != midnight for start in releases)
    source.note("Releases begin with the horizon, whatever an order's START", "order", offset)
    offset = sum(start != midnight for start in in_fab)
    source.note("WIP is in the fab from the first moment, whatever its START", "lot", offset)
    return midnight


def _warm_up_days(products: list[Traced]) -> int:
    """Used once the snapshot is taken away, or if there is none."""
    minutes = max(sum(mean_minutes(step, each) for step in each["route"]) for each in products)
    periods = _WARM_UP_PER_RAW_PROCESS_TIME * minutes / MINUTES_PER_DAY / PERIOD_DAYS
    return PERIOD_DAYS * min(math.ceil(periods), 10 * PERIODS)


def _traced(fault: Fault, tables: dict[str, Any]) -> Fault:
    """The fault at the row from which its innermost table was made."""
    place, cause = _FILES.get(str(fault.path[0]), "order.txt"), str(fault)
    value: Any = tables
    for key in (*fault.path, None):
        if isinstance(value, Traced):
            column = value.columns.get(str(key), "")
            place, cause = value.row.place(column), fault.cause if column else str(fault)
        try:
            value = value[key]
        except (LookupError, TypeError):
            break
    return Fault(place, cause)
