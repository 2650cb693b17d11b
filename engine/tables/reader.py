"""Reads a table of a given form from a file or from pasted text."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

from engine.errors import Fault, InputError
from engine.progress import Progress
from engine.tables.faults import MOST_FAULTS, capped, quoted
from engine.tables.form import (
    DATE_ORDERS,
    NO_CHOICES,
    Choices,
    Form,
    Kind,
    Question,
    Source,
    source_name,
)
from engine.tables.grid import Grid
from engine.tables.layout import Layout, likeness_to
from engine.tables.mapping import field_named
from engine.tables.report import Report
from engine.tables.sheet_choice import chosen_sheet, fitting_sheets, sheet_question
from engine.tables.source import Opened
from engine.tables.table import Line, Preview, Table
from engine.tables.units import unit_named

__all__ = ["Book", "Preview", "preview", "read_table"]

_PREVIEW_ROWS = 50
_LINES_SHOWN = 200
_PREVIEW_LINES = 5000


def read_table(
    source: Source, form: Form, choices: Choices = NO_CHOICES, progress: Progress | None = None
) -> Table:
    """Raises `InputError` with the faults found, or a `Question` if the file is ambiguous."""
    for name in choices.columns:
        if field_named(name, form) is None:
            keys = ", ".join(field.key for field in form.fields)
            cause = f"there is no field {quoted(name)} to choose a column for; there are {keys}"
            raise InputError(cause, source_name(source))
    return Book(source, choices).read(form, choices, progress, is_last=True)


def preview(source: Source, form: Form, choices: Choices = NO_CHOICES) -> Preview:
    """Raises `InputError` only if there are no cells to show, and never a `Question`."""
    return Book(source, choices).preview(form, choices)


class Book:
    """A source that is opened once, for the tables on several of its sheets."""

    def __init__(self, source: Source, choices: Choices = NO_CHOICES) -> None:
        self.name, self._choices = source_name(source), choices
        with self._blaming(None):
            self._opened = Opened(source, choices)
        self.sheets = self._opened.sheets
        """Delimited text has none."""

    def read(
        self,
        form: Form,
        choices: Choices | None = None,
        progress: Progress | None = None,
        *,
        is_last: bool = False,
    ) -> Table:
        """With `is_last`, the source is let go as early as can be, and cannot be read again."""
        progress = progress or Progress()
        with self._blaming(None):
            choices = _checked(choices or self._choices)
            sheet, *tied = self._sheets_for(form, choices)
            if tied:
                raise sheet_question(self._opened, [str(each) for each in (sheet, *tied)], form)
        with self._blaming(sheet):
            grid = self._grid(sheet, form, choices, progress.part(0, 0.5))
            if is_last:
                self._opened.forget_text()
            layout = Layout(grid, form, choices, progress)
            del grid
            layout.map_columns()
            self._read_columns(layout, progress.part(0.5, 1))
        notes = [*filter(None, [self._opened.decoded.note]), *layout.notes]
        if len(self.sheets) > 1 and choices.sheet is None and not form.sheet_names:
            notes.append(f"No other of the workbook's {len(self.sheets)} sheets was read.")
        labels = {field.key: field.label for field in form.fields}
        report = Report(
            self.name, sheet, len(layout.body), {}, tuple(layout.skipped), tuple(notes), labels
        )
        # A column that is headed like a field's key, and is not that field, needs another key.
        others = {
            layout.headers[at] + " (2)" * (layout.headers[at] in labels): at for at in layout.others
        }
        places = {f.key: layout.places[f.key] for f in form.fields if f.key in layout.places}
        return Table(layout.columns, places | others, tuple(others), report)

    def preview(self, form: Form, choices: Choices | None = None) -> Preview:
        problem: InputError | None = None
        with self._blaming(None):
            choices = _checked(choices or self._choices)
            sheet, *tied = self._sheets_for(form, choices)
        with self._blaming(sheet):
            grid = self._grid(sheet, form, choices, Progress(), _PREVIEW_LINES)
            layout = Layout(grid.take(slice(_PREVIEW_LINES)), form, choices)
        try:
            layout.map_columns()
            self._read_columns(layout, Progress())
        except InputError as error:
            # A cell further down may yet settle a question.
            if not (isinstance(error, Question) and len(grid) >= _PREVIEW_LINES):
                problem = error
            for at, kind in layout.columns.kinds.items():
                with suppress(InputError):
                    layout.columns.read(at, kind)
        if isinstance(problem, Question) and len(self.sheets) > 1:
            problem = problem.within(f'sheet "{sheet}"')
        if tied:
            problem = sheet_question(self._opened, [str(each) for each in (sheet, *tied)], form)
        formats, shown = layout.columns.formats, layout.body.take(slice(_PREVIEW_ROWS))
        reasons, top = dict(layout.skipped), grid.take(slice(_LINES_SHOWN))
        lines = zip(top.rows.tolist(), top.cells.tolist(), strict=True)
        return Preview(
            self.sheets,
            sheet,
            layout.header_row,
            tuple(layout.headers),
            tuple(map(tuple, shown.cells.tolist())),
            {key: layout.headers[at] for key, at in layout.places.items()},
            {key: formats[at] for key, at in layout.places.items() if at in formats},
            self._opened.decoded.encoding or None,
            grid.delimiter,
            problem,
            tuple(Line(number, cells, reasons.get(number, "")) for number, cells in lines),
            len(grid) <= _LINES_SHOWN,
        )

    def layout(self, form: Form) -> Layout:
        """The header and rows with no cell read, for a format that has its own rules for cells."""
        with self._blaming(None):
            sheet = self._sheets_for(form, self._choices)[0]
            return Layout(self._grid(sheet, form, self._choices, Progress()), form, self._choices)

    def _sheets_for(self, form: Form, choices: Choices) -> list[str | None]:
        if not self.sheets:
            return [None]
        if choices.sheet is not None:
            return [chosen_sheet(self.sheets, choices.sheet)]
        return list(fitting_sheets(self._opened, form, choices))

    def _grid(
        self,
        sheet: str | None,
        form: Form,
        choices: Choices,
        progress: Progress,
        most_rows: int | None = None,
    ) -> Grid:
        if sheet is not None:
            return self._opened.sheet(sheet, progress)
        return self._opened.text(choices.delimiter, likeness_to(form, choices), progress, most_rows)

    def _read_columns(self, layout: Layout, progress: Progress) -> None:
        """Faults come before questions, so that nobody answers for a file that will be refused."""
        kinds, faults = layout.columns.kinds, layout.faults()
        if doubt := self._opened.decoded.doubt:
            names = (
                layout.names
                if faults
                else [layout.names[at] for at in layout.others if at in kinds]
            )
            cells = (cell for at in kinds for cell in set(layout.body.cells[:, at]))
            if not (all(map(str.isascii, names)) and all(map(str.isascii, cells))):
                raise doubt
        if faults:
            raise InputError(capped(faults))
        questions = []
        for done, (at, kind) in enumerate(kinds.items()):
            progress.report(done / len(kinds))
            if kind is Kind.RAW and at not in layout.places.values():
                continue  # until the caller asks for it
            try:
                layout.columns.read(at, kind)
            except Question as question:
                questions.append(question)
            except InputError as error:
                faults += error.faults
            if len(faults) > MOST_FAULTS:
                break
        if faults:
            raise InputError(faults)
        if questions:
            raise questions[0]

    @contextmanager
    def _blaming(self, sheet: str | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            if sheet is None or len(self.sheets) == 1:
                raise error.in_file(self.name) from None
            if isinstance(error, Question):
                raise error.within(f'sheet "{sheet}"').in_file(self.name) from None
            place = f'sheet "{sheet}"'
            faults = [
                Fault(f"{place}, {f.place}" if f.place else place, f.cause) for f in error.faults
            ]
            raise InputError(faults, self.name) from None


def _checked(choices: Choices) -> Choices:
    if choices.decimal not in (None, ".", ","):
        raise InputError(f"the decimal mark must be a point or a comma, not {choices.decimal!r}")
    if choices.date_order not in (None, *DATE_ORDERS):
        raise InputError(f"the date order must be dmy, mdy or ymd, not {choices.date_order!r}")
    unit = choices.duration_unit
    if unit and not unit_named(unit):
        raise InputError(f"the unit must be seconds, minutes, hours or days, not {quoted(unit)}")
    return replace(choices, duration_unit=unit_named(unit or ""))
