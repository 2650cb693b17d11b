"""New, Open and Save, and the question before work is lost."""

import os
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from engine.errors import InputError
from engine.files.open import is_example, open_project
from engine.files.project import Project
from engine.files.project_file import save_project
from engine.files.study_file import write_study
from engine.study import Study
from planner_gui import edits, habits
from planner_gui.autosave import Autosave
from planner_gui.disk_watch import DiskWatch, digest_of
from planner_gui.document import prepared
from planner_gui.importing import import_model, import_workbook
from planner_gui.jobs import explain
from planner_gui.recovery import Note, Slot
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


def blank_project() -> Project:
    return Project(Study.from_dict(edits.new_study()))


class FileActions(QObject):
    """Each action says whether it went through."""

    opened = Signal()
    """Another project has taken the window."""

    def __init__(self, workspace: Workspace, window: QWidget) -> None:
        super().__init__(window)
        self._document, self._jobs, self._window = workspace.document, workspace.jobs, window
        self._workspace = workspace
        self.watch = DiskWatch(self._document)
        self.autosave = Autosave(workspace, self.watch)

    def new(self) -> bool:
        if agreed := self.may_discard():
            self._document.load(blank_project())
        return self._announce(agreed)

    def choose_and_open(self) -> bool:
        kinds = f"Projects, studies and workbooks (*.fabplan *.toml {_ANY_WORKBOOK});;All files (*)"
        source = self._document.source
        folder = source.parent if source else habits.project_folder()
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(folder), kinds)
        return bool(name) and self.open(name)

    def open(self, name: str) -> bool:
        """Open a file, an example or the folder of an SMT2020 model.

        One that cannot be read leaves the open project as it is.
        """
        # Asking comes first: the answer may be to save to the very file that is being opened.
        if not self.may_discard():
            return False
        if os.path.isdir(name) and not is_example(name):  # noqa: PTH112
            return self._announce(import_model(self._window, self._workspace, name))
        if name.lower().endswith(WORKBOOKS):
            return self._announce(import_workbook(self._window, self._workspace, name))
        return self._announce(self._read(name))

    def reload(self) -> bool:
        question = "Reload the file? Your unsaved changes will be lost."
        if self._document.modified and not self._agrees(question):
            return False
        return self._read(str(self._document.source))

    def keep_mine(self) -> bool:
        self.watch.pass_over()
        self._document.mark_unsaved()
        return True

    def recover(self, slot: Slot) -> bool:
        if not self.may_discard():
            return False
        try:
            project = self.autosave.recover(slot)
        except Exception as error:
            complain(self._window, "The work could not be recovered.", explain(error))
            return False
        self._tell_lost(project)
        return self._announce(True)

    def discard(self, slot: Slot, note: Note) -> None:
        if self._agrees(f'Discard the unsaved work on "{note.name}" for good?') and slot.claim():
            slot.clear()
            slot.release()

    def import_smt2020(self) -> bool:
        title, start = "The folder of an SMT2020 model", str(habits.project_folder())
        folder = QFileDialog.getExistingDirectory(self._window, title, start)
        return bool(folder) and self.open(folder)

    def import_workbook(self) -> bool:
        kinds = f"Workbooks ({_ANY_WORKBOOK});;All files (*)"
        name = choose_file(self._window, "Fab from a workbook", self._document.source, kinds)
        if not name or not self.may_discard():
            return False
        return self._announce(import_workbook(self._window, self._workspace, name))

    def save(self) -> bool:
        source = self._document.source
        # A study file is never overwritten unasked: it may hold its author's comments.
        if source is None or source.suffix.lower() != _PROJECT:
            return self.save_as()
        if not self._is_sound():
            return False
        if self.watch.would_overwrite:
            return self._save_over_changes(source)
        return self._write_project(source)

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

    def _announce(self, is_open: bool) -> bool:
        if is_open:
            self.opened.emit()
        return is_open

    def _agrees(self, question: str) -> bool:
        return ask(self._window, question, Button.Yes | Button.No) == Button.Yes

    def _read(self, name: str) -> bool:
        path = None if is_example(name) else Path(name).absolute()
        try:
            # The digest comes first, so that a change during the reading is noticed.
            digest, project = self._jobs.wait_for(
                lambda: (digest_of(path), prepared(open_project(name)))
            )
        except Exception as error:
            complain(self._window, "The file could not be opened.", explain(error))
            if path and not os.path.lexists(path):
                habits.forget_recent(path)
            return False
        self._document.load(project, path)
        self.watch.follow(path, digest)
        self._tell_lost(project)
        return True

    def _tell_lost(self, project: Project) -> None:
        if project.lost:
            headline = "The study is whole, but not all that was computed from it could be read."
            complain(self._window, headline, "\n".join(project.lost))

    def _save_over_changes(self, path: Path) -> bool:
        text = (
            f"{path.name} has been changed outside this window.\n\nKeep mine replaces those changes"
            " with your version. Reload gives up yours. Save as keeps both."
        )
        box = QMessageBox(QMessageBox.Icon.Warning, "Fabplan", text, Button.Cancel, self._window)
        box.setTextFormat(Qt.TextFormat.PlainText)
        reload, mine, both = (
            box.addButton(answer, QMessageBox.ButtonRole.AcceptRole)
            for answer in ("&Reload", "&Keep mine", "&Save as…")
        )
        box.setDefaultButton(both)
        box.exec()
        box.deleteLater()
        if box.clickedButton() is mine:
            return self._write_project(path)
        if box.clickedButton() is reload:
            return self._read(str(path))
        return box.clickedButton() is both and self.save_as()

    def _export(self, noun: str, suffix: str, write: Callable[[Study, Path], object]) -> bool:
        path = self._ask_path(f"Export {noun}", suffix) if self._is_sound() else None
        if path is None:
            return False
        study = self._document.study
        try:
            self._write(lambda: write(study, path), path, path == self._document.source)
        except Exception as error:
            complain(self._window, f"The {noun} could not be written.", explain(error))
            return False
        return True

    def _write(self, write: Callable[[], object], path: Path, is_source: bool) -> None:
        """The window's own writing is no news."""
        with self.watch.paused():
            self._jobs.wait_for(write)
            if is_source:
                self.watch.follow(path, digest_of(path))

    def _write_project(self, path: Path) -> bool:
        def write(project: Project) -> None:
            self._write(lambda: save_project(project, path), path, True)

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
        suggested = (self._document.source or habits.project_folder() / "plan").with_suffix(suffix)
        name, _ = QFileDialog.getSaveFileName(self._window, title, str(suggested), _KINDS[suffix])
        if not name:
            return None
        if name.lower().endswith(suffix):
            return Path(name)
        # The dialog asked about the name as it was typed, not about this one.
        path = Path(name + suffix)
        if path.exists() and not self._agrees(f"{path.name} already exists. Replace it?"):
            return None
        return path
