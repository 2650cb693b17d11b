"""`fabplan-cli capacity`."""

import math
from argparse import Namespace
from dataclasses import asdict

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import amount, prose, table
from engine.files.open import open_project
from engine.study.capacity import capacity


def run(options: Namespace, console: Console) -> Answer:
    study = open_project(options.file).study
    found, fields = capacity(study), {"fab_hash": study.fab_hash()}
    if math.isinf(found.lots_per_period):
        headline = "No step takes any time, so the capacity has no limit."
        limits = {"lots_per_period": None, "bottleneck": None}
    else:
        headline = prose(
            f"Capacity: {amount(found.lots_per_period)} lots a period of"
            f" {study.horizon.period_days:g} days, at the demand's mix.",
            f"Bottleneck: {found.bottleneck}.",
        )
        limits = {}
    stations = table(
        ["Station", "Machines", "Available", "Load at mean demand"],
        (
            [s.name, f"{s.machines:,}", f"{s.availability:.1%}", f"{found.loads[s.name]:.1%}"]
            for s in study.stations
        ),
    )
    products = table(
        ["Product", "Share of demand", "Raw process hours"],
        (
            [name, f"{found.mix[name]:.1%}", amount(hours)]
            for name, hours in found.raw_process_hours.items()
        ),
    )
    load = found.loads[found.bottleneck]
    cautions = [f"Mean demand is {load:.0%} of capacity."] if load > 1 else []
    return Answer(asdict(found) | limits | fields, [headline, stations, products], cautions)
