"""The ways in which people lay a table out, spell its cells and save it."""

import csv
import datetime as dt
import io
from dataclasses import dataclass, replace
from html import escape

import openpyxl
import xlwt
from odf import opendocument, table, text

from engine.tables.form import Pasted


@dataclass(frozen=True)
class Saving:
    file: str = "text"
    encoding: str = "utf-8"
    delimiter: str = ","
    line_end: str = "\n"
    marks: str = "."
    """The decimal mark, and then that of thousands."""
    date: str = "%Y-%m-%d"
    clock: str = " %H:%M:%S"
    duration: str = ""
    """A format of the hours `h`, the minutes `m` beyond them and all minutes `t`."""
    typed: bool = False
    """A workbook holds figures as text."""
    case: object = str
    padded: bool = False
    extras: tuple = ()


ALL_EXTRAS = ("title", "gaps", "total", "footnote", "sheets")
FILES = {
    "csv": {},
    "tsv": {"delimiter": "\t"},
    "semicolons": {"delimiter": ";", "line_end": "\r\n"},
    "mark": {"encoding": "utf-8-sig"},
    "utf-16": {"encoding": "utf-16", "delimiter": "\t", "line_end": "\r\n"},
    "cp1252": {"encoding": "cp1252"},
    "mac": {"encoding": "mac_roman", "line_end": "\r"},
    "pasted": {"file": "pasted", "delimiter": "\t"},
    **{name: {"file": name} for name in ("xlsx", "xls", "ods", "xml")},
}
_SPELLINGS = {
    "decimal commas": {"marks": ","},
    "thousands": {"marks": ".,"},
    "french numbers": {"marks": ",\xa0"},
    "month first": {"date": "%m/%d/%Y", "clock": " %I:%M %p"},
    "day first": {"date": "%d/%m/%y", "clock": " %H:%M"},
    "month names": {"date": "%d-%b-%y"},
    "long dates": {"date": "%A, %B %d, %Y"},
    "offsets": {"clock": "T%H:%M:%S+01:00"},
    "clocks": {"duration": "{h}:{m:02}:00"},
    "units": {"duration": "{h}h {m}m"},
    "iso durations": {"duration": "PT{t}M"},
    "german": {"marks": ",.", "date": "%d.%m.%Y", "clock": " %H:%M", "extras": ALL_EXTRAS},
    "japanese": {"marks": ".,", "date": "%Y/%m/%d", "duration": "{h}:{m:02}:00"},
}
STYLES = {
    "clean": {},
    "capitals": {"case": str.upper},
    "spaces": {"case": str.lower, "padded": True},
    **{extra: {"extras": (extra,)} for extra in (*ALL_EXTRAS, "margin", "remarks")},
    "report": {"extras": (*ALL_EXTRAS, "margin"), "padded": True, "duration": "cell"},
    **{name: each | {"typed": True} for name, each in _SPELLINGS.items()},
}


def saved(header, rows, file, style, folder):
    how = replace(Saving(**FILES[file]), **STYLES[style])
    rows = _laid_out(header, rows, how)
    is_text = how.file in ("text", "pasted")
    cells = [[_cell(value, how, is_text or how.typed) for value in row] for row in rows]
    path = folder / f"table.{how.file}"
    if not is_text:
        notes = {"Read me": [["Exported for planning"]]} if "sheets" in how.extras else {}
        _WRITERS[how.file](notes | {"Data": cells}, path)
        return path
    csv.writer(
        out := io.StringIO(), delimiter=how.delimiter, lineterminator=how.line_end
    ).writerows(cells)
    if how.file == "pasted":
        return Pasted(out.getvalue())
    path.write_bytes(out.getvalue().encode(how.encoding))
    return path


