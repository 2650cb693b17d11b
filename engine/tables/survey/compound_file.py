"""The streams of a compound file, which is what holds an xls workbook (Microsoft's MS-CFB)."""

import struct

import numpy as np

from engine.errors import InputError
from engine.tables.survey.sheet import DAMAGED

_HEADER = struct.Struct("<30xH16xI4x2I4xI4x436s")
_ENTRY = struct.Struct("<64sHB49xII4x")
_LAST_SECTOR, _STREAM, _SMALL_SECTOR = 0xFFFFFFFA, 2, 64


def streams(content: bytes, names: tuple[str, ...]) -> list[bytes]:
    """Those with any of these names, in small letters. Raises `struct.error` if it is cut short."""
    power, directory, small, small_links, more, first = _HEADER.unpack_from(content)
    if power not in (9, 12):
        raise InputError(DAMAGED)
    size = 2**power
    body = memoryview(content)[size:]
    sectors, tables = -(-len(body) // size), _numbers(first)
    while more < sectors and len(tables) < sectors:
        *others, more = _numbers(body[more * size : (more + 1) * size]) or [sectors]
        tables += others or [sectors]
    used = [at for at in tables if at < sectors][: sectors * 4 // size + 1]
    links = _numbers(b"".join(body[at * size : (at + 1) * size] for at in used))
    listing = _chain(body, size, links, directory)
    entries = list(_ENTRY.iter_unpack(listing[: len(listing) // _ENTRY.size * _ENTRY.size]))
    found: list[bytes] = []
    for name, length, kind, start, count in entries:
        if kind == _STREAM and name[: length - 2].decode("utf-16-le", "replace").lower() in names:
            if len(found) == 2 * len(names):
                raise InputError(DAMAGED)
            if count >= small:
                found.append(_chain(body, size, links, start)[:count])
            else:
                held = memoryview(_chain(body, size, links, entries[0][3]))
                its_links = _numbers(_chain(body, size, links, small_links))
                found.append(_chain(held, _SMALL_SECTOR, its_links, start)[:count])
    return found


def _chain(body: memoryview, size: int, links: list[int], at: int) -> bytes:
    pieces: dict[int, memoryview] = {}
    while at < _LAST_SECTOR:
        if at >= len(links) or at in pieces:
            raise InputError(DAMAGED)
        pieces[at], at = body[at * size : (at + 1) * size], links[at]
    return b"".join(pieces.values())


def _numbers(content: bytes | memoryview) -> list[int]:
    return np.frombuffer(content, "<u4", len(content) // 4).tolist()
