"""Small workbooks that stand for vast ones. Unchecked, calamine would end the process on most."""

import io
import struct
import zipfile

import openpyxl
import xlwt

from engine.archive import pack

_MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


def members(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def saved(book):
    book.save(content := io.BytesIO())
    return content.getvalue()


def xlsx(rows, texts="", claimed=1):
    sheet = f"<worksheet {_MAIN}><sheetData>{rows}</sheetData></worksheet>"
    shared = f'<sst {_MAIN} uniqueCount="{claimed}">{texts}</sst>'
    parts = {"xl/worksheets/sheet1.xml": sheet.encode(), "xl/sharedStrings.xml": shared.encode()}
    return pack(members(saved(openpyxl.Workbook())) | parts)


def ods(*sheets):
    tables = (f'<table:table table:name="{n}">{s}</table:table>' for n, s in enumerate(sheets))
    body = f"<office:body><office:spreadsheet>{''.join(tables)}</office:spreadsheet></office:body>"
    return pack(
        {
            "mimetype": b"application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": b"<manifest:manifest/>",
            "content.xml": f"<office:document-content>{body}</office:document-content>".encode(),
        }
    )


def ods_block(rows, columns, text="a", kind='office:value-type="string"'):
    return (
        f"<table:table-row table:number-rows-repeated='{rows}'><table:table-cell {kind}"
        f" table:number-columns-repeated='{columns}'><text:p>{text}</text:p></table:table-cell>"
        "</table:table-row>"
    )


def xls(cells, sheets=1):
    book = xlwt.Workbook()
    for sheet in map(book.add_sheet, map(str, range(sheets))):
        for (row, column), value in cells.items():
            sheet.write(row, column, value)
    return saved(book)


def patched(content, old, new):
    assert content.count(old) == 1
    return content.replace(old, new)


def merged_page(columns):
    return b"<table><tr>" + b"<td rowspan=10000>lot" * columns


def _far(place):
    return xlsx(f'<row><c r="A1"><v>1</v></c></row><row><c {place}><v>1</v></c></row>')


def _xls_patched(layout, old, new):
    content = xls({(0, 0): 0.123, (65_535, 7): 0.123})
    return patched(content, struct.pack(layout, *old), struct.pack(layout, *new))


# By name: how it is made, and what is said of it.
WORKBOOKS = {
    "xlsx: a far cell": (lambda: _far('r="XFD1048576"'), "too large"),
    "xlsx: a far cell, spelt otherwise": (lambda: _far("s='0' r = 'xfd1048576'"), "too large"),
    "xlsx: a cell before the first row": (lambda: _far('r="A0"'), "is damaged"),
    "xlsx: a far row of cells with no place": (
        lambda: xlsx(f'<row><c><v>1</v></c></row><row r="999999">{"<c><v>1</v></c>" * 999}</row>'),
        "999,999 rows and 999 columns",
    ),
    "xlsx: a false count of texts": (lambda: xlsx("", claimed=10**11), "is damaged"),
    "xlsx: a long text in many cells": (
        lambda: xlsx('<row><c t="s"><v>0</v></c></row>' * 999, f"<si><t>{'a' * 10**6}</t></si>"),
        "512 MB of text",
    ),
    "ods: many large sheets": (lambda: ods(*[ods_block(10**4, 3000)] * 9), "on all its sheets"),
    "ods: a long text, repeated": (lambda: ods(ods_block(999, 999, "a" * 999)), "512 MB of text"),
    "ods: a billion spaces": (
        lambda: ods(ods_block(1, 1, '<text:s text:c="1000000000"/>')),
        "512 MB of text",
    ),
    "xls: a false size": (
        lambda: _xls_patched("<2H2I", (0x200, 14, 0, 65_536), (0x200, 14, 0, 2**32 - 1)),
        "is damaged",
    ),
    "xls: a far cell": (
        lambda: _xls_patched("<4H", (0x203, 14, 65_535, 7), (0x203, 14, 65_535, 65_535)),
        "is damaged",
    ),
    "xls: many large sheets": (lambda: xls({(0, 0): 1, (65_535, 255): 1}, 9), "on all its sheets"),
    "xls: a long text in many cells": (
        lambda: xls(
            {(0, 0): "工" * 9000} | {(n // 9, 1 + n % 9): "a" * 32_000 for n in range(17_000)}
        ),
        "512 MB of text",
    ),
}
