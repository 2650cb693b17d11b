"""Options of `fabplan-cli export`."""

from argparse import ArgumentParser

from engine.cli.options.common import add_file, add_one_plan, add_randomness, add_replications


def add_export(command: ArgumentParser) -> None:
    add_file(command)
    add_one_plan(command, "to export")
    command.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        required=True,
        help="a file that ends in .xlsx or .pdf, or a folder for CSV or PNG files",
    )
    command.add_argument(
        "--as",
        dest="kind",
        choices=("xlsx", "pdf", "csv", "png"),
        help="the format (default: the ending of OUT)",
    )
    command.add_argument(
        "--decimal", choices=(".", ","), metavar="MARK", help='in CSV: "." (the default) or ","'
    )
    command.add_argument(
        "--separator",
        choices=(",", ";", "|", "tab"),
        metavar="MARK",
        help='in CSV: ",", ";", "|" or tab (default: ";" with a decimal comma, otherwise ",")',
    )
    command.add_argument(
        "--with",
        dest="model",
        metavar="MODEL",
        help="des for the simulation, or a kind of metamodel, which is trained if need be"
        " (default: the file's metamodel if it is current, and otherwise des)",
    )
    add_replications(command.add_argument, "for the figures (default: as in the window)")
    add_randomness(command)
