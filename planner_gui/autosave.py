"""Keeps a copy of unsaved work a few seconds behind the planner, and brings one back."""

from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal

from engine.errors import InputError
from engine.files.project import Project
from planner_gui.disk_watch import DiskWatch
from planner_gui.document import prepared
from planner_gui.edits import Tables
from planner_gui.recovery import Note, Slot
from planner_gui.workspace import Workspace

LANE = "autosave"
_DELAY_MILLISECONDS = 2000


class Autosave(QObject):
    failed = Signal(str)
    """Once, until a copy has been written again."""

    def __init__(self, workspace: Workspace, watch: DiskWatch) -> None:
        super().__init__(workspace)
        self._document, self._jobs, self._watch = workspace.document, workspace.jobs, watch
        self._slot: Slot | None = None
        self._failure = ""
        self.timer = QTimer(self, singleShot=True, interval=_DELAY_MILLISECONDS)
        self.timer.timeout.connect(self._write)
        document = self._document
        for signal in (document.changed, document.front_changed, document.findings_changed):
            signal.connect(self.soon)
        document.saved.connect(self._write)
        self._jobs.changed.connect(self._follow_job)

    def start(self) -> None:
        self._slot = Slot()
        self.soon()

    def stop(self) -> None:
        """The work has been saved, or given up."""
        self._jobs.finish(LANE)
        self.timer.stop()
        if slot := self._slot:
            slot.clear()
            slot.release()
        self._slot = None

    def soon(self) -> None:
        # Not restarted by each edit, or a planner who never pauses would never be saved.
        if self._slot and not self.timer.isActive():
            self.timer.start()

    def recover(self, slot: Slot) -> Project:
        """Its slot becomes this window's, so that there is a copy at every moment."""
        if not slot.claim() or not slot.project_file.exists():
            slot.release()
            raise InputError("Another Fabplan window has already taken it.")
        try:
            note, project = self._jobs.wait_for(lambda: (slot.note(), prepared(slot.project())))
        except Exception:
            slot.release()
            raise
        self.stop()
        self._slot, source = slot, Path(note.source) if note.source else None
        self._document.load(project, source)
        self._document.mark_unsaved()
        self._watch.follow(source, note.digest)
        if typed := note.faulty_tables:
            self._document.edit("recover edits", lambda tables: _overwrite(tables, typed))
        self._watch.check()
        return project

    def _write(self) -> None:
        document, slot = self._document, self._slot
        if slot is None:
            return
        if self._jobs.status(LANE):
            self.soon()
        elif not document.modified:
            slot.clear()
            slot.release()
        elif not slot.claim():
            self._fail(f"Nothing can be written in {slot.project_file.parent}")
        else:
            # No edit changes these in place, so another thread may read them.
            project, typed = document.project, document.tables if document.faults else None
            source = str(document.source or "")
            note = Note(project.study.name, datetime.now(), source, self._watch.digest, typed)
            self._jobs.start_at_once(LANE, lambda _: slot.write(project, note), self._written)

    def _written(self, _: None) -> None:
        self._failure = ""

    def _follow_job(self, lane: str) -> None:
        if lane == LANE and (failure := self._jobs.failure(LANE)):
            self._fail(failure)

    def _fail(self, failure: str) -> None:
        if not self._failure:
            self.failed.emit(f"Autosave is not working, so save often. {failure}")
        self._failure = failure


def _overwrite(tables: Tables, typed: Tables) -> None:
    tables.clear()
    tables.update(typed)
