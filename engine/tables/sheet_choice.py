"""Which sheet of a workbook holds the table."""

from collections.abc import Sequence

from engine.errors import InputError
from engine.tables.faults import quoted
from engine.tables.form import Choices, Form, Question
from engine.tables.layout import Layout
from engine.tables.mapping import matched, plain
from engine.tables.source import Opened

_ROWS_TO_JUDGE = 100


def chosen_sheet(sheets: Sequence[str], wish: str) -> str:
    """By name, or else by number."""
    if wish in sheets:
        return wish
    alike = [name for name in sheets if name.strip().casefold() == wish.strip().casefold()]
    alike += [name for number, name in enumerate(sheets, start=1) if str(number) == wish]
    if not alike:
        raise InputError(f"has no sheet {quoted(wish)}; it has {', '.join(map(quoted, sheets))}")
    return alike[0]


def fitting_sheets(opened: Opened, form: Form, choices: Choices) -> list[str]:
    """The sheet that fits the form best, or all of those that fit it equally."""
    if len(opened.sheets) == 1:
        return list(opened.sheets)
    usual = {plain(name) for name in (form.name, *form.sheet_names)}
    required = {field.key for field in form.fields if field.required}

    def fit(name: str) -> tuple[int, ...]:
        try:
            grid = opened.sheet(name).take(slice(_ROWS_TO_JUDGE))
        except InputError:
            # If no other sheet fits, this one is chosen, so that its fault is told.
            return len(required), -1
        try:
            layout = Layout(grid, form, choices)
            layout.map_columns()
        except InputError:
            return (-1,)
        found = len(required & layout.places.keys())
        is_table = bool(len(layout.body) and (layout.places or layout.others))
        # Where required columns show two sheets to be of this form, more columns prove nothing.
        extras = 0 if required and found == len(required) else len(layout.places)
        if form.others is not None:
            extras += bool(layout.others)
        # A page of notes has a column too, which may have been taken for want of any other.
        named = min(len(matched(layout.headers, form.fields)), max(len(required), 1))
        return found, named, plain(name) in usual, is_table, name not in opened.hidden, extras

    fits = {name: fit(name) for name in opened.sheets}
    best = max(fits.values())
    tied = [name for name in fits if fits[name] == best]
    return tied if best[0] == len(required) else tied[:1]


def sheet_question(opened: Opened, tied: Sequence[str], form: Form) -> Question:
    options = [(name, f"{len(opened.sheet(name)):,} rows") for name in tied]
    return Question(f"has several sheets that could hold the {form.name}", "sheet", options)
