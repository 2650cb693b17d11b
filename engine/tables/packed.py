"""A look inside a zipped workbook, for its true size and for what calamine leaves out."""

import io
import re
import zipfile
import zlib
from html import unescape

from engine.errors import InputError
from engine.tables.grid import check_size

MOST_UNPACKED = 512 * 2**20

Place = tuple[int, int]

_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^>]*?\br="([A-Z]{1,3})([0-9]{1,9})"[^>]*(?<!/)>')
_ERROR_CELL = re.compile(rb'<c r="([A-Z]+)([0-9]+)"[^>]*? t="e"[^>]*>.*?<v>([^<]*)', re.DOTALL)
_UNCALCULATED = re.compile(
    rb'<c r="([A-Z]+)([0-9]+)"(?![^>]* t="str")[^>]*><f>([^<]*)</f>(?:<v ?/>|<v></v>)?</c>'
)
_ODS_TAG = re.compile(rb"<table:(table|table-row|table-cell|covered-table-cell)([ /][^>]*)?>")
_ODS_COUNT = re.compile(rb'number-(\w+-\w+)="([0-9]{1,12})"')
_DAMAGED = "is damaged, or is not a workbook; save it again as xlsx or CSV"


class Packed:
    """A few kilobytes can stand for billions of cells, which calamine would try to lay out."""

    def __init__(self, content: bytes) -> None:
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(content))
        except (zipfile.BadZipFile, ValueError, NotImplementedError):
            raise InputError(_DAMAGED) from None
        if sum(entry.file_size for entry in self._zip.infolist()) > MOST_UNPACKED:
            raise InputError(f"unpacks to more than the limit of {MOST_UNPACKED // 2**20} MB")
        self._names = set(self._zip.namelist())
        if not any(name == "content.xml" or name.startswith("xl/") for name in self._names):
            raise InputError("is an archive, not a workbook; unpack it and choose the table in it")
        self._ods_merged: dict[str, list[tuple[Place, Place]]] = {}
        self._ods_errors: dict[str, dict[Place, str]] = {}
        self._scan_ods(self._part("content.xml"))

    def merged(self, sheet: str) -> list[tuple[Place, Place]]:
        return self._ods_merged.get(sheet, [])

    def error_cells(self, sheet: str) -> dict[Place, str]:
        """Such as #DIV/0!, which calamine gives as empty. Refuses a sheet that is too large."""
        if sheet in self._ods_errors:
            return self._ods_errors[sheet]
        xml = self._part(self._sheet_part(sheet))
        last_row, letters = 0, set()
        for found in _FILLED_CELL.finditer(xml):
            letters.add(found[1])
            last_row = max(last_row, int(found[2]))
        check_size(last_row, max(map(_column, letters), default=0) + 1)
        errors = _ERROR_CELL.findall(xml) if b' t="e"' in xml else []
        if b"<f>" in xml:
            errors += [(at, row, b"#UNCALCULATED!") for at, row, _ in _UNCALCULATED.findall(xml)]
        return {(int(row) - 1, _column(at)): text.decode("latin-1") for at, row, text in errors}

    def _part(self, name: str) -> bytes:
        if name not in self._names:
            return b""
        try:
            with self._zip.open(name) as part:
                return part.read(self._zip.getinfo(name).file_size + 1)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError):
            raise InputError(_DAMAGED) from None

    def _sheet_part(self, sheet: str) -> str:
        links = _tags(self._part("xl/_rels/workbook.xml.rels"), "Relationship")
        targets = {link.get("Id"): link.get("Target", "") for link in links}
        for tag in _tags(self._part("xl/workbook.xml"), "sheet"):
            if tag.get("name") == sheet:
                target = targets.get(tag.get("id"), "")
                return target[1:] if target.startswith("/") else f"xl/{target}"
        return ""

    def _scan_ods(self, xml: bytes) -> None:
        sheet, row, repeats, column, widest = "", 0, 0, 0, 0
        for found in _ODS_TAG.finditer(xml):
            tag, attributes = found[1], found[2] or b""
            counts = {name: int(count) for name, count in _ODS_COUNT.findall(attributes)}
            if tag == b"table":
                sheet = _attributes(attributes.decode(errors="replace")).get("name", "")
                row, repeats, widest = 0, 0, 0
                self._ods_merged[sheet], self._ods_errors[sheet] = [], {}
            elif tag == b"table-row":
                row, repeats, column = row + repeats, counts.get(b"rows-repeated", 1), 0
            else:
                start, column = column, column + counts.get(b"columns-repeated", 1)
                if b"value-type" in attributes:
                    widest = max(widest, column)
                    check_size(row + repeats, widest)
                if b'value-type="error"' in attributes:
                    self._ods_errors.setdefault(sheet, {})[row, start] = "#VALUE!"
                if (down := counts.get(b"rows-spanned", 1)) > 1:
                    span = (row, start), (row + down - 1, start)
                    self._ods_merged.setdefault(sheet, []).append(span)


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(reversed(letters))) - 1


def _tags(xml: bytes, name: str) -> list[dict[str, str]]:
    tags = re.findall(rf"<(?:\w+:)?{name} ([^<]*)>", xml.decode(errors="replace"))
    return [_attributes(tag) for tag in tags]


def _attributes(tag: str) -> dict[str, str]:
    return {key: unescape(value) for key, _, value in re.findall(r"""(\w+)=(["'])(.*?)\2""", tag)}
