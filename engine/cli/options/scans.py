"""The options of `operation-times`."""

from argparse import ArgumentParser, ArgumentTypeError

from engine.cli.options.common import number, real, whole
from engine.cli.options.tables import add_table_options
from engine.limits import MOST_BUCKET_MINUTES, MOST_MACHINES, MOST_MINUTES


def add_operation_times(command: ArgumentParser) -> None:
    add = command.add_argument
    add("file", metavar="LOG", help="a table with lot, product, station, arrival and departure")
    add(
        "--machines",
        metavar="STATION=N",
        type=_machines,
        action="append",
        help="may be repeated; other stations' counts are inferred",
    )
    add(
        "--bucket-minutes",
        metavar="N",
        type=real(1, MOST_BUCKET_MINUTES),
        default=480.0,
        help="default: 480",
    )
    add(
        "--working-hours",
        metavar="HOURS",
        help='such as "Mon-Fri 06:00-22:00; Sat 06:00-14:00", or "always" (default: from the log)',
    )
    add(
        "--method",
        choices=("auto", "buckets"),
        default="auto",
        help="buckets uses the regression even where the order of the scans gives each lot's time",
    )

    add = command.add_argument_group("how much data is needed").add_argument
    add(
        "--precision",
        metavar="PERCENT",
        type=real(0.01, 99),
        help="the buckets that bring every time's interval within this share of it",
    )
    add(
        "--error-minutes",
        metavar="N",
        type=real(0.01, MOST_MINUTES),
        help="the buckets that bring a week's load within this error, by the published model",
    )
    add(
        "--distance",
        metavar="D",
        type=number(float, "from 0 to 1.41", lambda value: 0 <= value <= 2**0.5),
        help="of another mix from the observed one, for that model (default: 0)",
    )

    add = command.add_argument_group("with a fab").add_argument
    add("--fab", metavar="FILE", help="a study, a project or an example's name")
    add(
        "--plan",
        metavar="NAME",
        action="append",
        help="show this plan's capacity loading; may be repeated (default: all the fab's plans)",
    )
    add("--apply", action="store_true", help="show what the times change in the fab; -o saves it")
    add("--first-fab", metavar="OUT", help="build a fab from the log alone, and save it here")
    add(
        "-o",
        "--output",
        metavar="OUT",
        help="a study if its name ends in .toml, and otherwise a project, which keeps the times",
    )
    add_table_options(command)


def _machines(text: str) -> tuple[str, float]:
    station, _, count = text.rpartition("=")
    if not station.strip():
        raise ArgumentTypeError(f'must be STATION=N, such as Etch=3, not "{text}"')
    return station.strip(), whole(1, MOST_MACHINES)(count)
