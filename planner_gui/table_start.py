"""Previews of a table's first rows, while the planner tries choices on it."""

import threading
from contextlib import suppress
from pathlib import Path

from engine.tables.form import Choices, Form, Pasted, Source
from engine.tables.reader import Book
from engine.tables.table import Preview


class Previewer:
    """Opens a source once, however many choices are tried on it, unless its file changes."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._opened: tuple[object, Book] | None = None
        self._lock = threading.Lock()  # a replaced job may still be at work

    def start(self, form: Form, choices: Choices) -> Preview:
        with self._lock:
            state = (self._changed_at(), choices.encoding)
            if self._opened is None or self._opened[0] != state:
                self._opened = state, Book(self._source, choices)
            return self._opened[1].preview(form, choices)

    def _changed_at(self) -> int | None:
        if not isinstance(self._source, Pasted):
            with suppress(OSError, ValueError):  # opening it will say what is wrong
                return Path(self._source).stat().st_mtime_ns
        return None
