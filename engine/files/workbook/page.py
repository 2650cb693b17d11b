"""One sheet or file, as the table reader gives it."""

import math
import re
from collections.abc import Iterable
from dataclasses import replace
from typing import TYPE_CHECKING

from engine.errors import InputError
from engine.files.workbook.draft import Draft
from engine.files.workbook.names import unquoted
from engine.tables.form import Choices, Field, Form, Kind, Pasted, Question, Source
from engine.tables.units import header_unit

if TYPE_CHECKING:
    from engine.tables.reader import Book
    from engine.tables.table import Table

_UNNAMED = re.compile("Column [A-Z]+")


def open_book(source: Source, choices: Choices) -> "Book":
    from engine.tables.reader import Book  # heavy, and the window starts without it

    return Book(source, choices)


def present(numbers: list[float]) -> list[float | None]:
    return [None if math.isnan(number) else number for number in numbers]


class Page:
    """`title` names it in messages, where there are several."""

    def __init__(self, book: "Book", form: Form, choices: Choices, title: str = "") -> None:
        self.book, self.form, self.choices, self.title = book, form, choices, title
        try:
            self.table: Table = book.read(form, choices)
        except Question:
            self._lend_units()
            self.table = book.read(self.form, choices)
        self._used: set[str] = set()

    def _lend_units(self) -> None:
        """A deviation whose header names no unit is in that of its mean."""
        headers = self.book.preview(self.form, self.choices).columns
        fields = (
            replace(field, unit=header_unit(headers.get(field.key[:-2] + "mean", ""))[1])
            if field.key.endswith("_sd")
            else field
            for field in self.form.fields
        )
        self.form = replace(self.form, fields=tuple(fields))

    def read_unnamed(self) -> list[str]:
        """Read again, with the columns that have no header. Gives their keys."""
        taken = {self.table.header(field.key) for field in self.form.fields}
        unnamed = [h for h in self.table.headers if _UNNAMED.fullmatch(h) and h not in taken]
        fields = (Field(header, header, Kind.RAW) for header in unnamed)
        self.form = replace(self.form, fields=(*self.form.fields, *fields))
        self.remap(**{header: header for header in unnamed})
        return unnamed

    def remap(self, **headers: str) -> None:
        """Read again, with these fields in these columns; "" is none."""
        self.choices = replace(self.choices, columns={**self.choices.columns, **headers})
        self.table = self.book.read(self.form, self.choices)

    def numbers(self, key: str) -> list[float | None]:
        """None where a cell is empty."""
        self._used.add(key)
        return present(self.table.numbers(key).tolist())

    def names(self, key: str) -> list[str]:
        self._used.add(key)
        if key not in self.table:
            return [""] * len(self.table)
        return [unquoted(text) for text in self.table.texts(key)]

    def names_filled_down(self, key: str, draft: Draft) -> list[str]:
        """A name is often given once for a group of rows, or in merged cells."""
        names = self.names(key)
        for index in range(1, len(names)):
            if not names[index] and names[index - 1]:
                names[index] = names[index - 1]
                sentence = f'Empty cells under "{self.table.header(key)}" repeat the one above'
                draft.note(self.about(sentence), f"row {self.table.rows[index]}")
        return names

    def place(self, index: int, key: str = "") -> str:
        there = key and (key in self.table or key in self.table.others)
        within = self.table.place(index, key) if there else f"row {self.table.rows[index]}"
        return f"{self.title}, {within}" if self.title else within

    def about(self, sentence: str) -> str:
        return f"{sentence} ({self.title})" if self.title else sentence

    def note_unused(self, draft: Draft) -> None:
        for header in self.table.others:
            if header not in self._used and any(self.table.written(header)):
                draft.note(self.about("Columns not used"), f'"{header}"')

    def decided(self, texts: Iterable[str], kind: Kind, label: str) -> "Table":
        """Cells that lie in no one column, read as one under the key "value"."""
        fields = Field("n", "n", Kind.TEXT, ("n",)), Field("value", label, kind, (label,))
        lines = (f"{n}\t{' '.join(text.split())}" for n, text in enumerate(texts))
        pasted = Pasted("\n".join([f"n\t{label}", *lines]))
        choices = replace(self.choices, sheet=None, header_row=1, columns={}, delimiter="\t")
        try:
            return open_book(pasted, choices).read(Form(label, fields), choices)
        except Question:
            raise
        except InputError as error:
            raise InputError(f"{label}: {error.faults[0].cause}") from None
