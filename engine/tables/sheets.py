"""The sheets of a workbook as grids, through calamine."""

import datetime as dt
import io
from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from engine.archive import Archive, CutShort, is_archive
from engine.disk import size_limit
from engine.errors import InputError
from engine.progress import Progress
from engine.tables.grid import MOST_CELLS, Grid, check_size
from engine.tables.survey.ods import Ods
from engine.tables.survey.sheet import DAMAGED, MOST_UNPACKED, PROTECTED
from engine.tables.survey.xls import Xls
from engine.tables.survey.xlsx import Xlsx


class Workbook:
    def __init__(self, content: bytes) -> None:
        self._survey = _survey(content)
        with _blaming():
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.names = tuple(sheet.name for sheet in sheets)
        self.hidden = {sheet.name for sheet in sheets if sheet.visible != SheetVisibleEnum.Visible}

    def grid(self, name: str, progress: Progress) -> Grid:
        surveyed = self._survey.sheet(self._book.sheet_names.index(name), name)
        progress.report(0.2)
        with _blaming():
            sheet = self._book.get_sheet_by_name(name)
            last_row, last_column = sheet.end or (-1, -1)
            check_size(last_row + 1, last_column + 1)
            merged = sheet.merged_cell_ranges or surveyed.merged
        with _blaming("has a date or a time of millions of years; clear that cell's format"):
            rows = sheet.to_python(skip_empty_area=False) if sheet.end else []
        for (row, at), days in surveyed.odd_days.items():
            if row <= last_row and at <= last_column and isinstance(rows[row][at], dt.time):
                rows[row][at] = dt.timedelta(days) if days > -1e6 else days
        cells = np.array(rows, object).reshape(len(rows), len(rows[0]) if rows else 0)
        del rows
        # One stray cell far away makes millions of empty ones.
        filled, exact = cells != "", np.zeros(cells.shape, bool)
        for at in np.flatnonzero(filled.any(axis=0)).tolist():
            progress.report(0.6 + 0.4 * at / cells.shape[1])
            column = cells[which := filled[:, at], at].tolist()
            cells[which, at] = np.array(list(map(_text, column)), object)
            exact[which, at] = [type(cell) in (int, float) for cell in column]
        for (row, at), text in surveyed.errors.items():
            if row < len(cells) and at < cells.shape[1]:
                cells[row, at] = text
        if sum(len(cells[top : bottom + 1]) for (top, _), (bottom, _) in merged) > MOST_CELLS:
            raise InputError(DAMAGED)  # they overlap
        # A cell merged downwards holds for each of its rows.
        for (top, left), (bottom, _) in merged:
            if top < len(cells) and left < cells.shape[1]:
                cells[top : bottom + 1, left] = cells[top, left]
                exact[top : bottom + 1, left] = exact[top, left]
        return Grid(cells, np.arange(1, len(cells) + 1), exact)


def _survey(content: bytes) -> Xlsx | Ods | Xls:
    if not is_archive(content):
        return Xls(content)
    try:
        archive = Archive(content)
    except CutShort:
        raise InputError(DAMAGED) from None
    if sum(archive.sizes.values()) > MOST_UNPACKED:
        raise InputError(f"unpacks to more than {size_limit(MOST_UNPACKED)}")
    names = {name.lower().replace("\\", "/") for name in archive.sizes}
    if "xl/workbook.bin" in names:
        raise InputError("is a binary workbook (xlsb); save it as xlsx or CSV")
    is_xlsx = any(name.startswith("xl/") for name in names)
    if is_xlsx == ("content.xml" in names):
        raise InputError("is an archive, not a workbook; unpack it and choose the table in it")
    return Xlsx(archive) if is_xlsx else Ods(archive)


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return str(int(cell)) if cell.is_integer() and abs(cell) < 1e18 else repr(cell)
    if isinstance(cell, dt.timedelta):
        seconds, thousandths = divmod(round(abs(cell.total_seconds()) * 1000), 1000)
        clock = f"{seconds // 3600}:{seconds // 60 % 60:02}:{seconds % 60:02}"
        return "-" * (cell.days < 0) + clock + (f".{thousandths:03}" if thousandths else "")
    return str(cell)


@contextmanager
def _blaming(cause: str = DAMAGED) -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise InputError(PROTECTED) from None
    except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
        raise
    except BaseException:  # A panic in calamine's Rust is no `Exception`.
        raise InputError(cause) from None
