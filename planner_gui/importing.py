"""Bringing in other programs' files: a model of the SMT2020 testbed, and a WIP snapshot."""

from PySide6.QtWidgets import QFileDialog, QWidget

from engine.errors import InputError
from engine.files.project import Project
from engine.files.smt2020 import import_smt2020
from engine.files.snapshot_file import read_snapshot
from planner_gui.document import prepared, prepared_draft
from planner_gui.widgets.dialogs import NotesDialog, complain
from planner_gui.widgets.waiting import await_job
from planner_gui.wording import counted
from planner_gui.workspace import Workspace

_TABLES = "Tables (*.csv *.tsv *.txt);;All files (*)"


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
    study = project.study
    lots = counted(len(study.snapshot.lots) if study.snapshot else 0, "lot")
    lead = (
        f'"{study.name}" has {counted(len(study.stations), "station")},'
        f" {counted(len(study.products), 'product')}, {lots} in the fab and a level plan."
        " This is what was not modelled, or only approximately:"
    )
    NotesDialog(parent, "Imported", lead, notes).run()
    return True


def load_snapshot(parent: QWidget, workspace: Workspace) -> bool:
    """Asks for a file, whose lots replace today's WIP in one undo step."""
    document = workspace.document
    if document.faults:
        complain(parent, "Mend or undo these errors first.", str(InputError(document.faults)))
        return False
    folder = str(document.source.parent) if document.source else ""
    name, _ = QFileDialog.getOpenFileName(parent, "Load today's WIP", folder, _TABLES)
    if not name:
        return False
    study, failed = document.study, "The lots could not be loaded. Nothing has changed."
    draft = await_job(
        parent,
        workspace.jobs,
        "Reading the lots",
        failed,
        lambda: prepared_draft(read_snapshot(name, study)),
    )
    if draft:
        document.adopt("load today's WIP", draft)
    return draft is not None
