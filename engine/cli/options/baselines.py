"""The options of the command that makes the plans to beat."""

from argparse import ArgumentParser

from engine.cli.options.common import add_file, add_model, add_randomness, add_replications, number


def add_baselines(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="save the study with the four plans added: a study if the name ends in .toml, and"
        " otherwise a project",
    )
    command.add_argument(
        "--fill-rate",
        metavar="SHARE",
        type=number(float, "a number from 0 to 1, such as 0.95", lambda share: 0 <= share <= 1),
        help="what the safety stocks are tuned for (default: 0.95)",
    )
    add_model(command)
    command.add_argument(
        "--confirm", action="store_true", help="measure the front's savings on the full simulation"
    )
    add_replications(command.add_argument, "for the savings (default: suited to the model)")
    add_randomness(command)
