"""Tells the rows of data from titles, empty rows, repeated headers, totals and footnotes."""

import re

import numpy as np

from engine.progress import Progress
from engine.tables.form import Kind
from engine.tables.grid import Grid, Mask, Texts
from engine.tables.header import look
from engine.tables.report import EMPTY, Skipped
from engine.tables.totals import total_rows
from engine.tables.units import unit_named

_NOTE_START = re.compile(
    r"[*†‡©¹²³]|#(\s|#)|// |\(?[0-9a-z]\) |\[[0-9]\] |\(?[0-9,.]+ (rows?|records?|lots|zeilen)\b"
    r"|(notes?|source|remarks?|legend|quelle|hinweis|anmerkung|stand|filters?)\s*:"
    r"|(generated|exported|printed|created|prepared|report generated|erstellt)( |:|$)"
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


def data_rows(
    grid: Grid, header: list[str] | None, progress: Progress
) -> tuple[Mask, list[Skipped]]:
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
    progress.check()
    distinct = set(labels)

    def labelled(names: set[str]) -> list[int]:
        return (
            [at for at, label in enumerate(labels) if label in names and keep[at]] if names else []
        )

    rules = labelled(set(filter(_RULE.fullmatch, distinct)))
    drop([at for at in rules if all(map(_RULE.fullmatch, grid.cells[at, filled[at]]))], "a line")
    if header:
        names = [name.casefold() for name in header]
        first = next(filter(None, names))
        again = labelled({label for label in distinct if label.casefold() == first})
        again = [at for at in again if [cell.casefold() for cell in grid.cells[at]] == names]
        drop(again, "the header again")
    width = sum(map(bool, header)) if header else int(np.median(counts[keep])) if keep.any() else 1
    progress.check()
    # A note stands alone in its row, unless it is a comment.
    suspects = {*labels[counts == 1], *(label for label in distinct if label[:2] in ("# ", "//"))}
    marked = labelled(set(filter(_NOTE_START.match, suspects)))
    lone = [at for at in marked if counts[at] == 1 < width or labels[at].startswith(("# ", "// "))]
    drop(lone, "a note")
    drop(_footnotes(grid, keep, width), "a footnote")
    progress.check()
    drop(total_rows(grid, keep, filled), "a total")
    drop(_footnotes(grid, keep, width), "a footnote")
    return keep, skipped


def spilt_rows(grid: Grid, header: list[str]) -> Mask:
    """The rows of delimited text in which an unquoted delimiter has pushed cells to the right."""
    assert grid.widths is not None
    long = grid.widths > len(header)
    named = max((at + 1 for at, name in enumerate(header) if name), default=0)
    spilt: Mask = long & grid.cells[:, named:].astype(bool).any(axis=1)
    if grid.delimiter == "," and not long.all():
        # An empty last cell hides the push, but a number cut at its comma still shows.
        for at in np.flatnonzero(long & ~spilt):
            is_cut = re.search(r",[0-9]{1,3},[0-9]{3}[.,]", ",".join(["", *grid.cells[at]]))
            spilt[at] = bool(is_cut and grid.cells[at, named - 1])
    return spilt


def _footnotes(grid: Grid, keep: Mask, width: int) -> list[int]:
    kept = np.flatnonzero(keep)
    notes: list[int] = []
    for count in range(len(kept) - 1, max(len(kept) - _MOST_FOOTNOTES, 0), -1):
        at, before = int(kept[count]), int(kept[count - 1])
        apart = at - before > 1 or np.count_nonzero(grid.cells[before]) == 1 < width
        # The rows at the top are the ones that are surely data.
        data = grid.cells[kept[: min((count + 1) // 2, 50)]]
        if not _is_footnote(grid.cells[at], data, width, apart=bool(apart)):
            break
        notes.append(at)
    return notes


def _is_footnote(row: Texts, data: Texts, width: int, *, apart: bool) -> bool:
    """Prose at the very end, unlike the cells above it. Its commas may have cut it into cells."""
    places = np.flatnonzero(row).tolist()
    start = str(row[places[0]])
    above = [cell for cell in data[:, places[0]] if cell]
    more_words = len(start.split()) - max((len(cell.split()) for cell in above), default=0)
    if _NOTE_START.match(start):
        return len(places) < width or (more_words > 0 and (apart or more_words > 1))
    if any(look(row[at]) is not Kind.TEXT for at in places[: 1 if start.endswith(":") else None]):
        return False
    among_figures = any(look(data[0, at]) not in (None, Kind.TEXT) for at in places)
    if len(places) > 1:
        is_short = apart and len(places) < width
        return (is_short and start.endswith(":")) or (
            more_words >= 3 and (is_short or among_figures)
        )
    if width == 1:
        return among_figures and more_words >= (2 if apart else 3)
    leaves_gaps = bool((data.astype(bool).all(axis=0) & (row == "")).any())
    if leaves_gaps and not re.search("[0-9]", start) and (apart or len(start.split()) >= 3):
        return more_words >= (0 if apart else 1)
    return more_words >= (2 if apart else 3)
