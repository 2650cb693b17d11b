"""Unsaved work on disk. Each window holds the lock of one slot; a slot that nobody holds is left
from a crash.

A slot has a project file with the last sound study and every result, and a note that says where the
work came from. While the study has faults, the note also holds it as it was typed.
"""

import contextlib
import json
import secrets
from dataclasses import dataclass
from datetime import date, datetime, time
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter
from PySide6.QtCore import QLockFile

from engine.disk import read_bytes, write_bytes
from engine.files.project import Project
from engine.files.project_file import load_project, save_project
from planner_gui.edits import Tables
from planner_gui.folders import data_folder

_MOMENTS: dict[str, Any] = {"$datetime": datetime, "$date": date, "$time": time}


@dataclass(frozen=True)
class Note:
    name: str
    written: datetime
    source: str = ""
    digest: str = ""
    """Of the source when it was last read or written."""
    faulty_tables: Tables | None = None


class Slot:
    def __init__(self, stem: Path | None = None) -> None:
        stem = stem or _folder() / secrets.token_hex(8)
        self.project_file, self._note = stem.with_suffix(".fabplan"), stem.with_suffix(".json")
        self._lock = QLockFile(str(stem.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # only the death of its process frees a lock, never its age

    def claim(self) -> bool:
        with contextlib.suppress(OSError):
            self._note.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def write(self, project: Project, note: Note) -> None:
        save_project(project, self.project_file)
        write_bytes(json.dumps(vars(note), default=_tagged).encode(), self._note)

    def project(self) -> Project:
        return load_project(self.project_file)

    def note(self) -> Note:
        """The project is worth having even if its note was never written."""
        try:
            stored = json.loads(read_bytes(self._note), object_hook=_untagged)
            return TypeAdapter(Note).validate_python(stored)
        except (ValueError, RecursionError):
            return Note("Unsaved work", datetime.fromtimestamp(self.project_file.stat().st_mtime))

    def clear(self) -> None:
        for file in (self.project_file, self._note):
            with contextlib.suppress(OSError):
                file.unlink()


def abandoned() -> list[tuple[Slot, Note]]:
    """The newest first. They are not claimed, so another window may yet take one."""
    found = []
    for file in _folder().glob("*.fabplan"):
        if (slot := Slot(file)).claim():
            with contextlib.suppress(OSError):  # its window has only just closed
                found.append((slot, slot.note()))
            slot.release()
    return sorted(found, key=lambda each: each[1].written, reverse=True)


def _folder() -> Path:
    return data_folder() / "recovery"


def _tagged(value: object) -> object:
    tag = next((tag for tag, kind in _MOMENTS.items() if isinstance(value, kind)), None)
    if tag:
        return {tag: str(value)}
    return value.tolist() if hasattr(value, "tolist") else str(value)


def _untagged(table: dict[str, Any]) -> object:
    if len(table) == 1 and (tag := next(iter(table))) in _MOMENTS and isinstance(table[tag], str):
        return _MOMENTS[tag].fromisoformat(table[tag])
    return table
