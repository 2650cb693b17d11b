"""Cells as they stand in a file, before anything is made of them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from engine.errors import InputError

MOST_COLUMNS = 16_384
MOST_CELLS = 40_000_000

_SAMPLE = 1000

Texts = NDArray[np.object_]
Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Grid:
    cells: Texts
    """Rows by columns, each a trimmed string."""
    rows: NDArray[np.int64]
    """Each row's number in the file."""
    exact: Mask
    """The cells that a workbook held as numbers: their text is Python's, in any locale."""
    delimiter: str | None = None
    """None for a workbook, and "" for text with a single column."""
    widths: NDArray[np.int64] | None = field(default=None, repr=False)
    """In delimited text, how many cells each row had."""

    def __len__(self) -> int:
        return len(self.rows)

    def take(self, which: Mask | slice) -> "Grid":
        widths = None if self.widths is None else self.widths[which]
        return Grid(self.cells[which], self.rows[which], self.exact[which], self.delimiter, widths)


def check_size(rows: int, columns: int) -> None:
    if columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"spans {rows:,} rows and {columns:,} columns, which is too large; the limits are "
            f"{MOST_CELLS:,} cells and {MOST_COLUMNS:,} columns"
        )


def block(rows: Sequence[Sequence[str]]) -> Texts:
    """Rows of any lengths as trimmed cells. Equal cells share a string, which saves memory."""
    width = max(map(len, rows), default=0)
    check_size(len(rows), width)
    cells = np.empty((len(rows), width), object)
    for at, column in enumerate(zip_longest(*rows, fillvalue="")):
        trim: Callable[[str], str] = str.strip
        if len(set(column[:_SAMPLE])) < 0.9 * _SAMPLE:
            trim = {text: text.strip() for text in set(column)}.__getitem__
        cells[:, at] = np.fromiter(map(trim, column), object, len(column))
    return cells


def grid_of(rows: Sequence[Sequence[str]]) -> Grid:
    cells = block(rows)
    return Grid(cells, np.arange(1, len(rows) + 1), np.zeros(cells.shape, bool))


def column_letter(at: int) -> str:
    """A, B, ... Z, AA, as a spreadsheet counts from 0."""
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
