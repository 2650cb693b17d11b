"""Splits delimited text into cells."""

import csv
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from itertools import chain, islice

import numpy as np

from engine.errors import Fault, InputError
from engine.progress import Progress
from engine.tables.faults import quoted
from engine.tables.grid import MOST_CELLS, Filling, Grid, check_size
from engine.tables.numbers import is_number
from engine.tables.units import unit_named

MOST_LINE_LETTERS = 1_000_000

_DELIMITERS = "\t;|,"
_DECLARED = re.compile(r'"?sep=(.)"?[,;\t]*\n', re.IGNORECASE)
_SAMPLE_LINES = 300
_BLOCK_ROWS = 8192
_BLOCK_CHARACTERS = 2**20

Likeness = Callable[[list[str]], int]
"""How many of the wanted columns a row names."""


def split(
    text: str,
    delimiter: str | None,
    likeness: Likeness,
    progress: Progress,
    most_rows: int | None = None,
) -> Grid:
    if not text or text.isspace():
        raise InputError("the file is empty")
    if delimiter and (len(delimiter) != 1 or delimiter in '"\r\n'):
        raise InputError(f"the delimiter must be one character, not {quoted(delimiter)}")
    if declared := _DECLARED.match(text):
        delimiter, text = delimiter or declared[1].strip('"'), text[declared.end() - 1 :]
    _check_lines(text)
    mark = delimiter or _delimiter(text, likeness)
    if mark.strip() and text.count(mark) > MOST_CELLS:
        raise InputError(f"holds more than the limit of {MOST_CELLS:,} cells")
    try:
        return _grid(text, mark, progress, most_rows, strict=True)
    except _BadQuote as error:
        # A stray quote, or a space after a closing one, is harmless if it stays on its line.
        with suppress(_BadQuote):
            grid = _grid(text, mark, progress, most_rows, strict=False)
            if not any("\n" in cell for cell in grid.cells[grid.rows >= error.row].ravel()):
                return grid
        if mark == "\t":
            # Most programs that write tabs quote nothing, so there a quote is only a character.
            with suppress(_BadQuote):
                return _grid(text, mark, progress, most_rows, strict=False, quote=None)
        cause = "has a quote that is not closed at the end of its cell, or a cell far too long"
        raise InputError([Fault(f"row {error.row}", cause)]) from None


def _check_lines(text: str) -> None:
    check_size(text.count("\n") + (not text.endswith("\n")), 1)
    start = 0
    while len(text) - start > MOST_LINE_LETTERS:
        if (end := text.rfind("\n", start, start + MOST_LINE_LETTERS + 1)) < 0:
            row = text.count("\n", 0, start) + 1
            cause = f"is longer than the limit of {MOST_LINE_LETTERS:,} characters"
            raise InputError([Fault(f"row {row}", cause)])
        start = end + 1


class _BadQuote(Exception):
    def __init__(self, row: int) -> None:
        self.row = row


def _lines(text: str) -> Iterator[str]:
    """In pieces, since `io.StringIO` would hold four bytes for each character."""

    def pieces() -> Iterator[list[str]]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK_CHARACTERS) + 1 or len(text)
            yield [line + "\n" for line in text[start:end].removesuffix("\n").split("\n")]
            start = end

    return chain.from_iterable(pieces())


def _grid(
    text: str,
    mark: str,
    progress: Progress,
    most_rows: int | None,
    *,
    strict: bool,
    quote: str | None = '"',
) -> Grid:
    reader = csv.reader(
        _lines(text),
        delimiter=mark or "\0",
        quotechar=quote,
        quoting=csv.QUOTE_MINIMAL if quote else csv.QUOTE_NONE,
        skipinitialspace=True,
        strict=strict,
    )
    lines = text.count("\n") + (not text.endswith("\n"))
    records = islice(reader, most_rows)
    filling = Filling(min(lines, most_rows or lines))
    widths, ends = array("q"), array("q", [0])
    while True:
        rows = []
        try:
            for row in islice(records, _BLOCK_ROWS):
                rows.append(tuple(row))  # which, unlike a list, the garbage collector lets be
                ends.append(reader.line_num)
        except csv.Error:
            raise _BadQuote(ends[-1] + 1) from None
        if not rows:
            break
        # A quote that is still open on the last line has swallowed that line's end.
        if not strict and rows[-1] and rows[-1][-1].endswith("\n"):
            raise _BadQuote(ends[-2] + 1)
        widths.extend(map(len, rows))
        filling.add(rows)
        progress.report(reader.line_num / lines)
    cells = filling.cells
    return Grid(cells, np.array(ends[:-1]) + 1, np.zeros(cells.shape, bool), mark, np.array(widths))


def _delimiter(text: str, likeness: Likeness) -> str:
    """The mark that shows the most wanted names, and then gives the most rows one width."""
    lines = list(islice((line for line in _lines(text) if line.strip()), _SAMPLE_LINES))
    lines = lines[: max(_BLOCK_CHARACTERS // max(map(len, lines), default=1), 3)]
    if _is_one_column([line.strip() for line in lines]):
        return ""

    def merit(mark: str) -> tuple[int, float]:
        try:
            rows = list(csv.reader(lines, delimiter=mark, skipinitialspace=True))
        except csv.Error:
            return 0, 0.0
        wide = [row for row in rows if len(row) > 1]
        if not wide:
            return 0, 0.0
        usual = Counter(map(len, wide)).most_common(1)[0][1]
        return max(map(likeness, wide[:50])), round(usual / len(rows), 1)

    merits = {mark: merit(mark) for mark in _DELIMITERS}
    best = max(merits, key=merits.__getitem__)
    if merits[best][0] < 2:
        names, evenness = merit(" ")
        if names >= 2 and evenness >= 0.9 and merits[best][1] < 0.5:
            return " "
        best = max(merits, key=lambda mark: (merits[mark][1] >= 0.5, *merits[mark]))
    return best if any(best in line for line in lines) else ""


def _is_one_column(lines: list[str]) -> bool:
    """Numbers with decimal commas, one to a line, would otherwise be cut in two."""
    if any(mark in line for line in lines[-3:] for mark in "\t|") or ";" in lines[len(lines) // 2]:
        return False
    numeric = [at for at, line in enumerate(lines) if is_number(line.strip('"'))]
    if not numeric or len(numeric) < 0.6 * (len(lines) - numeric[0]):
        return False
    if numeric[0] == 0:
        # Unless what stands before the commas only numbers the rows.
        starts = [line.partition(",")[0] for line in lines if "," in line]
        countings = [[str(first + at) for at in range(len(lines))] for first in (0, 1)]
        return len(lines) < 3 or starts not in countings
    header = re.sub(r'\([^()]*\)|\[[^\[\]]*\]|".*?"', "", lines[numeric[0] - 1])
    _, *rest = re.split("[,;\t|]", header)
    return not rest or (len(rest) == 1 and unit_named(rest[0]) is not None)
