"""Reads and writes whole files, and words whatever goes wrong as an `InputError`."""

import errno
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from engine.errors import InputError

FilePath = str | os.PathLike[str]

MOST_BYTES = 256 * 2**20


def read_bytes(path: FilePath) -> bytes:
    with _blaming(path, "cannot be read"):
        if Path(path).is_dir():
            raise InputError("is a folder, not a file")
        try:
            with Path(path).open("rb") as file:
                content = file.read(MOST_BYTES + 1)
        except FileNotFoundError:
            raise InputError("there is no such file") from None
        if len(content) > MOST_BYTES:
            raise InputError(f"is larger than the limit of {MOST_BYTES // 2**20} MB")
        if not content:
            raise InputError("the file is empty")
        return content


def write_bytes(content: bytes, path: FilePath) -> None:
    """Replace a file in one step, so that a failure at any moment leaves the old one whole."""
    with _draft_for(path) as (draft, target):
        if target.exists():
            shutil.copymode(target, draft)
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
        _sync_folder(target.parent)


def check_writable(path: FilePath) -> None:
    """Fail now if `write_bytes` would: for use before long work. Leaves nothing behind."""
    with _draft_for(path):
        pass


@contextmanager
def _draft_for(path: FilePath) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, and the target, with links followed so that they survive."""
    with _blaming(path, "cannot be written"):
        target = Path(os.path.realpath(path))
        if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
            raise InputError("is a folder; give the name of a file")
        if not target.parent.is_dir():
            raise InputError(f"cannot be written: there is no folder {Path(path).parent}")
        if target.exists() and not target.is_file():
            raise InputError("cannot be written: it is not an ordinary file")
        # Renaming over a read-only file would succeed, against its owner's wish.
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError("cannot be written: the file is read-only")
        draft = target.with_name(f".fabplan-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut, on the systems that let a folder be opened."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)


@contextmanager
def _blaming(path: FilePath, failure: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(path) from None
    except OSError as error:
        cause = "the disk is full" if error.errno == errno.ENOSPC else error.strerror or str(error)
        raise InputError(f"{failure}: {cause[:1].lower()}{cause[1:]}", path) from None
    except ValueError:
        raise InputError(f"{failure}: this is not a possible file name", path) from None
