"""`fabplan-cli import-workbook`."""

from argparse import Namespace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.layout import bullets, prose
from engine.cli.saving import check_output, saved
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.files.project import Project
from engine.files.workbook import read_workbook
from engine.plurals import counted


def run(options: Namespace, console: Console) -> Answer:
    check_output(options.output)
    imported = read_workbook(options.book, table_choices(options))
    study = imported.study
    fields = {
        "name": study.name,
        "stations": len(study.stations),
        "steps": {product.name: len(product.route) for product in study.products},
        "periods": study.horizon.periods,
        "plans": [plan.name for plan in study.plans],
        "read": [read_fields(report)["read"] for report in imported.reports],
        "notes": imported.notes,
    }
    headline = prose(
        f"{study.name}: {counted(len(study.stations), 'station')},"
        f" {counted(len(study.products), 'product')}, {counted(study.horizon.periods, 'period')}"
        f" and {counted(len(study.plans), 'plan')}."
    )
    paragraphs = [headline, *map(read_paragraph, imported.reports)]
    if imported.notes:
        paragraphs.append(f"Assumed or not used:\n{bullets(imported.notes)}")
    return saved(Project(study), options.output, Answer(fields, paragraphs))
