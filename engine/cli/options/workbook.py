"""Options of the commands that read and write a fab's own tables."""

from argparse import ArgumentParser

from engine.cli.options.common import add_file, add_study_output
from engine.cli.options.tables import add_table_options

TABLE_KINDS = ("stations", "routes", "products", "demand", "plans")


def add_import_workbook(command: ArgumentParser) -> None:
    command.add_argument(
        "book",
        metavar="BOOK",
        help="an xlsx, xls or ods file, or a folder of CSV files named for the tables",
    )
    add_study_output(command)
    add_table_options(command)


def add_export_workbook(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument(
        "-o", "--output", metavar="OUT.xlsx", required=True, help="the workbook to write"
    )
    command.add_argument(
        "--everything",
        action="store_true",
        help="add empty sheets and columns for the features that the fab does not use yet",
    )


def add_import_table(command: ArgumentParser) -> None:
    add_file(command)
    command.add_argument("table", metavar="TABLE", help="a CSV, TSV, xlsx, xls or ods file")
    command.add_argument(
        "--as", dest="kind", choices=TABLE_KINDS, required=True, help="what the table holds"
    )
    add_study_output(command)
    add_table_options(command)
