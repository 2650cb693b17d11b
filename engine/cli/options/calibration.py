"""The options of `calibrate`."""

from argparse import ArgumentParser, ArgumentTypeError

from engine.cli.options.common import add_file, add_randomness, real
from engine.cli.options.tables import add_table_options
from engine.limits import MOST_EVENTS


def add_calibrate(command: ArgumentParser) -> None:
    add_file(command)
    add = command.add_argument
    add(
        "cycle_times",
        metavar="CYCLE_TIMES",
        help="a table with a column cycle_minutes, in order of completion, or with each lot's"
        " times of release and finish",
    )
    add(
        "--parameter",
        metavar="NAME=LOW:HIGH",
        type=_parameter,
        action="append",
        required=True,
        help="an uncertain time and its range in minutes, such as S3.process_minutes.mean=35:55;"
        " also .sd, minutes_to_repair, minutes_to_failure, load_minutes and unload_minutes; give"
        " up to five",
    )
    add(
        "--plan",
        metavar="NAME",
        action="append",
        help="the plan that was followed as the lots finished (default: the warm-up's rates)",
    )
    add(
        "--product",
        metavar="NAME",
        action="append",
        help="compare the lots of this product alone (default: all lots)",
    )
    add(
        "--start",
        choices=("auto", "steady", "empty"),
        help="whether the first lots came from a running fab or an empty one (default: auto)",
    )
    add(
        "--events",
        metavar="N",
        type=real(1, MOST_EVENTS),
        help="the budget of simulated events (default: 4e8)",
    )
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="write the tuned fab: a study if the name ends in .toml, and otherwise a project",
    )
    add_randomness(command)
    add_table_options(command)


def _parameter(text: str) -> tuple[str, float, float]:
    name, _, ends = text.rpartition("=")
    try:
        low, high = map(float, ends.split(":"))
        if name.strip():
            return name.strip(), low, high
    except ValueError:
        pass
    raise ArgumentTypeError(
        f'must be NAME=LOW:HIGH, such as S3.process_minutes.mean=35:55, not "{text}"'
    )
