"""Builds a study from a workbook, or merges one table into a study."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from engine.errors import Fault, InputError
from engine.files.workbook import sheets
from engine.files.workbook.columns import Sheet
from engine.files.workbook.contents import Part, contents
from engine.files.workbook.defaults import complete_horizon, complete_products
from engine.files.workbook.draft import Draft
from engine.files.workbook.forms import FORMS, TABLES, form_of
from engine.files.workbook.other_keys import merge_other_keys
from engine.files.workbook.page import Page, open_book
from engine.files.workbook.quantities import merge_demand, merge_figures, merge_plans
from engine.files.workbook.records import add_listed, merge_named
from engine.files.workbook.routes import merge_routes
from engine.files.workbook.settings import merge_settings
from engine.progress import Progress
from engine.study import Study
from engine.study.fields import suggestion
from engine.tables.form import NO_CHOICES, Choices, Pasted, Question, Source, source_name

if TYPE_CHECKING:
    from engine.tables.report import Report

# A sheet is read after those whose names it uses.
_FIRST = (
    *(sheets.SETTINGS, sheets.SHIFTS, sheets.HOLIDAYS, sheets.PRODUCTS, sheets.STATIONS),
    *(sheets.ROUTES, sheets.COMPONENTS),
)
_ORDER = (*_FIRST, *(sheet for sheet in sheets.SHEETS if sheet not in _FIRST))


@dataclass(frozen=True)
class Loaded:
    study: Study
    report: "Report"
    notes: tuple[str, ...]
    """What was assumed, and what was not used."""


@dataclass(frozen=True)
class Imported:
    study: Study
    reports: tuple["Report", ...]
    """One for each sheet that was read."""
    notes: tuple[str, ...]


def import_table(kind: str, source: Source, study: Study, choices: Choices = NO_CHOICES) -> Loaded:
    """Update by name, add what is new, and keep whatever the table does not speak of."""
    if kind not in TABLES:
        raise InputError(f'"{kind}" is not a kind of table{suggestion(kind, TABLES)}')
    draft = Draft(study.to_dict())
    with _blaming(source):
        page = Page(open_book(source, choices), FORMS[kind], choices)
        if not len(page.table):
            raise InputError("has no rows under its header")
        _merge(page, TABLES[kind], draft)
        complete_products(draft)
        return Loaded(draft.study(), page.table.report, draft.notes())


def read_workbook(
    source: Source, choices: Choices = NO_CHOICES, progress: Progress | None = None
) -> Imported:
    """A whole study from a workbook, or from a folder of files that are named for its sheets.

    A key of `choices.columns` starts with its sheet: "stations.machines".
    """
    draft, reports = Draft({"horizon": {}}), []
    with _blaming(source):
        parts = contents(source, choices, draft)
        for sheet in _ORDER:
            if progress:
                progress.check()
            if part := parts.get(sheet.name):
                with _blaming(source, part.title):
                    page = _page(part, sheet, choices)
                    if len(page.table):
                        _merge(page, sheet, draft, sheets.STATIONS.name not in parts)
                reports.append(page.table.report)
        if "name" not in draft.tables and not isinstance(source, Pasted):
            draft.tables["name"] = Path(source).resolve().stem.strip() or "Untitled"
        draft.check()
        complete_horizon(draft)
        complete_products(draft)
        return Imported(draft.study(), tuple(reports), draft.notes())


def _page(part: Part, sheet: Sheet, choices: Choices) -> Page:
    prefix = f"{sheet.name.lower()}."
    columns = {
        key[len(prefix) :]: header
        for key, header in choices.columns.items()
        if key.lower().startswith(prefix)
    }
    own = replace(choices, sheet=part.sheet, columns=columns)
    return Page(part.book, form_of(sheet), own, part.title)


def _merge(page: Page, sheet: Sheet, draft: Draft, adds_stations: bool = False) -> None:
    match sheet:
        case sheets.SETTINGS:
            merge_settings(page, draft)
        case sheets.STATIONS | sheets.PRODUCTS | sheets.COMPONENTS:
            merge_named(page, sheet, draft)
        case sheets.ROUTES:
            merge_routes(page, draft, adds_stations=adds_stations)
        case sheets.DEMAND:
            merge_demand(page, draft)
        case sheets.PLANS:
            merge_plans(page, draft)
        case sheets.PRODUCT_PERIODS | sheets.COMPONENT_PERIODS:
            merge_figures(page, sheet, draft)
        case sheets.OTHER_KEYS:
            merge_other_keys(page, draft)
        case _:
            add_listed(page, sheet, draft)
    page.note_unused(draft)


@contextmanager
def _blaming(source: Source, title: str = "") -> Iterator[None]:
    """Names the file and the sheet in a fault. A question stays one, so that it can be answered."""
    try:
        yield
    except Question as asked:
        raise asked.within(title or asked.part).in_file(source_name(source)) from None
    except InputError as error:
        faults = [_within(fault, title) for fault in error.faults]
        raise InputError(faults, source_name(source)) from None


def _within(fault: Fault, title: str) -> Fault:
    if not title or fault.place.startswith(('sheet "', 'file "')):
        return fault
    return replace(fault, place=f"{title}, {fault.place}" if fault.place else title)
