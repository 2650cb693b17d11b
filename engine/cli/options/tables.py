"""The options of every command that reads a table."""

from argparse import ArgumentParser, ArgumentTypeError

from engine.tables.form import DATE_ORDERS

_MARKS = {"comma": ",", "semicolon": ";", "tab": "\t", "\\t": "\t", "space": " ", "point": "."}


def add_table_options(command: ArgumentParser) -> None:
    add = command.add_argument_group(
        "reading the table", "Each of these is decided from the file unless you give it."
    ).add_argument
    add("--sheet", metavar="NAME", help="the workbook's sheet, by name or number")
    add("--header-row", type=int, metavar="N", help="the row of the column names; 0 for none")
    add(
        "--column",
        type=_column,
        action="append",
        metavar="FIELD=HEADER",
        help="the column that holds a field, or nothing after = for none; may be repeated",
    )
    add("--encoding", metavar="NAME", help="of a text file, such as utf-8, cp1250 or shift_jis")
    add("--delimiter", type=_mark, metavar="MARK", help="comma, semicolon, tab or any character")
    add("--decimal", type=_mark, choices=(".", ","), metavar="MARK", help="point or comma")
    add("--date-order", type=str.lower, choices=DATE_ORDERS, help="of dates such as 03/04/26")
    add(
        "--duration-unit",
        metavar="UNIT",
        help="seconds, minutes, hours or days, for durations whose header names no unit",
    )


def _column(text: str) -> tuple[str, str]:
    key, equals, header = text.partition("=")
    if not (equals and key.strip()):
        raise ArgumentTypeError(f'must be FIELD=HEADER, such as product="Part no", not "{text}"')
    return key.strip(), header.strip()


def _mark(text: str) -> str:
    return _MARKS.get(text.lower(), text)
