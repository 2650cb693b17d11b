"""Surveys all sheets of an xls file at once, as calamine reads them (Microsoft's MS-XLS)."""

import struct
from bisect import bisect_left
from collections.abc import Iterator
from contextlib import suppress
from itertools import accumulate

from engine.errors import InputError
from engine.tables.survey.compound_file import streams
from engine.tables.survey.sheet import DAMAGED, PROTECTED, Allowance, Sheet

_FORMULA, _END, _PASSWORD, _SHEET, _NUMBERS, _SHARED_TEXT = 0x6, 0xA, 0x2F, 0x85, 0xBD, 0xFD
_DIMENSIONS, _FLAG_OR_ERROR, _BEGIN, _TEXTS, _CONTINUED = 0x200, 0x205, 0x809, 0xFC, 0x3C
_CELLS = {_FORMULA, _NUMBERS, _SHARED_TEXT, _FLAG_OR_ERROR, 0xD6, 0x203, 0x204, 0x27E}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_MOST_ROWS, _MOST_COLUMNS = 65_537, 257  # some writers count one too many
_PAIR = struct.Struct("<HH")


class Xls:
    def __init__(self, content: bytes) -> None:
        self._sheets: list[Sheet] = []
        allowance = Allowance()
        try:
            # A file that is saved for two versions of Excel has both, and the longer is the newer.
            for stream in sorted(streams(content, ("workbook", "book")), key=len):
                self._sheets = list(map(allowance.take, _sheets(stream)))
        except (struct.error, IndexError):
            raise InputError(DAMAGED) from None

    def sheet(self, at: int, name: str) -> Sheet:
        return self._sheets[at] if at < len(self._sheets) else Sheet()


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes, int]]:
    """Kind, data and end of each, up to the end of the part that begins at `at`."""
    depth = 0
    while at < len(stream):
        kind, length = _PAIR.unpack_from(stream, at)
        at += 4 + length
        depth += (kind == _BEGIN) - (kind == _END)
        if depth <= 1:  # a chart on a sheet is a part within the part
            yield kind, stream[at - length : at], at
        if kind == _END and depth <= 0:
            return


def _sheets(stream: bytes) -> Iterator[Sheet]:
    starts, texts, before = [], [], 0
    for kind, data, _ in _records(stream, 0):
        if (before := before if kind == _CONTINUED else kind) == _TEXTS:
            texts.append(data)
        if kind == _PASSWORD:
            raise InputError(PROTECTED)
        if kind == _SHEET:
            starts.append(struct.unpack_from("<I", data)[0])
    unread, lengths = len(stream), _lengths(texts)
    for start in starts:
        sheet, end = Sheet(), start
        for kind, data, end in _records(stream, start):  # noqa: B007
            if kind in _CELLS:
                _add_cell(sheet, kind, data, lengths)
            elif kind == _DIMENSIONS:
                _check_dimensions(data)
        if (unread := unread - (end - start)) < 0:  # sheets overlap
            raise InputError(DAMAGED)
        yield sheet


def _lengths(records: list[bytes]) -> list[int]:
    """Of the shared texts. One that runs on into the next record says its width again there."""
    joined, ends = b"".join(records), list(accumulate(map(len, records)))
    lengths, at = [], 8
    with suppress(struct.error, IndexError):
        while at < len(joined):
            left, flags = struct.unpack_from("<HB", joined, at)
            lengths.append(left)
            runs = struct.unpack_from("<H", joined, at + 3)[0] if flags & 8 else 0
            at += 3 + 2 * bool(flags & 8)
            phonetic = struct.unpack_from("<I", joined, at)[0] if flags & 4 else 0
            at += 4 * bool(flags & 4)
            while (width := 1 + flags % 2) * left > (end := ends[bisect_left(ends, at)]) - at:
                left, flags, at = left - (end - at) // width, joined[end], end + 1
            at += width * left + 4 * runs + phonetic
    return lengths


def _add_cell(sheet: Sheet, kind: int, data: bytes, lengths: list[int]) -> None:
    row, column = _PAIR.unpack_from(data)
    last = column + (len(data) - 12) // 6 * (kind == _NUMBERS)
    if last >= _MOST_COLUMNS:
        raise InputError(DAMAGED)
    sheet.rows, sheet.columns = max(sheet.rows, row + 1), max(sheet.columns, last + 1)
    if kind == _SHARED_TEXT and (text := struct.unpack_from("<I", data, 6)[0]) < len(lengths):
        sheet.letters += lengths[text]
    elif kind == _FLAG_OR_ERROR and data[7]:
        sheet.errors[row, column] = _ERRORS.get(data[6], "#VALUE!")
    elif kind == _FORMULA and data[6] == 2 and data[12:14] == b"\xff\xff":
        sheet.errors[row, column] = _ERRORS.get(data[8], "#VALUE!")


def _check_dimensions(data: bytes) -> None:
    """calamine makes room for as many cells as the sheet claims."""
    top, bottom, _, right = struct.unpack_from("<4H" if len(data) == 10 else "<2I2H", data)
    if right and (bottom > _MOST_ROWS or right > _MOST_COLUMNS or 0 < bottom < top):
        raise InputError(DAMAGED)
