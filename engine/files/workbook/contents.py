"""Finds which sheet of a workbook, or which file of a folder, holds which table."""

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from engine.errors import InputError
from engine.files.workbook.columns import Sheet
from engine.files.workbook.draft import Draft
from engine.files.workbook.forms import form_of, sheet_names
from engine.files.workbook.names import bare
from engine.files.workbook.page import open_book
from engine.files.workbook.sheets import READ_ME, ROUTES, SHEETS
from engine.tables.form import Choices, Pasted, Source

if TYPE_CHECKING:
    from engine.tables.reader import Book

_SUFFIXES = {".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods"}


class Part(NamedTuple):
    book: "Book"
    sheet: str | None
    title: str


def contents(source: Source, choices: Choices, draft: Draft) -> dict[str, Part]:
    """By the name that the table has in an exported workbook."""
    _check_choices(choices)
    if not isinstance(source, Pasted) and Path(source).is_dir():
        kind, files = "file", {path.name: path for path in _files(Path(source))}
        names = {name: p.stem if p.suffix.lower() in _SUFFIXES else "" for name, p in files.items()}
        chosen = _chosen(names)
        parts = {
            table: Part(open_book(files[name], choices), None, f'file "{name}"')
            for table, name in chosen.items()
        }
    else:
        kind, book = "sheet", open_book(source, choices)
        names = {name: name for name in book.sheets}
        chosen = _chosen(names)
        parts = {table: Part(book, name, f'sheet "{name}"') for table, name in chosen.items()}
    if ROUTES.name not in parts:
        has = f"; it has {', '.join(names)}" if any(names) else ""
        raise InputError(f'has no {kind} named "{ROUTES.name}", which a fab needs{has}')
    for name, stem in names.items():
        if name not in chosen.values() and _singular(stem) != _singular(READ_ME):
            draft.note(f"{kind.title()}s not used", f'"{name}"')
    return parts


def _files(folder: Path) -> list[Path]:
    try:
        return sorted(p for p in folder.iterdir() if p.is_file() and p.name[0] not in ".~")
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror}") from None


def _check_choices(choices: Choices) -> None:
    if choices.sheet is not None:
        raise InputError("all sheets of a workbook are read, so none can be chosen")
    known = {f"{s.name.lower()}.{field.key}" for s in SHEETS for field in form_of(s).fields}
    for key in choices.columns:
        if key.lower() not in known:
            raise InputError(f'"{key}" is not a sheet and a field, such as stations.machines')


def _chosen(names: dict[str, str]) -> dict[str, str]:
    found = {sheet.name: _best(sheet, names) for sheet in SHEETS}
    return {table: name for table, name in found.items() if name is not None}


def _best(sheet: Sheet, names: dict[str, str]) -> str | None:
    for usual in sheet_names(sheet):
        alike = [name for name, stem in names.items() if _singular(stem) == _singular(usual)]
        if len(alike) > 1:
            raise InputError(f'both "{alike[0]}" and "{alike[1]}" could be {sheet.name}; keep one')
        if alike:
            return alike[0]
    return None


def _singular(name: str) -> str:
    """ "2 - Routes" and "route list" are the same sheet."""
    word = bare(name).lstrip("0123456789")
    return word.removesuffix("list").removesuffix("table").removesuffix("data").removesuffix("s")
