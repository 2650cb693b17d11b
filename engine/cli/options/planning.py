"""The options of the commands that train, score and search."""

from argparse import ArgumentParser, BooleanOptionalAction

from engine.cli.options.common import (
    add_file,
    add_model,
    add_one_plan,
    add_randomness,
    add_replications,
    number,
    real,
    whole,
)
from engine.limits import (
    LEAST_POPULATION,
    LEAST_RUN_DAYS,
    MOST_DAYS,
    MOST_GENERATIONS,
    MOST_POPULATION,
)


def add_train(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "-o", "--output", metavar="OUT.fabplan", required=True, help="the project file to write"
    )
    command.add_argument(
        "--metamodel",
        metavar="KIND",
        default="flow",
        help="flow (default), or moments for one product",
    )
    command.add_argument(
        "--update",
        action="store_true",
        help="after a small edit of the fab, check and update the metamodel from its old fit",
    )
    add_randomness(command)


def add_evaluate(command: ArgumentParser) -> None:
    add_file(command)
    add_model(command)
    command.add_argument(
        "--plan", metavar="NAME", action="append", help="may be repeated (default: every plan)"
    )
    effort = command.add_mutually_exclusive_group()
    add_replications(effort.add_argument, "per plan (default: enough for the precision)")
    effort.add_argument(
        "--precision",
        metavar="SHARE",
        type=number(float, "a number between 0 and 1", lambda share: 0 < share < 1),
        help="the standard error wanted, as a share of cost and of fill rate",
    )
    add_randomness(command)


def add_optimize(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "-o", "--output", metavar="OUT.fabplan", help="save the study, metamodel and front here"
    )
    add_model(command)
    command.add_argument(
        "--start",
        choices=("demand", "paper"),
        help="paper: the design of Li (2015) alone; demand (default): plans that follow demand too",
    )
    command.add_argument(
        "--population",
        metavar="N",
        type=whole(LEAST_POPULATION, MOST_POPULATION),
        help="plans per generation",
    )
    command.add_argument(
        "--generations", metavar="N", type=whole(1, MOST_GENERATIONS), help="how long to search"
    )
    add_replications(command.add_argument, "per plan during the search")
    command.add_argument(
        "--confirm", action="store_true", help="end by scoring the front on the full simulation"
    )
    command.add_argument(
        "--cvar",
        dest="cvar_level",
        metavar="LEVEL",
        type=number(float, "a number between 0 and 1, such as 0.95", lambda level: 0 < level < 1),
        help="rank plans by CVaR, not expected cost: at 0.95, the mean cost of the worst 5%%",
    )
    command.add_argument(
        "--polish",
        action=BooleanOptionalAction,
        help="improve the front by SPSA (default: yes, unless the fab is very large)",
    )
    for end in ("least", "most"):
        command.add_argument(
            f"--{end}-release",
            metavar="[PRODUCT=]LOTS",
            action="append",
            default=[],
            help=f"the {end} lots a period: one number, or one per period with commas between;"
            " for every product unless one is named; may be repeated",
        )
    command.add_argument(
        "--least-fill-rate",
        metavar="[PRODUCT=]RATE",
        action="append",
        default=[],
        help="the fill rate, from 0 to 1, that a product must reach by itself; for every product"
        " unless one is named; may be repeated",
    )
    add_randomness(command)


def add_simulate(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "--days",
        metavar="N",
        required=True,
        type=real(LEAST_RUN_DAYS, MOST_DAYS),
        help="the length of a run, warm-up included",
    )
    command.add_argument(
        "--warm-up-days",
        metavar="N",
        type=real(0, MOST_DAYS),
        help="the days left out of the figures (default: the study's)",
    )
    add_replications(command.add_argument, "how many runs to average")
    add_randomness(command)


def add_purchases(command: ArgumentParser) -> None:
    add_file(command)
    add_one_plan(command, "to buy for")
