"""The options of the commands that minimise one cost by SPSA."""

from argparse import ArgumentParser

from engine.cli.options.common import (
    add_file,
    add_model,
    add_randomness,
    add_seed_and_threads,
    whole,
)
from engine.limits import MOST_BUDGET


def add_best_plan(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "-o", "--output", metavar="OUT.fabplan", help="save the study, metamodel and plan here"
    )
    for name, lot in (("late", "delivered late"), ("start", "started")):
        command.add_argument(
            f"--{name}-cost",
            metavar="[PRODUCT=]COST",
            action="append",
            default=[],
            help=f"for each lot {lot}, in place of the study's; for every product unless one is"
            " named; may be repeated",
        )
    add_model(command)
    command.add_argument(
        "--start", metavar="NAME", help="the plan to start from (default: the best of several)"
    )
    _add_effort(command, "suited to the model", "suited to the model")
    add_randomness(command)


def add_drug_schedule(command: ArgumentParser) -> None:
    command.add_argument(
        "--history",
        metavar="DAYS",
        type=whole(20, 2_000),
        default=100,
        help="to learn from (default: 100)",
    )
    command.add_argument(
        "--model",
        choices=("ims-var", "ar"),
        default="ims-var",
        help="of demand (default: ims-var)",
    )
    _add_effort(command, "10,000", "10")
    add_seed_and_threads(command)


def _add_effort(command: ArgumentParser, budget: str, batch: str) -> None:
    command.add_argument(
        "--budget",
        metavar="N",
        type=whole(1, MOST_BUDGET),
        help=f"simulation runs in all (default: {budget})",
    )
    command.add_argument(
        "--batch",
        metavar="N",
        type=whole(1, MOST_BUDGET),
        help=f"scenarios for each step (default: {batch})",
    )
