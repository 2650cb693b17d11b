"""Surveys all sheets of an ods file at once, as calamine reads them."""

import re
from functools import lru_cache
from itertools import chain, product

from engine.archive import Archive
from engine.tables.grid import check_size
from engine.tables.survey.sheet import (
    ATTRIBUTES,
    MOST_UNPACKED,
    Allowance,
    Sheet,
    attributes,
    count,
)

_TAG = re.compile(
    rb"<(?:table:(table|table-row|(?:covered-)?table-cell)|text:(s))(?=[\s/>])" + ATTRIBUTES
)
_MARKUP = re.compile(rb"<[^<>]*+>")
_FILLING = {
    *("value-type", "value", "string-value", "date-value", "time-value", "boolean-value"),
    "formula",
}
_MOST_REPEATED_ERRORS = 1_000

_attributes = lru_cache(maxsize=256)(attributes)


class Ods:
    def __init__(self, archive: Archive) -> None:
        for name in archive.sizes.keys() & {"mimetype", "META-INF/manifest.xml"}:
            archive.read(name, MOST_UNPACKED)  # which shows that it is no larger than it says
        self._sheets, allowance = {}, Allowance()
        for name, sheet in _sheets(archive.read("content.xml", MOST_UNPACKED)):
            self._sheets[name] = allowance.take(sheet)

    def sheet(self, at: int, name: str) -> Sheet:
        return self._sheets.get(name, Sheet())


def _sheets(xml: bytes) -> list[tuple[str, Sheet]]:
    sheets = [("", sheet := Sheet())]
    row = down = column = copies = end = 0
    for found in chain(_TAG.finditer(xml), [None]):
        if copies > 1:  # the text since the last tag stands in each repeat of its cell
            text = _MARKUP.sub(b"", xml[end : found.start() if found else None])
            sheet.letters += len(text) * copies
        if found is None:
            break
        tag, given, end = found[1] or found[2], _attributes(found[3]), found.end()
        if tag == b"s":
            sheet.letters += count(given.get("c", "1")) * max(copies, 1)
        elif tag == b"table":
            sheets.append((given.get("name", ""), sheet := Sheet()))
            row = down = copies = 0
        elif tag == b"table-row":
            row, down, column = row + down, count(given.get("number-rows-repeated", "1")), 0
            copies = 0
        else:
            left, column = column, column + count(given.get("number-columns-repeated", "1"))
            copies = max(down, 1) * (column - left) * (not _FILLING.isdisjoint(given))
            if copies:
                sheet.rows, sheet.columns = row + down, max(sheet.columns, column)
                check_size(sheet.rows, sheet.columns)
                stored = given.get("string-value", "") + given.get("formula", "")
                sheet.letters += len(stored) * copies
            if b'value-type="error"' in found[3]:
                places = product(range(row, row + down), range(left, column))
                firsts = zip(range(_MOST_REPEATED_ERRORS), places, strict=False)
                sheet.errors |= {place: "#VALUE!" for _, place in firsts}
            if (spanned := count(given.get("number-rows-spanned", "1"))) > 1:
                sheet.merged.append(((row, left), (row + spanned - 1, left)))
    return sheets
