"""Named members in a zip, held in memory: nothing is ever unpacked to disk."""

import io
import lzma
import zipfile
import zlib
from collections.abc import Mapping

from engine.disk import MOST_BYTES
from engine.errors import Fault, InputError

# zipfile has no one error for damage: it lets through whatever its parsing runs into.
_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)


def is_archive(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def pack(members: Mapping[str, bytes]) -> bytes:
    """Members carry a fixed date, so that the same content always gives the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            info = zipfile.ZipInfo(name)
            info.external_attr = 0o644 << 16
            archive.writestr(info, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


class Archive:
    def __init__(self, content: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            cause = f"is cut short or damaged: its {len(content):,} bytes hold no list of contents"
            raise InputError(cause) from None

    def __contains__(self, name: str) -> bool:
        return name in self._zip.namelist()

    def read(self, name: str) -> bytes:
        if name not in self:
            cause = "is missing, so the file is damaged"
        elif (size := self._zip.getinfo(name).file_size) > MOST_BYTES:
            cause = f"unpacks to more than the limit of {MOST_BYTES // 2**20} MB"
        else:
            try:
                with self._zip.open(name) as member:
                    # Asking for a size bounds the memory taken where the header understates it.
                    return member.read(size + 1)
            except _DAMAGE:
                cause = "is damaged, and cannot be unpacked"
        raise InputError([Fault(name, cause)])