def _laid_out(header, body, how):
    # Products' names in a header keep their case.
    keeps = header[0] == "Date"
    rows = [
        [
            how.case(h) if isinstance(h, str) and not (keeps and at) else h
            for at, h in enumerate(header)
        ],
        *body,
    ]
    if "remarks" in how.extras:
        rows = [[*row, {0: "Comment", 2: "ask Ann, Bo"}.get(at, "")] for at, row in enumerate(rows)]
    if "gaps" in how.extras:
        rows = [*rows[:3], [], *rows[3:], []]
    if "total" in how.extras:
        columns = list(zip(*body, strict=True))[1:]
        rows.append(["Total", *(sum(c) if isinstance(c[0], int | float) else "" for c in columns)])
    if "title" in how.extras:
        rows = [["Fab 2, weekly report"], ["Printed:", dt.date(2027, 1, 29)], [], *rows]
    if "footnote" in how.extras:
        rows += [[], ["* Without engineering lots"], ["Figures are from the night shift's count."]]
    width, margin = max(map(len, rows)), [""] * ("margin" in how.extras)
    return [[*margin, *row, *[""] * (width - len(row))] for row in rows]


def _cell(value, how, as_text):
    if isinstance(value, dt.timedelta):
        minutes = value // dt.timedelta(minutes=1)
        if how.duration == "cell" and not as_text:
            return value
        spelling = "{h}:{m:02}:00" if how.duration == "cell" else how.duration
        value = spelling.format(h=minutes // 60, m=minutes % 60, t=minutes) or minutes
    if as_text and isinstance(value, dt.date):
        value = value.strftime(how.date + how.clock * isinstance(value, dt.datetime))
    elif as_text and not isinstance(value, str):
        value = f"{value:,}".translate({ord("."): how.marks[0], ord(","): how.marks[1:]})
    return f" {value}  " if how.padded and value and isinstance(value, str) else value


def _xlsx(sheets, path):
    book = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    book.save(path)


def _xls(sheets, path):
    book = xlwt.Workbook()
    formats = {dt.date: "yyyy-mm-dd", dt.datetime: "yyyy-mm-dd hh:mm", dt.timedelta: "[h]:mm:ss"}
    styles = {kind: xlwt.easyxf(num_format_str=each) for kind, each in formats.items()}
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for down, row in enumerate(rows):
            for across, cell in enumerate(row):
                value = cell / dt.timedelta(1) if isinstance(cell, dt.timedelta) else cell
                sheet.write(down, across, value, styles.get(type(cell), xlwt.Style.default_style))
    book.save(path)


def _ods(sheets, path):
    def typed(cell):
        if isinstance(cell, dt.timedelta):
            hours, minutes = divmod(cell // dt.timedelta(minutes=1), 60)
            return {"valuetype": "time", "timevalue": f"PT{hours:02}H{minutes:02}M00S"}
        if isinstance(cell, dt.date):
            return {"valuetype": "date", "datevalue": cell.isoformat()}
        if isinstance(cell, str):
            return {"valuetype": "string"} if cell else {}
        return {"valuetype": "float", "value": cell}

    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for cell in row:
                line.addElement(made := table.TableCell(**typed(cell)))
                made.addElement(text.P(text=str(cell)))
    book.save(str(path))


def _xml(sheets, path):
    """Excel 2003's, which leaves empty cells out and counts lengths of time from its day zero."""

    def data(cell):
        if isinstance(cell, dt.timedelta):
            cell += dt.datetime(1899, 12, 31)
        if isinstance(cell, dt.date):
            return f'<Data ss:Type="DateTime">{cell:%Y-%m-%dT%H:%M:%S}.000</Data>'
        kind = "String" if isinstance(cell, str) else "Number"
        return f'<Data ss:Type="{kind}">{escape(str(cell))}</Data>'

    parts = ['<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook>']
    for name, rows in sheets.items():
        parts.append(f'<Worksheet ss:Name="{name}"><Table>')
        for row in rows:
            filled = [(at, cell) for at, cell in enumerate(row, start=1) if cell != ""]
            cells = (f'<Cell ss:Index="{at}">{data(cell)}</Cell>' for at, cell in filled)
            parts.append(f"<Row>{''.join(cells)}</Row>")
        parts.append("</Table></Worksheet>")
    path.write_text("\n".join([*parts, "</Workbook>"]), "utf-8")


_WRITERS = {"xlsx": _xlsx, "xls": _xls, "ods": _ods, "xml": _xml}
