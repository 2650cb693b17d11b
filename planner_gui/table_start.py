"""The first rows of a table as they stand in its file, skipped ones included."""

import threading
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

from engine.tables.form import Choices, Form, Pasted, Source
from engine.tables.grid import Grid
from engine.tables.layout import Layout
from engine.tables.reader import Book
from engine.tables.table import Preview

_ROWS_SHOWN, _ROWS_JUDGED = 200, 5000


class Line(NamedTuple):
    number: int
    cells: list[str]
    skipped: str
    """Why, or empty if it is not."""


class Start(NamedTuple):
    preview: Preview
    lines: list[Line]
    is_whole: bool


class _Book(Book):
    """Keeps the cells that its preview was made from."""

    def _grid(self, *arguments: Any, **named: Any) -> Grid:
        self.grid = super()._grid(*arguments, **named)
        return self.grid


class Previewer:
    """Opens a source once, however many choices are tried on it, unless its file changes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._opened: tuple[object, _Book] | None = None
        self._lock = threading.Lock()  # a replaced job may still be at work

    def start(self, form: Form, choices: Choices) -> Start:
        with self._lock:
            state = (self._changed_at(), choices.encoding)
            if self._opened is None or self._opened[0] != state:
                self._opened = state, _Book(self._source, choices)
            book = self._opened[1]
            preview, grid = book.preview(form, choices), book.grid.take(slice(_ROWS_JUDGED))
        reasons, shown = dict(Layout(grid, form, choices).skipped), grid.take(slice(_ROWS_SHOWN))
        lines = [
            Line(number, cells, reasons.get(number, ""))
            for number, cells in zip(shown.rows.tolist(), shown.cells.tolist(), strict=True)
        ]
        return Start(preview, lines, len(grid) <= _ROWS_SHOWN)

    def _changed_at(self) -> int | None:
        if not isinstance(self._source, Pasted):
            with suppress(OSError, ValueError):  # opening it will say what is wrong
                return Path(self._source).stat().st_mtime_ns
        return None
