"""Notices when another program, or another planner, changes the open file."""

import hashlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer, Signal

from engine.disk import MOST_BYTES
from planner_gui.document import Document

# A program that saves may take several steps over it.
_SETTLING_MILLISECONDS = 200


def digest_of(path: Path | None) -> str:
    """Empty if there is no file to read. Times would miss too much, and cry wolf at a backup."""
    if path is None:
        return ""
    try:
        # What is too large to open, or has no end, is not worth the wait.
        if not path.is_file() or path.stat().st_size > MOST_BYTES:
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except (OSError, ValueError):
        return ""


class DiskWatch(QObject):
    noticed = Signal(bool)
    """Whether the file now differs from the one that was last read, written or passed over."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self._document = document
        self._path: Path | None = None
        self.digest = self._noticed = ""
        self._is_paused = False
        self._watcher = QFileSystemWatcher(self)
        settling = QTimer(self, singleShot=True, interval=_SETTLING_MILLISECONDS)
        settling.timeout.connect(self.check)
        self._watcher.fileChanged.connect(lambda _: settling.start())
        document.replaced.connect(self.let_go)

    @property
    def would_overwrite(self) -> bool:
        """Whether saving would lose somebody else's changes."""
        now = digest_of(self._path)
        return self._path == self._document.source and now not in ("", self.digest)

    @contextmanager
    def paused(self) -> Iterator[None]:
        self._is_paused = True
        try:
            yield
        finally:
            self._is_paused = False

    def follow(self, path: Path | None, digest: str) -> None:
        self._path, self.digest, self._noticed = path, digest, digest
        self._watch()
        self.noticed.emit(False)

    def let_go(self) -> None:
        self.follow(None, "")

    def pass_over(self) -> None:
        """The planner keeps their own version, and is not asked about this change again."""
        self.follow(self._path, self._noticed)

    def check(self) -> None:
        """Shared drives send no word of a change, so the window also asks when it is activated."""
        self._watch()
        if not self._is_paused and (now := digest_of(self._path)) != self._noticed:
            self._noticed = now
            self.noticed.emit(now != self.digest)

    def _watch(self) -> None:
        """Afresh, since a watch ends when its file is replaced."""
        if watched := self._watcher.files():
            self._watcher.removePaths(watched)
        if self._path and self._path.is_file():
            self._watcher.addPath(str(self._path))
