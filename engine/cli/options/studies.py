"""The options of the commands that make or change a study."""

from argparse import ArgumentParser

from engine.cli.options.common import (
    add_file,
    add_one_plan,
    add_seed_and_threads,
    add_study_output,
    whole,
)
from engine.cli.options.tables import add_table_options
from engine.limits import MOST_PERIODS


def add_examples(command: ArgumentParser) -> None:
    command.add_argument("name", nargs="?", metavar="NAME", help="print this example's study file")


def add_freeze(command: ArgumentParser) -> None:
    add_file(command)
    add_one_plan(command, "to commit")
    command.add_argument(
        "--periods",
        metavar="N",
        required=True,
        type=whole(0, MOST_PERIODS),
        help="how many; 0 frees them all",
    )
    add_study_output(command)


def add_roll(command: ArgumentParser) -> None:
    add_file(command)
    add_one_plan(command, "that was carried out")
    command.add_argument(
        "--snapshot", metavar="LOTS", help="a table of the lots now in the fab (default: estimated)"
    )
    add_table_options(command)
    _stock(command, "estimated")
    command.add_argument(
        "--demand",
        metavar="[PRODUCT=]LOTS",
        action="append",
        default=[],
        help="the period's real demand, which joins a product's history (default: estimated)",
    )
    command.add_argument(
        "--refreeze", action="store_true", help="freeze the plan's next period, to keep as many"
    )
    add_seed_and_threads(command)
    add_study_output(command)


def add_snapshot(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument("lots", metavar="LOTS", help="a table with a lot, product and step a row")
    add_table_options(command)
    _stock(command, "the study's")
    add_study_output(command)


def add_import_smt2020(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR", help="the model's folder, which has part.txt")
    add_study_output(command)


def _stock(command: ArgumentParser, default: str) -> None:
    command.add_argument(
        "--stock",
        metavar="[PRODUCT=]LOTS",
        action="append",
        default=[],
        help="finished stock now, negative for a backlog; for every product unless one is named;"
        f" may be repeated (default: {default})",
    )
