"""Tables in delimited text, and the numbers and dates in their cells."""

import csv
import datetime as dt
import io
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice

from engine.disk import FilePath, read_bytes
from engine.errors import Fault, InputError
from engine.files.text import decode
from engine.study.fields import shown

MOST_FAULTS = 30

_DELIMITERS = "\t,;|"
_MOST_TITLE_ROWS = 20
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)(e[+-]?[0-9]{1,2})?", re.IGNORECASE)
_DATE = re.compile(r"([0-9]{4}|[0-9]{1,2})([/.-])([0-9]{1,2})\2([0-9]{4}|[0-9]{1,2})(?:[ T]+(.+))?")
_CLOCKS = ("%H:%M:%S", "%H:%M", "%H:%M:%S.%f", "%I:%M:%S %p", "%I:%M %p")

Rows = list[tuple[int, list[str]]]


@dataclass(frozen=True)
class Table:
    header: list[str]
    rows: Rows
    """Each with its line in the file. Cells are trimmed, and no row is shorter than the header."""
    delimiter: str


def read_table(path: FilePath, known: Callable[[str], bool]) -> Table:
    """The header is the first row with the most `known` column names; a title may stand above."""
    content = read_bytes(path)
    try:
        if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise InputError("is a workbook or an archive; save the table as CSV text")
        return _table(decode(content), known)
    except InputError as error:
        raise error.in_file(path) from None


def capped(faults: Sequence[Fault]) -> list[Fault]:
    """One wrong column spoils every row, and nobody reads thousands of faults."""
    more = len(faults) - MOST_FAULTS
    return [*faults[:MOST_FAULTS], Fault("", f"and {more:,} more")] if more > 1 else list(faults)


def parse_number(text: str, *, decimal_comma: bool = False) -> float:
    plain = (text.replace(",", ".") if decimal_comma else text).replace("\u2212", "-")
    if len(plain) > 100 or not _NUMBER.fullmatch(plain):
        hint = "; write it like 1234.5" if re.fullmatch(r"[-\d.,'\s]*\d", text) else ""
        raise ValueError(f"must be a number, not {shown(text)}{hint}")
    return float(plain)


def parse_moment(text: str, *, day_first: bool) -> dt.datetime:
    """A date, perhaps with a time. `day_first` settles 01/02/27; 01.02.27 is always day first."""
    if found := _DATE.fullmatch(text):
        first, mark, second, third, clock = found.groups()
        if len(first) == 4:
            year, month, day = first, second, third
        elif day_first or mark == ".":
            day, month, year = first, second, third
        else:
            month, day, year = first, second, third
        date_form = "%Y-%m-%d" if len(year) == 4 else "%y-%m-%d"
        for clock_form in _CLOCKS:
            with suppress(ValueError):
                spelt = f"{year}-{month}-{day} {clock or '0:00'}"
                return dt.datetime.strptime(spelt, f"{date_form} {clock_form}")
    raise ValueError(f"must be a date such as 2027-01-04 or 2027-01-04 06:00, not {shown(text)}")


def _table(text: str, known: Callable[[str], bool]) -> Table:
    if not text.strip():
        raise InputError("the file is empty")
    lines = text.split("\n")
    filled = (at for at, line in enumerate(lines) if line.strip(_DELIMITERS + " "))

    def likeness(candidate: tuple[int, str]) -> tuple[int, int]:
        at, delimiter = candidate
        names = [cell.strip().strip('"').strip() for cell in lines[at].split(delimiter)]
        return sum(map(known, names)), -at

    candidates = [(at, mark) for at in islice(filled, _MOST_TITLE_ROWS) for mark in _DELIMITERS]
    start, delimiter = max(candidates, key=likeness, default=(0, "\t"))
    body = "\n".join(lines[start:])
    try:
        rows = list(_rows(body, start, delimiter, csv.QUOTE_MINIMAL))
    except InputError:
        if delimiter != "\t":
            raise
        # Most programs that write tabs quote nothing, so a stray quote is only a character.
        rows = list(_rows(body, start, delimiter, csv.QUOTE_NONE))
    if not rows:
        raise InputError("the file is empty")
    header = rows[0][1]
    padded = [(line, cells + [""] * (len(header) - len(cells))) for line, cells in rows[1:]]
    return Table(header, padded, delimiter)


def _rows(body: str, skipped: int, delimiter: str, quoting: int) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(
        io.StringIO(body),
        delimiter=delimiter,
        quoting=quoting,  # type: ignore[arg-type]
        skipinitialspace=True,
        strict=True,
    )
    line = skipped + 1
    try:
        for cells in reader:
            if any(trimmed := [cell.strip() for cell in cells]):
                yield line, trimmed
            line = skipped + reader.line_num + 1
    except csv.Error:
        cause = "has a quote that is not closed at the end of its cell, or a cell far too long"
        raise InputError([Fault(f"row {line}", cause)]) from None
