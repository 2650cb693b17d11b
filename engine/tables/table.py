"""A table that has been read: columns by key, as arrays."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from engine.errors import InputError
from engine.tables.form import Kind
from engine.tables.report import Column, Report

if TYPE_CHECKING:
    from engine.tables.columns import Columns

_EMPTY = {
    Kind.TEXT: np.array("", object),
    Kind.NUMBER: np.array(np.nan),
    Kind.DURATION: np.array(np.nan),
    Kind.MOMENT: np.array("NaT", "datetime64[ms]"),
}


class Table:
    """A field with no column reads as all empty.

    A column may be asked for as another kind than its field's, which is how `Kind.RAW` is meant to
    be used. Its format is then decided on the spot, and that may raise `InputError` or `Question`.
    """

    def __init__(
        self, columns: "Columns", places: Mapping[str, int], others: tuple[str, ...], report: Report
    ) -> None:
        self._columns, self._places, self._report = columns, places, report
        self.rows: NDArray[np.int64] = columns.body.rows
        """Each row's number in the file."""
        self.others = others
        """The headers of the columns that belong to no field. They serve as keys."""

    def __len__(self) -> int:
        return len(self.rows)

    def __contains__(self, key: str) -> bool:
        return key in self._places

    @property
    def headers(self) -> tuple[str, ...]:
        """Of all columns, read or not."""
        return tuple(self._columns.headers)

    @property
    def report(self) -> Report:
        formats = self._columns.formats
        columns = {
            key: Column(self.header(key), formats[at])
            for key, at in self._places.items()
            if at in formats
        }
        return replace(self._report, columns=columns).noting(*self._columns.notes)

    def header(self, key: str) -> str:
        return self._columns.headers[self._places[key]] if key in self else key

    def place(self, index: int, key: str) -> str:
        return f'row {self.rows[index]}, column "{self.header(key)}"'

    def texts(self, key: str) -> NDArray[np.object_]:
        return self._values(key, Kind.TEXT)

    def written(self, key: str) -> NDArray[np.object_]:
        """For a look at a column that may not be needed: no cell is refused, or reported."""
        return self._columns.written(self._places[key])

    def numbers(self, key: str) -> NDArray[np.float64]:
        return self._values(key, Kind.NUMBER)

    def moments(self, key: str) -> NDArray[np.datetime64]:
        """Times with offsets are all put on one clock: the table's own, in winter."""
        return self._values(key, Kind.MOMENT)

    def minutes(self, key: str) -> NDArray[np.float64]:
        return self._values(key, Kind.DURATION)

    def _values(self, key: str, kind: Kind) -> NDArray[Any]:
        if key not in self:
            return np.full(len(self), _EMPTY[kind])
        try:
            return self._columns.read(self._places[key], kind)
        except InputError as error:
            raise error.in_file(self._report.source) from None


class Line(NamedTuple):
    number: int
    cells: list[str]
    skipped: str
    """Why, or empty if it is not."""


@dataclass(frozen=True)
class Preview:
    """The start of a table as it would be read. Formats are judged from that start alone."""

    sheets: tuple[str, ...]
    sheet: str | None
    header_row: int
    """0 if there is no header."""
    headers: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    columns: Mapping[str, str]
    """By key, for the fields that have a column: its header."""
    formats: Mapping[str, str]
    """By key, for the columns that could be read."""
    encoding: str | None = None
    delimiter: str | None = None
    problem: InputError | None = None
    """What stands in the way of reading: a fault, or a `Question`."""
    lines: tuple[Line, ...] = ()
    """The first rows as they stand in the file, with the header and those that are skipped."""
    is_whole: bool = True
    """Whether `lines` reach the end."""
