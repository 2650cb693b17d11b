"""Options of `fabplan-cli risk`."""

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
from engine.limits import MOST_PERIODS


def add_risk(command: ArgumentParser) -> None:
    add_file(command)
    add_one_plan(command, "to measure")
    add_model(command)
    share = number(float, "a number from 0 to 1, such as 0.95", lambda value: 0 <= value <= 1)
    command.add_argument(
        "--replan-after",
        metavar="PERIODS",
        type=whole(1, MOST_PERIODS),
        help="revise the remaining releases after so many periods, and compare with a frozen plan",
    )
    command.add_argument(
        "--level", metavar="SHARE", type=share, help="0.95, the default, means the worst 5%%"
    )
    command.add_argument(
        "--fill-target", metavar="SHARE", type=share, help="the fill rate to meet (default: 0.95)"
    )
    command.add_argument(
        "--discount",
        metavar="FACTOR",
        type=share,
        help="how much a period's cost counts against the one before (default: 1)",
    )
    command.add_argument(
        "--late-cost",
        metavar="[PRODUCT=]COST",
        action="append",
        default=[],
        help="for each lot delivered late, in place of the study's; may be repeated",
    )
    command.add_argument(
        "--direct", action="store_true", help="use direct nested sampling in place of kriging"
    )
    add_replications(command.add_argument, "of the whole plan (default: by the fab's size)")
    add_randomness(command)
