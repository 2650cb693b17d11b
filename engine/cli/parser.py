"""The commands and their options. Each command's work is in `commands/`, under its name."""

import math
from argparse import Action, ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any

PROGRAM = "fabplan-cli"


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog=PROGRAM,
        description="Plan a fab's releases, with no display.",
        epilog=f"Try: {PROGRAM} optimize reference-1",
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose, add_options in (
        ("examples", "list the example studies, or print one", _examples),
        ("capacity", "show the capacity, the bottleneck and each station's load", _file),
        ("train", "train a metamodel on the fab, and save it in a project", _train),
        ("evaluate", "score plans on cost and fill rate", _evaluate),
        ("optimize", "search for the best trade-offs between cost and fill rate", _optimize),
        ("simulate", "run the fab at steady release rates", _simulate),
        ("purchases", "show what to order for a plan, and its cost", _purchases),
        ("freeze", "commit the first periods of a plan", _freeze),
        ("roll", "move the study on by one period", _roll),
        ("snapshot", "start from the lots that are in the fab", _snapshot),
        ("import-smt2020", "make a study from a model of the SMT2020 testbed", _import),
    ):
        # Abbreviations would break scripts whenever an option is added.
        command = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            allow_abbrev=False,
        )
        add_options(command)
        command.add_argument("--json", action="store_true", help="print one JSON object")
        command.add_argument("-q", "--quiet", action="store_true", help="show no progress")
    return parser


def given(options: Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that were set. The engine has the defaults for the rest."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def _examples(command: ArgumentParser) -> None:
    command.add_argument("name", nargs="?", metavar="NAME", help="print this example's study file")


def _file(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="a study, a project or an example's name")


def _train(command: ArgumentParser) -> None:
    _file(command)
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
    _randomness(command)


def _evaluate(command: ArgumentParser) -> None:
    _file(command)
    _model(command)
    command.add_argument(
        "--plan", metavar="NAME", action="append", help="may be repeated (default: every plan)"
    )
    effort = command.add_mutually_exclusive_group()
    _replications(effort.add_argument, "per plan (default: enough for the precision)")
    effort.add_argument(
        "--precision",
        metavar="SHARE",
        type=_number(float, "a number between 0 and 1", lambda share: 0 < share < 1),
        help="the standard error wanted, as a share of cost and of fill rate",
    )
    _randomness(command)


def _optimize(command: ArgumentParser) -> None:
    _file(command)
    command.add_argument(
        "-o", "--output", metavar="OUT.fabplan", help="save the study, metamodel and front here"
    )
    _model(command)
    command.add_argument(
        "--start",
        choices=("demand", "paper"),
        help="paper: the design of Li (2015) alone; demand (default): plans that follow demand too",
    )
    command.add_argument("--population", metavar="N", type=_whole(4), help="plans per generation")
    command.add_argument("--generations", metavar="N", type=_whole(1), help="how long to search")
    _replications(command.add_argument, "per plan during the search")
    command.add_argument(
        "--confirm", action="store_true", help="end by scoring the front on the full simulation"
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
    _randomness(command)


def _simulate(command: ArgumentParser) -> None:
    _file(command)
    command.add_argument(
        "--days",
        metavar="N",
        required=True,
        type=_number(float, "a number above 0", lambda days: 0 < days < math.inf),
        help="the length of a run, warm-up included",
    )
    command.add_argument(
        "--warm-up-days",
        metavar="N",
        type=_number(float, "a number, 0 or more", lambda days: 0 <= days < math.inf),
        help="the days left out of the figures (default: the study's)",
    )
    _replications(command.add_argument, "how many runs to average")
    _randomness(command)


def _purchases(command: ArgumentParser) -> None:
    _file(command)
    _one_plan(command, "to buy for")


def _freeze(command: ArgumentParser) -> None:
    _file(command)
    _one_plan(command, "to commit")
    command.add_argument(
        "--periods", metavar="N", required=True, type=_whole(0), help="how many; 0 frees them all"
    )
    _study_output(command)


def _roll(command: ArgumentParser) -> None:
    _file(command)
    _one_plan(command, "that was carried out")
    command.add_argument(
        "--snapshot", metavar="LOTS", help="a table of the lots now in the fab (default: estimated)"
    )
    _stock(command, "estimated")
    command.add_argument(
        "--refreeze", action="store_true", help="freeze the plan's next period, to keep as many"
    )
    _seed_and_threads(command)
    _study_output(command)


def _snapshot(command: ArgumentParser) -> None:
    _file(command)
    command.add_argument("lots", metavar="LOTS", help="a table with a lot, product and step a row")
    _stock(command, "the study's")
    _study_output(command)


def _import(command: ArgumentParser) -> None:
    command.add_argument("folder", metavar="DIR", help="the model's folder, which has part.txt")
    _study_output(command)


def _one_plan(command: ArgumentParser, role: str) -> None:
    choice = command.add_mutually_exclusive_group(required=True)
    choice.add_argument("--plan", metavar="NAME", help=f"the plan {role}")
    choice.add_argument(
        "--front", metavar="N", type=_whole(1), help="or a plan that optimize saved, by its number"
    )


def _stock(command: ArgumentParser, default: str) -> None:
    command.add_argument(
        "--stock",
        metavar="[PRODUCT=]LOTS",
        action="append",
        default=[],
        help="finished stock now, negative for a backlog; for every product unless one is named;"
        f" may be repeated (default: {default})",
    )


def _study_output(command: ArgumentParser) -> None:
    command.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="a study if its name ends in .toml, and otherwise a project",
    )


def _model(command: ArgumentParser) -> None:
    command.add_argument(
        "--with",
        dest="model",
        metavar="MODEL",
        default="flow",
        help="des for the simulation, or a kind of metamodel, which is trained first if the file"
        " holds none that is current (default: flow)",
    )


def _replications(add: Callable[..., object], meaning: str) -> None:
    add("--replications", metavar="N", type=_whole(1), help=meaning)


def _seed_and_threads(command: ArgumentParser) -> None:
    command.add_argument(
        "--seed", metavar="N", type=_whole(0), help="the same seed gives the same result"
    )
    command.add_argument(
        "--threads", metavar="N", type=_whole(1), help="default: one for each processor"
    )


def _randomness(command: ArgumentParser) -> None:
    _seed_and_threads(command)
    command.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="simulate on the workers of this Dask scheduler, such as tcp://host:8786",
    )


def _whole(least: int) -> Callable[[str], float]:
    return _number(int, f"a whole number, {least} or more", lambda value: value >= least)


def _number(kind: type, wanted: str, fits: Callable[[float], bool]) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if fits(value := kind(text)):
                return value
        except ValueError:
            pass
        raise ArgumentTypeError(f'must be {wanted}, not "{text}"')

    return parse


class _Version(Action):
    """Unlike argparse's own, this looks the version up only when asked."""

    def __call__(self, parser: ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(f"Fabplan {version('fabplan')}")
        parser.exit()
