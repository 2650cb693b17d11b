"""Options that several commands share."""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Callable
from typing import Any

from engine.limits import MOST_REPLICATIONS, MOST_SEED, MOST_THREADS


def given(options: Namespace, *names: str) -> dict[str, Any]:
    """Those of the named options that were set. The engine has the defaults for the rest."""
    return {name: value for name in names if (value := getattr(options, name)) is not None}


def add_file(command: ArgumentParser) -> None:
    command.add_argument("file", metavar="FILE", help="a study, a project or an example's name")


def add_one_plan(command: ArgumentParser, role: str) -> None:
    choice = command.add_mutually_exclusive_group(required=True)
    choice.add_argument("--plan", metavar="NAME", help=f"the plan {role}")
    choice.add_argument(
        "--front",
        metavar="N",
        type=at_least(1),
        help="or a plan that optimize saved, by its number",
    )


def add_study_output(command: ArgumentParser) -> None:
    command.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="a study if its name ends in .toml, and otherwise a project",
    )


def add_model(command: ArgumentParser) -> None:
    command.add_argument(
        "--with",
        dest="model",
        metavar="MODEL",
        default="flow",
        help="des for the simulation, or a kind of metamodel, which is trained first if the file"
        " holds none that is current (default: flow)",
    )


def add_replications(add: Callable[..., object], meaning: str) -> None:
    add("--replications", metavar="N", type=whole(1, MOST_REPLICATIONS), help=meaning)


def add_seed_and_threads(command: ArgumentParser) -> None:
    command.add_argument(
        "--seed", metavar="N", type=whole(0, MOST_SEED), help="the same seed gives the same result"
    )
    command.add_argument(
        "--threads",
        metavar="N",
        type=whole(1, MOST_THREADS),
        help="default: one for each processor",
    )


def add_randomness(command: ArgumentParser) -> None:
    add_seed_and_threads(command)
    command.add_argument(
        "--scheduler",
        metavar="ADDRESS",
        help="simulate on the workers of this Dask scheduler, such as tcp://host:8786",
    )


def whole(least: int, most: int) -> Callable[[str], float]:
    wanted = f"a whole number from {least:,} to {most:,}"
    return number(int, wanted, lambda value: least <= value <= most)


def at_least(least: int) -> Callable[[str], float]:
    """For a count whose upper limit depends on other input, and is checked with it."""
    return number(int, f"a whole number, {least} or more", lambda value: value >= least)


def real(least: float, most: float) -> Callable[[str], float]:
    wanted = f"a number from {least:,.16g} to {most:,.16g}"
    return number(float, wanted, lambda value: least <= value <= most)


def number(kind: type, wanted: str, fits: Callable[[float], bool]) -> Callable[[str], float]:
    def parse(text: str) -> float:
        try:
            if fits(value := kind(text)):
                return value
        except ValueError:
            pass
        raise ArgumentTypeError(f'must be {wanted}, not "{text}"')

    return parse
