"""A sheet taken apart for one form: its header, its rows of data, and each field's column."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from engine.errors import Fault
from engine.plurals import listed
from engine.progress import Progress
from engine.tables.body import data_rows, spilt_rows, units_row
from engine.tables.columns import Columns
from engine.tables.faults import quoted
from engine.tables.form import Choices, Form, Kind
from engine.tables.grid import Grid
from engine.tables.header import find_header, header_names, look
from engine.tables.mapping import field_named, mapped, matched, missing, plain
from engine.tables.report import ABOVE, Skipped
from engine.tables.units import unit_named

_TOTAL_COLUMN = re.compile("(grand|row)?(total|sum|summe|gesamt|gesamtergebnis)")
_FITS = {
    Kind.TEXT: {Kind.TEXT},
    Kind.NUMBER: {Kind.NUMBER},
    Kind.DURATION: {Kind.NUMBER, Kind.DURATION},
    Kind.MOMENT: {Kind.MOMENT},
    Kind.RAW: {Kind.TEXT, Kind.NUMBER, Kind.DURATION, Kind.MOMENT},
}


def likeness_to(form: Form, choices: Choices) -> Callable[[list[str]], int]:
    """Counts the form's columns that a row names, as the user chose them or as is usual."""
    wishes = {field_named(key, form): name for key, name in choices.columns.items() if name}
    fields = [
        replace(field, names=(wishes[field], *field.names)) if field in wishes else field
        for field in form.fields
    ]
    return lambda row: len(matched(row[:500], fields))


class Layout:
    def __init__(
        self, grid: Grid, form: Form, choices: Choices, progress: Progress | None = None
    ) -> None:
        self.form, self.choices = form, choices
        likeness, wide = likeness_to(form, choices), form.others is not None
        top, has_header = find_header(grid, likeness, choices.header_row, wide=wide)
        self.header_row = int(grid.rows[top]) if has_header else 0
        self.names: list[str] = (
            grid.cells[top].tolist() if has_header else [""] * len(grid.cells[0])
        )
        """The header's cells as they stand."""
        self.width = None if grid.widths is None or not has_header else int(grid.widths[top])
        titles = grid.rows[:top][grid.cells[:top].astype(bool).any(axis=1)]
        self.skipped = [Skipped(row, ABOVE) for row in titles.tolist()]
        self.notes = [] if has_header else ["The table has no header."]
        start, named = top + has_header, self.names
        if has_header and units_row(grid, start):
            units = [cell.strip("()[]") for cell in grid.cells[start]]
            named = [
                f"{a} ({b})" if unit_named(b) or ":" in b else a
                for a, b in zip(named, units, strict=True)
            ]
            self.skipped.append(Skipped(int(grid.rows[start]), "the units of the columns"))
            start += 1
        self.headers = header_names(named)
        body = grid.take(slice(start, None))
        keep, dropped = data_rows(body, self.names if has_header else None, progress or Progress())
        self.body = body if keep.all() else body.take(keep)
        self.skipped = sorted(self.skipped + dropped)
        self.columns = Columns(self.body, self.headers, choices)
        self.places: dict[str, int] = {}
        self.others: list[int] = []

    def map_columns(self) -> None:
        self.places = mapped(self.headers, self.form, self.choices.columns)
        self._place_by_content()
        for field in self.form.fields:
            if (at := self.places.get(field.key)) is not None:
                self.columns.kinds[at], self.columns.units[at] = field.kind, field.unit
        self.others = [at for at in self._used() if at not in self.places.values()]
        if self.form.others is not None:
            self._keep_fitting_others(self.form.others)

    def faults(self) -> list[Fault]:
        """Those of the table's shape, which come before those of its cells."""
        used = [self.headers[at] for at in self._used()]
        faults = missing(used, self.form, self.places)
        chosen = {field_named(key, self.form) for key in self.choices.columns}
        for field in self.form.fields:
            at = self.places.get(field.key)
            if at is not None and field not in chosen and self._has_other_twin(at):
                cause = f"has several columns named {quoted(self.names[at])}, and they differ"
                faults.append(Fault("", f"{cause}; rename or choose the one to read"))
        if self.width is not None and not faults:
            spilt = spilt_rows(self.body, self.names[: self.width])
            mark = "tab" if self.body.delimiter == "\t" else quoted(self.body.delimiter or "")
            cause = f"has more cells than the header; put quotes around a cell that holds a {mark}"
            faults += [Fault(f"row {row}", cause) for row in self.body.rows[spilt].tolist()]
        return faults

    def _used(self) -> list[int]:
        cells = self.body.cells
        return [at for at, name in enumerate(self.names) if name or any(cells[:, at])]

    def _looks(self, at: int) -> set[Kind]:
        return {kind for cell in self.body.cells[:50, at] if (kind := look(cell))}

    def _has_other_twin(self, at: int) -> bool:
        name, cells = plain(self.names[at]), self.body.cells
        twins = [place for place, each in enumerate(self.names) if name and plain(each) == name]
        free = [place for place in twins if place not in self.places.values()]
        return any(any(cells[:, p]) and not np.array_equal(cells[:, p], cells[:, at]) for p in free)

    def _place_by_content(self) -> None:
        """A column with no name, or the only one, goes to the one field that it could be."""
        used = self._used()
        chosen = {field_named(key, self.form) for key in self.choices.columns}
        free = [at for at in used if not self.names[at] or len(used) == 1]
        if self.header_row and len(used) > 1:
            free = [at for at in free if at == used[0]]
        looks = {at: self._looks(at) for at in free if at not in self.places.values()}
        open_fields = [f for f in self.form.fields if f.key not in self.places and f not in chosen]
        for field in sorted(open_fields, key=lambda field: not field.required):
            fitting = [at for at, kinds in looks.items() if kinds & _FITS[field.kind]]
            if len(fitting) != 1 or (
                self.header_row and looks[fitting[0]] == {Kind.NUMBER} and len(used) > 1
            ):
                continue
            rivals = [
                other
                for other in open_fields
                if other.required == field.required and looks[fitting[0]] & _FITS[other.kind]
            ]
            if len(rivals) == 1:
                self.places[field.key] = fitting[0]
                del looks[fitting[0]]

    def _keep_fitting_others(self, kind: Kind) -> None:
        last_named = max(
            (at for at, name in enumerate(self.names) if name), default=len(self.names)
        )
        left = [
            at
            for at in self.others
            if at > last_named
            or (len(self.others) > 1 and _TOTAL_COLUMN.fullmatch(plain(self.names[at])))
            or (kind is Kind.NUMBER and self._is_words(at))
        ]
        if left:
            names = listed([quoted(self.headers[at]) for at in left])
            self.notes.append(f"Columns of totals or remarks were not read: {names}.")
        self.others = [at for at in self.others if at not in left]
        self.columns.kinds |= dict.fromkeys(self.others, kind)

    def _is_words(self, at: int) -> bool:
        """Cells with a digit in them may be figures gone wrong, and must be named as faults."""
        cells = set(self.body.cells[:, at])
        wordy = self._looks(at) == {Kind.TEXT} and not any(c[:1].isdigit() for c in cells)
        return (
            wordy
            and not re.search("[0-9]", self.names[at])
            and not any(c[:1] == "#" for c in cells)
        )
