"""New, Open and Save, and the question before work is lost."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QFileDialog, QWidget

from engine.errors import InputError
from engine.files.open import open_project
from engine.files.project import Project
from engine.files.project_file import save_project
from engine.files.study_file import write_study
from engine.study import Study
from planner_gui import edits
from planner_gui.document import prepared
from planner_gui.importing import import_model, import_workbook
from planner_gui.jobs import explain
from planner_gui.widgets.dialogs import Button, ask, complain
from planner_gui.widgets.table_source import WORKBOOKS, choose_file
from planner_gui.workspace import Workspace

_PROJECT, _STUDY, _WORKBOOK = ".fabplan", ".toml", ".xlsx"
_KINDS = {
    _PROJECT: "Fabplan projects (*.fabplan)",
    _STUDY: "Studies (*.toml)",
    _WORKBOOK: "Excel workbooks (*.xlsx)",
}
_ANY_WORKBOOK = " ".join(f"*{suffix}" for suffix in WORKBOOKS)


class FileActions(QObject):
    """Each action says whether it went through."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._jobs, self._window = workspace.document, workspace.jobs, window
        self._workspace = workspace

    def new(self) -> bool:
        if agreed := self.may_discard():
            self._document.load(Project(Study.from_dict(edits.new_study())))
        return agreed

    def choose_and_open(self) -> bool:
        kinds = f"Projects, studies and workbooks (*.fabplan *.toml {_ANY_WORKBOOK});;All files (*)"
        folder = str(self._document.source.parent) if self._document.source else ""
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", folder, kinds)
        return bool(name) and self.open(name)

    def open(self, name: str) -> bool:
        """Open a file or an example. One that cannot be read leaves the open project as it is."""
        # Asking comes first: the answer may be to save to the very file that is being opened.
        if not self.may_discard():
            return False
        if name.lower().endswith(WORKBOOKS):
            return import_workbook(self._window, self._workspace, name)
        try:
            project = self._jobs.wait_for(lambda: prepared(open_project(name)))
        except Exception as error:
            complain(self._window, "The file could not be opened.", explain(error))
            return False
        self._document.load(project, Path(name).absolute() if Path(name).is_file() else None)
        return True

    def import_smt2020(self) -> bool:
        folder = QFileDialog.getExistingDirectory(self._window, "The folder of an SMT2020 model")
        if not folder or not self.may_discard():
            return False
        return import_model(self._window, self._workspace, folder)

    def import_workbook(self) -> bool:
        kinds = f"Workbooks ({_ANY_WORKBOOK});;All files (*)"
        name = choose_file(self._window, "Fab from a workbook", self._document.source, kinds)
        if not name or not self.may_discard():
            return False
        return import_workbook(self._window, self._workspace, name)

    def save(self) -> bool:
        source = self._document.source
        # A study file is never overwritten unasked: it may hold its author's comments.
        if source is None or source.suffix.lower() != _PROJECT:
            return self.save_as()
        return self._is_sound() and self._write_project(source)

    def save_as(self) -> bool:
        path = self._ask_path("Save project", _PROJECT) if self._is_sound() else None
        return path is not None and self._write_project(path)

    def export_study(self) -> bool:
        return self._export("study", _STUDY, write_study)

    def export_workbook(self) -> bool:
        from engine.files.workbook import write_workbook

        return self._export("workbook", _WORKBOOK, write_workbook)

    def may_discard(self) -> bool:
        if not self._document.modified:
            return True
        answer = ask(
            self._window,
            f'Save the changes to "{self._document.study.name}"?\n\nOtherwise they will be lost.',
            Button.Save | Button.Discard | Button.Cancel,
        )
        return self.save() if answer == Button.Save else answer == Button.Discard

    def _export(self, noun: str, suffix: str, write: Callable[[Study, Path], object]) -> bool:
        path = self._ask_path(f"Export {noun}", suffix) if self._is_sound() else None
        if path is None:
            return False
        study = self._document.study
        try:
            self._jobs.wait_for(lambda: write(study, path))
        except Exception as error:
            complain(self._window, f"The {noun} could not be written.", explain(error))
            return False
        return True

    def _write_project(self, path: Path) -> bool:
        def write(project: Project) -> None:
            self._jobs.wait_for(lambda: save_project(project, path))

        try:
            self._document.save_with(write, path)
        except Exception as error:
            complain(
                self._window, "The project could not be saved. It is still open.", explain(error)
            )
            return False
        return True

    def _is_sound(self) -> bool:
        if faults := self._document.faults:
            complain(
                self._window, "Mend or undo these errors before saving.", str(InputError(faults))
            )
        return not faults

    def _ask_path(self, title: str, suffix: str) -> Path | None:
        suggested = (self._document.source or Path("plan")).with_suffix(suffix)
        name, _ = QFileDialog.getSaveFileName(self._window, title, str(suggested), _KINDS[suffix])
        if not name:
            return None
        if name.lower().endswith(suffix):
            return Path(name)
        # The dialog asked about the name as it was typed, not about this one.
        path = Path(name + suffix)
        question = f"{path.name} already exists. Replace it?"
        if path.exists() and ask(self._window, question, Button.Yes | Button.No) != Button.Yes:
            return None
        return path
