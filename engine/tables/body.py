"""Tells the rows of data from titles, empty rows, repeated headers, totals and footnotes."""

import re

import numpy as np

from engine.tables.form import Kind
from engine.tables.grid import Grid, Mask
from engine.tables.header import look
from engine.tables.report import EMPTY, Skipped
from engine.tables.totals import total_rows
from engine.tables.units import unit_named

_NOTE_START = re.compile(
    r"[*†‡©¹²³]|#(\s|#)|// |\(?[0-9a-z]\) |\[[0-9]\] |\(?[0-9,.]+ (rows?|records?|lots|zeilen)\b"
    r"|(notes?|source|remarks?|legend|quelle|hinweis|anmerkung|stand|filters?)\s*:"
    r"|(generated|exported|printed|created|prepared|report generated|erstellt)( |:)"
    r"|(page|seite) [0-9]|end of |confidential\b",
    re.IGNORECASE,
)
_RULE = re.compile(r"[-=_+: ]{3,}|```\w*")
_UNIT = re.compile(
    r"[(\[]\D{1,20}[)\]]|[-%#$€£]|pcs|pieces|lots|wafers|units?|count|stk|kg|mm|usd|eur"
    r"|[ydmhs]+([-:/. ][ydmhs]+)+",
    re.IGNORECASE,
)
_MOST_FOOTNOTES = 40


def units_row(grid: Grid, at: int) -> bool:
    """Whether a row holds nothing but units, as some reports put under their header."""
    cells = [cell for cell in grid.cells[at] if cell] if at < len(grid) else []
    if not cells or not all(_UNIT.fullmatch(cell) or unit_named(cell) for cell in cells):
        return False
    below = grid.cells[at + 1 : at + 4, grid.cells[at] != ""].ravel().tolist()
    return any(look(cell) not in (None, Kind.TEXT) for cell in below) and not any(
        look(cell) is Kind.TEXT and unit_named(cell) for cell in below
    )


def data_rows(grid: Grid, header: list[str] | None) -> tuple[Mask, list[Skipped]]:
    """Of the rows below the header: which hold data, and why each of the others does not."""
    filled = grid.cells.astype(bool)
    counts = filled.sum(axis=1)
    keep, skipped = counts > 0, list[Skipped]()
    if not keep.any():
        return keep, []

    def drop(places: list[int], reason: str) -> None:
        keep[places] = False
        skipped.extend(Skipped(row, reason) for row in grid.rows[places].tolist())

    drop(np.flatnonzero(~keep[: np.flatnonzero(keep)[-1]]).tolist(), EMPTY)
    labels = grid.cells[np.arange(len(grid)), filled.argmax(axis=1)]
    distinct = set(labels)

    def labelled(names: set[str]) -> list[int]:
        return (
            [at for at, label in enumerate(labels) if label in names and keep[at]] if names else []
        )

    rules = labelled({label for label in distinct if _RULE.fullmatch(label)})
    drop([at for at in rules if all(map(_RULE.fullmatch, grid.cells[at, filled[at]]))], "a line")
    if header:
        names = [name.casefold() for name in header]
        first = next(filter(None, names))
        again = labelled({label for label in distinct if label.casefold() == first})
        again = [at for at in again if [cell.casefold() for cell in grid.cells[at]] == names]
        drop(again, "the header again")
    width = sum(map(bool, header)) if header else int(np.median(counts[keep])) if keep.any() else 1
    lone = np.flatnonzero(keep & (counts == 1)).tolist() if width > 1 else []
    drop([at for at in lone if _NOTE_START.match(labels[at])], "a note")
    drop(_footnotes(grid, keep, counts, width), "a footnote")
    drop(total_rows(grid, keep, filled), "a total")
    drop(_footnotes(grid, keep, counts, width), "a footnote")
    return keep, skipped


def _footnotes(grid: Grid, keep: Mask, counts: np.ndarray, width: int) -> list[int]:
    """Prose at the very end. The commas in it may have cut it into cells."""
    kept = np.flatnonzero(keep)
    notes: list[int] = []
    for before, at in zip(kept[-2::-1][:_MOST_FOOTNOTES], kept[::-1], strict=False):
        cells = [cell for cell in grid.cells[at] if cell]
        if look(cells[0]) is not Kind.TEXT and not _NOTE_START.match(cells[0]):
            break
        column = int(np.argmax(grid.cells[at] != ""))
        above = [cell for cell in grid.cells[kept[kept < at][:50], column] if cell]
        words = len(cells[0].split())
        usual_words = float(np.median([len(cell.split()) for cell in above])) if above else 0
        among_figures = bool(above) and look(above[0]) is not Kind.TEXT
        apart = at - before > 1 or (counts[before] == 1 and width > 1)
        if _NOTE_START.match(cells[0]):
            is_note = counts[at] < width or (words > usual_words and (apart or words > 2))
        elif counts[at] == 1 and (width > 1 or among_figures):
            is_note = words >= usual_words + (2 if apart else 3)
        else:
            is_prose = all(look(cell) is Kind.TEXT for cell in cells) and words >= usual_words + 3
            is_note = apart and counts[at] < width and is_prose
        if not is_note:
            break
        notes.append(int(at))
    return notes
