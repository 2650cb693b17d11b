"""The options of `learn-demand`."""

from argparse import ArgumentParser

from engine.cli.options.common import add_file, add_study_output
from engine.cli.options.history import add_history_options


def add_learn_demand(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument("history", metavar="HISTORY", help="a table of past demand")
    command.add_argument(
        "--model",
        metavar="MODEL",
        help="naive, ar, ar-garch or ims-var (default: the one that a backtest recommends)",
    )
    command.add_argument(
        "--match",
        metavar="PRODUCT=NAME",
        action="append",
        default=[],
        help="a product's name in the history, or nothing to leave its demand alone (default:"
        " the same name, but for case, spaces and marks)",
    )
    command.add_argument(
        "--units-per-lot",
        metavar="[PRODUCT=]UNITS",
        action="append",
        default=[],
        help="how many of the history's units make a lot (default: 1)",
    )
    add_history_options(command)
    add_study_output(command)
