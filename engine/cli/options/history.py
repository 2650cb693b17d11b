"""The options of a command that reads a history of demand."""

from argparse import ArgumentParser

from engine.cli.options.tables import add_table_options


def add_history_options(command: ArgumentParser) -> None:
    """With the table options. The command itself adds the argument that names the file."""
    group = command.add_argument_group("the history")
    group.add_argument(
        "--shape",
        choices=("columns", "rows", "orders"),
        help="a column per product, a row per product, or a row per order (default: as it looks)",
    )
    group.add_argument(
        "--period",
        metavar="LENGTH",
        help='sum into day, week, month, quarter or such as "10 days" (default: the table\'s own'
        " periods, or weeks for scattered orders)",
    )
    group.add_argument(
        "--week-start", metavar="DAY", help="where days are summed into weeks (default: Monday)"
    )
    group.add_argument(
        "--gaps",
        choices=("fill", "zero"),
        help="what a period with no quantity gets (default: zero among orders, and otherwise the"
        " mean of its neighbours)",
    )
    group.add_argument(
        "--partial",
        choices=("keep", "drop"),
        help="keep partial periods, or drop the last period even if the dates do not show it to be"
        " partial (default: drop those that they do)",
    )
    add_table_options(command)
