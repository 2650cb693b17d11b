"""Cells as they stand in a file, before anything is made of them."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray

from engine.errors import InputError

MOST_ROWS = 10_000_000
MOST_COLUMNS = 16_384
MOST_CELLS = 40_000_000

_MOST_SHARED = 30_000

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
    if rows > MOST_ROWS or columns > MOST_COLUMNS or rows * columns > MOST_CELLS:
        raise InputError(
            f"spans {rows:,} rows and {columns:,} columns, which is too large; the limits are "
            f"{MOST_ROWS:,} rows, {MOST_COLUMNS:,} columns and {MOST_CELLS:,} cells"
        )


class Filling:
    """Takes rows of any lengths, a block at a time, as trimmed cells.

    Equal cells of a column share one string, which saves memory, unless there are very many kinds.
    """

    def __init__(self, most_rows: int) -> None:
        self._cells, self._height = np.empty((most_rows, 0), object), 0
        self._shared: list[dict[str, str] | None] = []

    @property
    def cells(self) -> Texts:
        return self._cells[: self._height]

    def add(self, rows: Sequence[Sequence[str]]) -> None:
        top, width = self._height, max(map(len, rows), default=0)
        if width > len(self._shared):
            self._widen(width)
        self._height += len(rows)
        self._cells[top : self._height, width:] = ""
        for at, column in enumerate(zip_longest(*rows, fillvalue="")):
            texts = list(map(str.strip, column))
            if (shared := self._shared[at]) is not None:
                texts = list(map(shared.setdefault, texts, texts))
                if len(shared) > max(_MOST_SHARED, self._height // 2):
                    self._shared[at] = None
            self._cells[top : self._height, at] = texts

    def _widen(self, width: int) -> None:
        check_size(len(self._cells), width)
        wider, before = np.empty((len(self._cells), width), object), len(self._shared)
        wider[: self._height, :before], wider[: self._height, before:] = self.cells, ""
        self._cells = wider
        self._shared += [{} for _ in range(before, width)]


def column_letter(at: int) -> str:
    """A, B, ... Z, AA, as a spreadsheet counts from 0."""
    return (column_letter(at // 26 - 1) if at >= 26 else "") + chr(ord("A") + at % 26)
