"""Options of `fabplan-cli why-late`."""

from argparse import ArgumentParser

from engine.cli.options.common import (
    add_file,
    add_model,
    add_one_plan,
    add_randomness,
    add_replications,
    number,
    whole,
)
from engine.limits import MOST_LOOK_AHEAD, MOST_PERIODS


def add_why_late(command: ArgumentParser) -> None:
    add_file(command)
    add_one_plan(command, "to explain")
    command.add_argument("--product", metavar="NAME", help="default: the one with most late lots")
    command.add_argument(
        "--period",
        metavar="N",
        type=whole(1, MOST_PERIODS + MOST_LOOK_AHEAD),
        help="default: the one with most late lots",
    )
    command.add_argument(
        "--fill-target",
        metavar="SHARE",
        type=number(float, "above 0 and at most 1, such as 0.95", lambda value: 0 < value <= 1),
        help="the period's fill rate to reach (default: the product's least, or else 0.95)",
    )
    add_model(command)
    command.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="save the cured plan beside the others: in a study if the name ends in .toml, and"
        " otherwise in a project",
    )
    add_replications(command.add_argument, "of each plan tried (default: by the fab's size)")
    add_randomness(command)
