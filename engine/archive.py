"""Named members in a zip, held in memory: nothing is ever unpacked to disk."""

import io
import struct
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress

from engine.disk import size_limit
from engine.errors import Fault, InputError

MOST_MEMBERS = 10_000

# zipfile has no one error for damage: it lets through whatever its parsing runs into.
_DAMAGE = (
    zipfile.BadZipFile,
    struct.error,
    zlib.error,
    EOFError,
    OSError,
    OverflowError,
    RuntimeError,
    ValueError,
)
# zipfile would unpack the other methods whole, however little was asked for.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_MEMBER, _LISTED, _END = b"PK\x03\x04", b"PK\x01\x02", b"PK\x05\x06"
_MEMBER_HEADER = struct.Struct("<4s14s2I2H")


class CutShort(InputError):
    """The list of contents, which ends a zip, is missing or unreadable."""


def is_archive(content: bytes) -> bool:
    return content.startswith((_MEMBER, _END))


def pack(members: Mapping[str, bytes]) -> bytes:
    """Members carry a fixed date, so that the same content always gives the same bytes."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in members.items():
            info = zipfile.ZipInfo(name)
            info.external_attr = 0o644 << 16
            archive.writestr(info, content, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def relisted(content: bytes) -> bytes:
    """A zip with a new list of contents, made from the headers of the members that are whole."""
    entries, end = list[bytes](), 0
    with suppress(struct.error):
        while content.startswith(_MEMBER, end) and len(entries) < MOST_MEMBERS:
            _, facts, packed, size, named, extra = _MEMBER_HEADER.unpack_from(content, end)
            start = end + _MEMBER_HEADER.size
            if (following := start + named + extra + packed) > len(content):
                break
            fields = struct.pack(
                "<4sH14s2I5H2I", _LISTED, 20, facts, packed, size, named, *[0] * 5, end
            )
            entries.append(fields + content[start : start + named])
            end = following
    listing, count = b"".join(entries), len(entries)
    closing = struct.pack("<4s4H2IH", _END, 0, 0, count, count, len(listing), end, 0)
    return content[:end] + listing + closing


class Archive:
    def __init__(self, content: bytes) -> None:
        if content.count(_LISTED) > MOST_MEMBERS:
            raise InputError(f"holds more than the limit of {MOST_MEMBERS:,} packed files")
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except _DAMAGE:
            cause = f"is cut short or damaged: its {len(content):,} bytes hold no list of contents"
            raise CutShort(cause) from None
        self.sizes = {info.filename: info.file_size for info in self._zip.infolist()}
        """Unpacked, by name. A member that is larger than it says counts as damaged."""

    def __contains__(self, name: str) -> bool:
        return name in self.sizes

    def read(self, name: str, most_bytes: int) -> bytes:
        if name not in self:
            cause = "is missing, so the file is damaged"
        elif self.sizes[name] > most_bytes:
            cause = f"unpacks to more than {size_limit(most_bytes)}"
        elif self._zip.getinfo(name).compress_type not in _METHODS:
            cause = "is damaged, or is packed by another method than Deflate"
        else:
            try:
                with self._zip.open(name) as member:
                    # Asking for a size bounds the memory taken where the header understates it.
                    return member.read(self.sizes[name] + 1)
            except _DAMAGE:
                cause = "is damaged, and cannot be unpacked"
        raise InputError([Fault(name, cause)])
