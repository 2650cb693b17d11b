"""The hidden file that a save fills, and then renames over its target.

A save that is killed leaves its draft behind. The writer's lock dies with it, and so tells the next
save in that folder that the draft can go. Where no lock can tell, on Windows or from another
computer, a draft goes by its age.
"""

import os
import platform
import re
import secrets
import shutil
import sys
import time
import zlib
from contextlib import suppress
from pathlib import Path
from typing import Self

_COMPUTER = f"{zlib.crc32(os.fsencode(platform.node())):08x}"
_NAME = re.compile(r"\.fabplan-([0-9a-f]{8})-[0-9a-f]{12}\.tmp")
_ABANDONED_SECONDS = 3600
# On Windows, a virus scanner or another window's read holds a file for a moment.
_PAUSES_SECONDS = (0.02, 0.1, 0.4)

if sys.platform == "win32":

    def _lock(descriptor: int, *, wait: bool) -> bool:
        return False

else:
    import fcntl

    def _lock(descriptor: int, *, wait: bool) -> bool:
        with suppress(OSError):  # it is held, or this kind of disk has no locks
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
            return True
        return False


class DraftFile:
    def __init__(self, target: Path) -> None:
        self._target = target

    def __enter__(self) -> Self:
        while True:
            name = f".fabplan-{_COMPUTER}-{secrets.token_hex(6)}.tmp"
            self._path = self._target.with_name(name)
            self._file = self._path.open("xb")
            self._is_locked = _lock(self._file.fileno(), wait=True)
            # Until it was locked, another save could take it for abandoned.
            if self._path.exists():
                return self
            self._file.close()

    def __exit__(self, *_: object) -> None:
        with suppress(OSError):  # on a full disk, closing fails as the writing did
            self._file.close()
        with suppress(OSError):
            self._path.unlink()

    def write(self, content: bytes) -> None:
        # There may be no old file, and some shared drives and memory sticks keep neither of these.
        with suppress(OSError):
            shutil.copymode(self._target, self._path)
            if sys.platform != "win32":
                os.chown(self._path, -1, self._target.stat().st_gid)
        self._file.write(content)
        self._file.flush()
        os.fsync(self._file.fileno())

    def replace_target(self) -> None:
        if not self._is_locked:
            self._file.close()  # Windows renames no open file
        for pause in (*_PAUSES_SECONDS, None):
            try:
                self._path.replace(self._target)
                break
            except PermissionError:
                if pause is None:
                    raise
                time.sleep(pause)
        _sync_folder(self._target.parent)


def remove_abandoned(folder: Path) -> None:
    for path in folder.glob(".fabplan-*.tmp"):
        if (named := _NAME.fullmatch(path.name)) and path.is_file():
            with suppress(OSError):
                if time.time() - path.stat().st_mtime > _ABANDONED_SECONDS:
                    path.unlink()
                elif named[1] == _COMPUTER:
                    with path.open("r+b") as file:
                        if _lock(file.fileno(), wait=False):
                            path.unlink()


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut, on the systems that let a folder be opened."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
