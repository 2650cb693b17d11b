"""Reads and writes whole files, and words whatever goes wrong as an `InputError`."""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from engine.draft_file import DraftFile, remove_abandoned
from engine.errors import InputError

FilePath = str | os.PathLike[str]

MOST_BYTES = 256 * 2**20

_WRITING = "cannot be written"
_FULL = {errno.ENOSPC: "the disk is full", errno.EDQUOT: "your share of the disk is full"}


def read_bytes(path: FilePath) -> bytes:
    with _blaming(path, "cannot be read"):
        if Path(path).is_dir():
            raise InputError("is a folder, not a file")
        try:
            with Path(path).open("rb") as file:
                # A pipe has no size until it has been read.
                size = os.fstat(file.fileno()).st_size
                content = b"" if size > MOST_BYTES else file.read(size or MOST_BYTES + 1)
        except FileNotFoundError:
            raise InputError("there is no such file") from None
        if max(size, len(content)) > MOST_BYTES:
            raise InputError(f"is larger than {size_limit(MOST_BYTES)}")
        if not content:
            raise InputError("the file is empty")
        return content


def size_limit(most_bytes: int) -> str:
    return f"the limit of {most_bytes // 2**20} MB"


def write_bytes(content: bytes, path: FilePath) -> None:
    """Replace a file in one step, so that a failure at any moment leaves the old one whole."""
    write_together([(path, content)])


def write_together(files: Iterable[tuple[FilePath, bytes]]) -> None:
    """All are on the disk before any is replaced, so that a full disk leaves no mixed set."""
    with ExitStack() as stack:
        drafts = []
        for path, content in files:
            with _blaming(path, _WRITING):
                target = _target(path)
                remove_abandoned(target.parent)  # first, since they may be what fills the disk
                drafts.append((path, draft := stack.enter_context(DraftFile(target))))
                draft.write(content)
        for path, draft in drafts:
            with _blaming(path, _WRITING):
                draft.replace_target()


def check_writable(path: FilePath) -> None:
    """Fail now if `write_bytes` would: for use before long work. Leaves nothing behind."""
    with _blaming(path, _WRITING), DraftFile(_target(path)):
        pass


def make_folder(path: FilePath) -> None:
    with _blaming(path, _WRITING):
        Path(path).mkdir(exist_ok=True)


def _target(path: FilePath) -> Path:
    """Links are followed, so that they survive."""
    target = Path(os.path.realpath(path))
    if target.is_dir() or os.fspath(path).endswith(("/", os.sep)):
        raise InputError("is a folder; give the name of a file")
    if not target.parent.is_dir():
        raise InputError(f"{_WRITING}: there is no folder {Path(path).parent}")
    if target.exists():
        if not target.is_file():
            raise InputError(f"{_WRITING}: it is not an ordinary file")
        # Renaming over a read-only file would succeed, against its owner's wish.
        if not os.access(target, os.W_OK):
            raise InputError(f"{_WRITING}: the file is read-only")
        target.open("r+b").close()  # Windows refuses this while Excel has the file
    return target


@contextmanager
def _blaming(path: FilePath, failure: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise error.in_file(path) from None
    except OSError as error:
        cause = _FULL.get(error.errno or 0) or error.strerror or str(error)
        if failure == _WRITING and error.errno in (errno.EACCES, errno.EPERM, errno.EROFS):
            cause = _why_refused(path)
        raise InputError(f"{failure}: {cause[:1].lower()}{cause[1:]}", path) from None
    except ValueError:
        raise InputError(f"{failure}: this is not a possible file name", path) from None


def _why_refused(path: FilePath) -> str:
    """The system says only "permission denied", whichever of two everyday things is wrong."""
    folder = Path(os.path.realpath(path)).parent
    if os.access(folder, os.W_OK | os.X_OK) and os.path.lexists(path):
        return "it may be open in Excel or another program. Close it there, and try again"
    return f"the folder {folder} is read-only; choose another"
