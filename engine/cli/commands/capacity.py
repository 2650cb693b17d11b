"""`fabplan-cli capacity`."""

import math
from argparse import Namespace
from dataclasses import asdict
from typing import Any

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import amount, percent, prose, table, unless
from engine.cli.loads import closure_cautions, has_dated_closures, load_fields
from engine.cli.periods import period_names, period_starts
from engine.files.open import open_project
from engine.study import Study
from engine.study.capacity import Capacity, availabilities, capacity, starts_for_demand


def run(options: Namespace, console: Console) -> Answer:
    study = open_project(options.file).study
    found, starts = capacity(study), starts_for_demand(study)
    available = zip(study.stations, availabilities(study).tolist(), strict=True)
    fields = asdict(found) | {
        "availabilities": {
            station.name: share for station, share in available if not station.delay
        },
        "areas": {station.name: station.area for station in study.stations},
        "delays": [station.name for station in study.stations if station.delay],
        **load_fields(study, starts),
        "period_starts": period_starts(study.horizon),
        "fab_hash": study.fab_hash(),
    }
    if math.isinf(found.lots_per_period):
        fields |= {"lots_per_period": None, "bottleneck": None}
    paragraphs = [_headline(study, found), _stations(study, fields)]
    if fields["delays"]:
        paragraphs.append(prose(f"Pure delays, with no machines: {', '.join(fields['delays'])}."))
    load = found.loads[found.bottleneck]
    cautions = [f"Mean demand is {load:.0%} of capacity."] if load > 1 else []
    cautions += closure_cautions(study, starts)
    return Answer(fields, [*paragraphs, _products(found)], cautions)


def _headline(study: Study, found: Capacity) -> str:
    if math.isinf(found.lots_per_period):
        return "No step takes any time on a machine, so the capacity has no limit."
    lots = "good lots" if _scraps(found) else "lots"
    return prose(
        f"Capacity: {amount(found.lots_per_period)} {lots} a period of"
        f" {study.horizon.period_days:g} days, at the demand's mix.",
        f"Bottleneck: {found.bottleneck}.",
    )


def _stations(study: Study, fields: dict[str, Any]) -> str:
    loads, peaks, periods = fields["loads"], fields["peak_loads"], period_names(study.horizon)
    ranked = sorted((s for s in study.stations if not s.delay), key=lambda s: -loads[s.name])
    rows = (
        [
            each.name,
            each.area or "",
            f"{each.machines:,}",
            percent(fields["availabilities"][each.name]),
            percent(loads[each.name]),
            percent(peaks[each.name]["load"]),
            periods[peaks[each.name]["period"] - 1],
        ]
        for each in ranked
    )
    by_period = ["Peak load", "In period"]
    headings = ["Station", "Area", "Machines", "Available", "Load at mean demand", *by_period]
    unused = unless(any(each.area for each in ranked), "Area")
    unused += unless(has_dated_closures(study), *by_period)
    return table(headings, rows, names=2, without=unused)


def _products(found: Capacity) -> str:
    rows = (
        [name, percent(found.mix[name]), percent(found.yields[name]), amount(hours)]
        for name, hours in found.raw_process_hours.items()
    )
    headings = ["Product", "Share of demand", "Yield", "Raw process hours"]
    return table(headings, rows, without=unless(_scraps(found), "Yield"))


def _scraps(found: Capacity) -> bool:
    return not math.isclose(min(found.yields.values()), 1)
