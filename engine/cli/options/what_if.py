"""The options of `what-if`."""

from argparse import ArgumentParser

from engine.cli.options.common import add_file, add_randomness, add_replications, number, whole
from engine.limits import LEAST_POPULATION, MOST_GENERATIONS, MOST_POPULATION

# By kind of change: how its option is written, and what it means.
CHANGES = {
    "machines": ("STATION=N", "add N machines, or remove them if N is negative"),
    "down": ("STATION=N@START..END", "take N machines, or all, down between days or dates"),
    "demand": ("[PRODUCT=]FACTOR[@FIRST..LAST]", "multiply demand, perhaps in some periods only"),
    "process_time": ("STATION=FACTOR", "multiply a station's process times"),
    "repair_time": ("STATION=FACTOR", "multiply its repair times"),
}


def option_of(kind: str) -> str:
    return "--" + kind.replace("_", "-")


def add_what_if(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "-o", "--output", metavar="OUT.fabplan", help="save the study, scenarios and results here"
    )
    command.add_argument(
        "--scenario",
        metavar="NAME",
        action="append",
        default=[],
        help="one of the study's; may be repeated (default: all, unless others are given)",
    )
    command.add_argument(
        "--usual",
        action="store_true",
        help="another machine at the bottleneck; the bottleneck down for a week; demand up 20%%",
    )
    group = command.add_argument_group("changes that together make one scenario; each may repeat")
    for kind, (form, meaning) in CHANGES.items():
        group.add_argument(option_of(kind), metavar=form, action="append", default=[], help=meaning)
    group.add_argument("--name", help="of that scenario (default: its changes, in words)")
    command.add_argument(
        "--plan", metavar="NAME", help="the plan to try in each (default: the study's first)"
    )
    command.add_argument(
        "--fill-rate",
        metavar="SHARE",
        type=number(float, "above 0 and at most 1, such as 0.95", lambda share: 0 < share <= 1),
        help="at which to compare the fronts (default: 0.95)",
    )
    command.add_argument(
        "--confirm", action="store_true", help="take the figures from the full simulation"
    )
    add_replications(command.add_argument, "paired runs of each plan (default: suits the model)")
    command.add_argument(
        "--population",
        metavar="N",
        type=whole(LEAST_POPULATION, MOST_POPULATION),
        help="default: 48",
    )
    command.add_argument(
        "--generations", metavar="N", type=whole(1, MOST_GENERATIONS), help="default: 20"
    )
    add_randomness(command)
