"""What a survey finds on one sheet, and the limits that all sheets of a workbook share."""

import re
from dataclasses import dataclass, field
from html import unescape

from engine.errors import InputError
from engine.tables.grid import MOST_CELLS, check_size

MOST_UNPACKED = 512 * 2**20
DAMAGED = "is damaged, or is not a workbook; save it again as xlsx or CSV"
PROTECTED = "is protected by a password; save a copy without one"

PREFIX = rb"(?:[^\s<>:/]{1,99}:)?"
ATTRIBUTES = rb"""((?:[^<>"']++|"[^"<]*+"|'[^'<]*+')*+)>"""
_ATTRIBUTE = re.compile(rb"""([^\s:="']++)\s*+(?:=\s*+(?:"([^"]*+)"|'([^']*+)'))?""")

Place = tuple[int, int]


@dataclass
class Sheet:
    rows: int = 0
    columns: int = 0
    letters: int = 0
    """Of text that is stored once and stands in many cells."""
    errors: dict[Place, str] = field(default_factory=dict)
    odd_days: dict[Place, float] = field(default_factory=dict)
    """Numbers below 0 or all but 1. Shown as times of day, calamine turns them round the clock."""
    merged: list[tuple[Place, Place]] = field(default_factory=list)


class Allowance:
    def __init__(self) -> None:
        self._cells = self._letters = 0

    def take(self, sheet: Sheet) -> Sheet:
        check_size(sheet.rows, sheet.columns)
        cells, letters = self._cells + sheet.rows * sheet.columns, self._letters + sheet.letters
        if cells > MOST_CELLS:
            raise InputError(f"spans more than the limit of {MOST_CELLS:,} cells on all its sheets")
        if letters > MOST_UNPACKED:
            raise InputError(f"holds more than the limit of {MOST_UNPACKED // 2**20} MB of text")
        self._cells, self._letters = cells, letters
        return sheet


def attributes(tag: bytes) -> dict[str, str]:
    """By their names without a prefix."""
    return {
        name.decode(errors="replace"): unescape((double or single).decode(errors="replace"))
        for name, double, single in _ATTRIBUTE.findall(tag)
    }


def count(text: str) -> int:
    if not re.fullmatch(r"\s*\+?[0-9]{1,12}\s*", text):
        raise InputError(DAMAGED)
    return int(text)
