"""The options of `fabplan-cli forecast`."""

from argparse import ArgumentParser

from engine.cli.options.common import add_seed_and_threads, whole
from engine.cli.options.history import add_history_options
from engine.limits import MOST_FORECAST_PERIODS


def add_forecast(command: ArgumentParser) -> None:
    add = command.add_argument
    add("history", metavar="HISTORY", help="a table of past demand")
    add(
        "--model",
        choices=("naive", "ar", "ar-garch", "ims-var"),
        help="default: the one that a backtest recommends",
    )
    add(
        "--periods",
        metavar="N",
        type=whole(1, MOST_FORECAST_PERIODS),
        default=8,
        help="how many of the history's periods to look ahead (default: 8)",
    )
    add(
        "--product",
        metavar="NAME",
        action="append",
        help="forecast only this product; may be repeated (default: all)",
    )
    add("--backtest", action="store_true", help="compare the models even though --model is given")
    add_seed_and_threads(command)
    add_history_options(command)
