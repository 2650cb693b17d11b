"""`fabplan-cli import-smt2020`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import bullets, prose, quantity, table
from engine.cli.opening import opening_fields
from engine.cli.saving import check_output, saved
from engine.files.project import Project
from engine.files.smt2020 import import_smt2020
from engine.plurals import counted


def run(options: Namespace, console: Console) -> Answer:
    check_output(options.output)
    imported = import_smt2020(options.folder)
    study = imported.study
    stations = [station for station in study.stations if not station.delay]
    machines, delays = sum(each.machines for each in stations), len(study.stations) - len(stations)
    wip = opening_fields(study)["wip_lots"]
    fields = {
        "name": study.name,
        "stations": len(study.stations),
        "machines": machines,
        "steps": {product.name: len(product.route) for product in study.products},
        "wip_lots": wip,
        "notes": imported.notes,
    }
    headline = prose(
        f"{study.name}: {counted(len(stations), 'station')} with {counted(machines, 'machine')}"
        + (f", and {counted(delays, 'pure delay')}." if delays else ".")
    )
    rows = (
        [p.name, f"{len(p.route):,}", quantity(p.warm_up_rate), f"{wip[p.name]:,}"]
        for p in study.products
    )
    paragraphs = [
        headline,
        table(["Product", "Steps", "Lots a period", "Lots in the fab"], rows),
        f"Left out, approximated or added:\n{bullets(imported.notes)}",
    ]
    return saved(Project(study), options.output, Answer(fields, paragraphs))
