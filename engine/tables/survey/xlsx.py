"""Surveys the sheets of an xlsx file, each when it is first wanted."""

import posixpath
import re
from collections import Counter
from contextlib import suppress
from functools import lru_cache

from engine.archive import Archive
from engine.errors import InputError
from engine.tables.grid import MOST_CELLS
from engine.tables.survey.sheet import (
    ATTRIBUTES,
    DAMAGED,
    MOST_UNPACKED,
    PREFIX,
    Allowance,
    Place,
    Sheet,
    attributes,
    count,
)

# Nearly every writer gives the place first, and then the other attributes need no parsing.
_ROW_OR_CELL = re.compile(
    rb'<%s(c|row)(?=[\s/>])(?: r="([A-Z]{0,3})([0-9]{1,9})"(?![^>]*\sr\s*=))?%s'
    % (PREFIX, ATTRIBUTES)
)
_NEEDS_CARE = re.compile(rb"[<:](?:f[\s>]|v>-|v>0\.9{8})")
_PLACE = re.compile(r"\$?([A-Za-z]{1,9})\$?([0-9]{1,12})")
_CONTENTS = re.compile(
    rb"\s*+(<%sf\b[^<>]*+>(?:[^<]*+</%sf>)?)?\s*+(?:<%sv\b[^<>]*+>([^<]*+))?" % ((PREFIX,) * 3)
)
_SHARED_CELL = re.compile(rb"""\st\s*=\s*["']s["'][^<>]*+>\s*+<%sv>\s*([0-9]{1,9})""" % PREFIX)


class Xlsx:
    def __init__(self, archive: Archive) -> None:
        self._archive, self._allowance = archive, Allowance()
        self._names = {name.lower().replace("\\", "/"): name for name in archive.sizes}
        if len(self._names) < len(archive.sizes):
            raise InputError(DAMAGED)
        links = _tags(self._part("xl/_rels/workbook.xml.rels"), b"Relationship")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        listed = _tags(self._part("xl/workbook.xml"), b"sheet")
        self._targets = [targets.get(tag.get("id"), "") for tag in listed]
        texts = self._part("xl/sharedstrings.xml")
        # calamine makes room for as many texts as the file claims.
        if any(count(tag.get("uniqueCount") or "0") > MOST_CELLS for tag in _tags(texts, b"sst")):
            raise InputError(DAMAGED)
        starts = [found.start() for found in re.finditer(rb"<%ssi[\s/>]" % PREFIX, texts)]
        self._lengths = [b - a for a, b in zip(starts, [*starts[1:], len(texts)], strict=False)]
        self._part("xl/styles.xml")  # which shows that it is no larger than it says

    def sheet(self, at: int, name: str) -> Sheet:
        target = self._targets[at] if at < len(self._targets) else ""
        part = target if target.startswith(("/", "xl/")) else f"xl/{target}"
        if not (xml := self._part(posixpath.normpath(part).lstrip("/").lower())):
            raise InputError(DAMAGED)
        sheet = _cells(xml)
        if sheet.rows * sheet.columns * max(self._lengths, default=0) > MOST_UNPACKED:
            uses = Counter(int(found[1]) for found in _SHARED_CELL.finditer(xml))
            known = range(len(self._lengths))
            sheet.letters = sum(self._lengths[at] * n for at, n in uses.items() if at in known)
        return self._allowance.take(sheet)

    def _part(self, name: str) -> bytes:
        return self._archive.read(self._names[name], MOST_UNPACKED) if name in self._names else b""


def _cells(xml: bytes) -> Sheet:
    """A row or a cell that gives no place follows the one before."""
    sheet, needs_care = Sheet(), _NEEDS_CARE.search(xml) is not None
    line = column = rows = columns = 0
    for found in _ROW_OR_CELL.finditer(xml):
        tag, letters, digits, rest = found.groups()
        given = digits or attributes(rest).get("r")
        if tag == b"row":
            line, column = count(given) if isinstance(given, str) else int(given or line + 1), 0
            continue
        if letters:
            row, column = int(digits), _column(letters)
        elif given is None:
            row, column = max(line, 1), column + 1
        elif isinstance(given, str) and (place := _PLACE.fullmatch(given)):
            row, column = int(place[2]), _column(place[1].upper().encode())
        else:
            raise InputError(DAMAGED)
        if row < 1:
            raise InputError(DAMAGED)
        if rest.endswith(b"/"):
            continue
        if row > rows:
            rows = row
        if column > columns:
            columns = column
        if needs_care or b'"e"' in rest or b"'e'" in rest:
            _look_into(sheet, (row - 1, column - 1), rest, xml, found.end())
    sheet.rows, sheet.columns = rows, columns
    return sheet


def _look_into(sheet: Sheet, place: Place, tag: bytes, xml: bytes, start: int) -> None:
    contents = _CONTENTS.match(xml, start)
    assert contents
    formula, value = contents.groups()
    if (b'"e"' in tag or b"'e'" in tag) and attributes(tag).get("t") == "e":
        sheet.errors[place] = (value or b"#VALUE!").decode("latin-1")
    elif formula and not value and attributes(tag).get("t") not in ("str", "inlineStr"):
        sheet.errors[place] = "#UNCALCULATED!"
    elif value and value.startswith((b"-", b"0.99999999")):
        with suppress(ValueError):
            sheet.odd_days[place] = float(value)


@lru_cache(maxsize=1024)
def _column(letters: bytes) -> int:
    """From 1."""
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters)))


def _tags(xml: bytes, name: bytes) -> list[dict[str, str]]:
    return list(map(attributes, re.findall(rb"<%s%s(?=[\s>])%s" % (PREFIX, name, ATTRIBUTES), xml)))
