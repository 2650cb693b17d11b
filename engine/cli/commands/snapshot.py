"""`fabplan-cli snapshot`."""

from argparse import Namespace
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.opening import opening_fields, opening_table
from engine.cli.product_options import given_stock, with_stock
from engine.cli.saving import check_output, saved
from engine.cli.tables import read_fields, read_paragraph, table_choices
from engine.files.open import open_project
from engine.files.snapshot_file import import_snapshot


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    check_output(options.output)
    stock = given_stock(project.study, options.stock)
    imported = import_snapshot(options.lots, project.study, table_choices(options))
    study = with_stock(imported.study, stock)
    fields = opening_fields(study) | read_fields(imported.report)
    outcome = Answer(fields, [read_paragraph(imported.report), opening_table(study)])
    return saved(replace(project, study=study), options.output, outcome)
