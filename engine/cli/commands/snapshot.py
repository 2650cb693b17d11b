"""`fabplan-cli snapshot`."""

from argparse import Namespace
from dataclasses import replace

from engine.cli.answer import Answer
from engine.cli.console import Console
from engine.cli.opening import opening_fields, opening_table
from engine.cli.product_options import given_stock, with_stock
from engine.cli.saving import check_output, saved
from engine.files.open import open_project
from engine.files.snapshot_file import read_snapshot


def run(options: Namespace, console: Console) -> Answer:
    project = open_project(options.file)
    check_output(options.output)
    stock = given_stock(project.study, options.stock)
    study = with_stock(read_snapshot(options.lots, project.study), stock)
    outcome = Answer(opening_fields(study), [opening_table(study)])
    return saved(replace(project, study=study), options.output, outcome)
