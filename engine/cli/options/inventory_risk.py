"""The options of `inventory-risk`."""

import math
import re
from argparse import ArgumentParser, ArgumentTypeError

from engine.cli.options.common import add_seed_and_threads, at_least, number
from engine.cli.options.history import add_history_options

_amount = number(float, "a number, 0 or more", lambda value: 0 <= value < math.inf)
_level = number(float, "between 0 and 1, such as 0.95", lambda value: 0 < value < 1)
_discount = number(float, "above 0 and at most 1", lambda value: 0 < value <= 1)


def add_inventory_risk(command: ArgumentParser) -> None:
    add = command.add_argument
    add("history", metavar="HISTORY", help="a table of daily demand, such as one column of numbers")
    for option, letter, meaning in (
        ("--reorder-point", "R", "order when stock plus open orders is at most R (default: 100)"),
        ("--quantity", "Q", "the size of an order (default: 200)"),
    ):
        add(
            option,
            metavar=letter,
            type=_amounts,
            action="extend",
            help=f"{meaning}; repeat it, or write such as 100,200,400, to compare policies",
        )
    add(
        "--replan-after",
        metavar="DAYS",
        type=at_least(0),
        help="the day on which the belief about demand is updated (default: 3)",
    )
    add("--days", metavar="DAYS", type=at_least(1), help="the horizon (default: 10)")
    add("--product", metavar="NAME", action="append", help="where the history has several")

    add = command.add_argument_group("the item").add_argument
    add("--stock", metavar="UNITS", type=_amount, help="at the end of day 0 (default: 100)")
    add("--lead-days", metavar="DAYS", type=at_least(1), help="from order to arrival (default: 2)")
    add("--order-cost", metavar="COST", type=_amount, help="per unit ordered (default: 1.2)")
    add("--holding-cost", metavar="COST", type=_amount, help="per unit and day (default: 1.5)")
    add("--subcontract-cost", metavar="COST", type=_amount, help="per unit short (default: 5)")
    add("--discount", metavar="FACTOR", type=_discount, help="per day (default: 1)")

    add = command.add_argument_group("the estimate").add_argument
    add("--level", type=_level, help="0.95, the default, gives the mean of the worst 5%%")
    add("--direct", action="store_true", help="run the second stage from every path; no kriging")
    add(
        "--paths",
        metavar="N",
        type=at_least(1),
        help="of the first stage (default: 100000, or 4000 with --direct)",
    )
    add("--points", metavar="N", type=at_least(1), help="states to krige from (default: 60)")
    add(
        "--runs",
        metavar="N",
        type=at_least(1),
        help="of the second stage, from each state (default: 10000, or 1000 with --direct)",
    )
    add_seed_and_threads(command)
    add_history_options(command)


def _amounts(text: str) -> list[float]:
    if re.search(r",0\d", text):
        raise ArgumentTypeError(f'a comma parts two values, so write "{text}" without one')
    return [_amount(each) for each in text.split(",")]
