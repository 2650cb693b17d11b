"""Bringing in other programs' files: an SMT2020 model, a workbook, or one table."""

from functools import partial
from typing import NamedTuple

from PySide6.QtWidgets import QPushButton, QWidget

from engine.errors import InputError
from engine.files.project import Project
from engine.files.smt2020 import import_smt2020
from engine.files.snapshot_file import import_snapshot
from engine.files.snapshot_form import SNAPSHOT_FORM
from engine.progress import Progress
from engine.study import Study
from engine.tables.form import Choices, Question, Source
from engine.tables.report import Report
from planner_gui.applying import apply_to_fab
from planner_gui.document import prepared, prepared_draft
from planner_gui.drafts import Draft
from planner_gui.table_import import import_table
from planner_gui.widgets.basics import button, tip
from planner_gui.widgets.dialogs import NotesDialog, complain
from planner_gui.widgets.question import answered
from planner_gui.widgets.waiting import await_job, await_stoppable
from planner_gui.wording import counted
from planner_gui.workspace import Workspace

_BY_NAME = "One row for each {}. Known names are updated, new ones added, and the others kept."
_BY_PERIOD = "Periods may run across the columns, or down the rows."
_ABOUT = {
    "stations": _BY_NAME.format("station"),
    "routes": "One row for each step. A route in the table replaces that product's.",
    "products": _BY_NAME.format("product"),
    "demand": f"The lots of each product that are wanted in each period. {_BY_PERIOD}",
    "plans": f"The lots of each product to start in each period. {_BY_PERIOD}",
    "wip": "One row for each lot in the fab, with the step it waits for. They replace today's WIP.",
}


class _Lots(NamedTuple):
    draft: Draft
    report: Report


def import_model(parent: QWidget, workspace: Workspace, folder: str) -> bool:
    """One that cannot be read leaves the open project as it is."""

    def work() -> tuple[Project, tuple[str, ...]]:
        imported = import_smt2020(folder)
        return prepared(Project(imported.study)), imported.notes

    failed = "The model could not be imported."
    if not (done := await_job(parent, workspace.jobs, "Importing the model", failed, work)):
        return False
    project, notes = done
    workspace.document.load(project)
    lead = f"{_contents(project.study)}. This is what was not modelled, or only approximately:"
    NotesDialog(parent, "Imported", lead, notes).run()
    return True


def import_workbook(parent: QWidget, workspace: Workspace, name: str) -> bool:
    """Builds a new project. One that cannot be read leaves the open project as it is."""

    def work(choices: Choices, progress: Progress) -> tuple[Project, list[str]] | Question:
        from engine.files.workbook import read_workbook

        try:
            imported = read_workbook(name, choices, progress)
        except Question as question:
            return question
        read = [" ".join(report.sentences()) for report in imported.reports]
        return prepared(Project(imported.study)), [*imported.notes, *read]

    doing, failed = "Reading the workbook", "No fab could be built from this. Nothing has changed."
    choices: Choices | None = Choices()
    while choices:
        done = await_stoppable(parent, workspace.jobs, doing, failed, partial(work, choices))
        if done is None:
            break
        if isinstance(done, Question):
            choices = answered(parent, "Fab from a workbook", done, choices)
            continue
        workspace.document.load(done[0])
        lead = f"{_contents(done[0].study)}. This is what was assumed, read and skipped:"
        NotesDialog(parent, "Imported", lead, done[1]).run()
        return True
    return False


def import_rows(parent: QWidget, workspace: Workspace, kind: str) -> bool:
    """Merges a table of stations, routes, products, demand or plans into the study."""
    from engine.files import workbook

    if not _is_sound(parent, workspace):
        return False
    document, title = workspace.document, f"import {kind}"
    study = document.study

    def read(source: Source, choices: Choices) -> workbook.Loaded:
        return workbook.import_table(kind, source, study, choices)

    loaded = import_table(parent, workspace, title, workbook.FORMS[kind], read, about=_ABOUT[kind])
    if loaded is None or not apply_to_fab(parent, workspace, title, loaded.study):
        return False
    changed = [at for at, plan in enumerate(loaded.study.plans) if plan not in study.plans]
    if changed and kind == "plans":
        document.choose_plan(changed[0])
    return True


def import_button(
    parent: QWidget, workspace: Workspace, kind: str, text: str = "Import…"
) -> QPushButton:
    made = button(text, lambda: import_rows(parent, workspace, kind))
    made.setAccessibleName(f"Import {kind}")
    made.setToolTip(tip(f"Reads {kind} from a file, or from cells copied in a spreadsheet."))
    return made


def load_snapshot(parent: QWidget, workspace: Workspace) -> bool:
    """Asks for a table, whose lots replace today's WIP in one undo step."""
    if not _is_sound(parent, workspace):
        return False
    study, title = workspace.document.study, "load today's WIP"

    def read(source: Source, choices: Choices, progress: Progress | None = None) -> _Lots:
        imported = import_snapshot(source, study, choices, progress)
        return _Lots(prepared_draft(imported.study), imported.report)

    if lots := import_table(parent, workspace, title, SNAPSHOT_FORM, read, about=_ABOUT["wip"]):
        workspace.document.adopt(title, lots.draft)
    return lots is not None


def _is_sound(parent: QWidget, workspace: Workspace) -> bool:
    if faults := workspace.document.faults:
        complain(parent, "Mend or undo these errors first.", str(InputError(faults)))
    return not faults


def _contents(study: Study) -> str:
    lots = counted(len(study.snapshot.lots) if study.snapshot else 0, "lot")
    return (
        f'"{study.name}" has {counted(len(study.stations), "station")},'
        f" {counted(len(study.products), 'product')}, {lots} in the fab"
        f" and {counted(len(study.plans), 'plan')}"
    )
