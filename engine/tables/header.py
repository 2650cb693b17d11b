"""Finds the row that names the columns, below whatever titles stand above it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice

from engine.errors import InputError
from engine.tables.form import Kind
from engine.tables.grid import Grid, column_letter
from engine.tables.moments import is_date
from engine.tables.numbers import is_number
from engine.tables.parsed import NO_FIGURE, unwrapped

_MOST_TITLE_ROWS = 60
_DURATION = re.compile(r"[0-9]+:[0-9:.]+|([0-9.,]+ ?(d|h|m|min|s) ?)+|PT[0-9.HMS]+")


def look(text: str) -> Kind | None:
    """What a cell appears to be, or None if it is empty."""
    if text.casefold() in NO_FIGURE:
        return None
    if is_number(text):
        return Kind.NUMBER
    if len(text) < 40 and _DURATION.fullmatch(text):
        return Kind.DURATION
    return Kind.MOMENT if is_date(text) else Kind.TEXT


def find_header(
    grid: Grid, likeness: Callable[[list[str]], int], chosen: int | None, *, wide: bool = False
) -> tuple[int, bool]:
    """The place of the table's first row in the grid, and whether that row is a header.

    In a `wide` table, numbers and dates may name columns.
    """
    filled = (at for at in range(len(grid)) if any(grid.cells[at]))
    places = list(islice(filled, _MOST_TITLE_ROWS))
    if not places:
        raise InputError("the file is empty" if grid.delimiter is not None else "has no cells")
    if chosen == 0:
        return places[0], False
    if chosen is not None:
        at = int(grid.rows.searchsorted(chosen))
        if chosen < 0 or at == len(grid) or not any(grid.cells[at]):
            raise InputError(f"has nothing in row {chosen}, so that cannot be its header")
        return at, True
    rows = [[unwrapped(cell) for cell in grid.cells[at]] for at in places]
    counts = [sum(map(bool, row)) for row in rows]
    usual = max(Counter(counts).items(), key=lambda each: (each[0] * each[1], each[0]))[0]
    full = [count > usual / 2 for count in counts]
    scores = [likeness(row) for row in rows]
    if any(scores):
        best = max(range(len(rows)), key=lambda at: (scores[at], full[at], -at))
        # Of two header rows, the lower names each column where the upper names groups of them.
        below = best + 1
        if below < len(rows) and scores[below] == scores[best] and counts[below] > counts[best]:
            return places[below], True
        if scores[best] > 1 or (full[best] and not _is_data(rows, counts, best)):
            return places[best], True
    first = full.index(True)
    figures = next((at for at in range(first, len(rows)) if _has_figures(rows[at])), None)
    if figures is None:
        return places[first], True
    # The corner of a header may be empty.
    corner = next(at for at, cell in enumerate(rows[figures]) if cell)
    above = [
        at for at in range(first, figures) if counts[at] + (not rows[at][corner]) >= counts[figures]
    ]
    if above and (not wide or _looks_alike(rows, figures)):
        # In a single column nothing tells a title from the header, but the header is nearest.
        return places[above[-1] if usual == 1 or len(above) <= 3 else above[0]], True
    if figures > first and not wide:
        return places[first], True
    return places[figures], not _looks_alike(rows, figures) or (wide and _counts_up(rows[figures]))


def header_names(cells: Sequence[str]) -> list[str]:
    """Each column gets a name of its own, so that it can be chosen."""
    names: dict[str, None] = {}
    copies: Counter[str] = Counter()
    for at, cell in enumerate(cells):
        name = base = " ".join(unwrapped(cell).split()) or f"Column {column_letter(at)}"
        while name in names:
            copies[base] += 1
            name = f"{base} ({copies[base] + 1})"
        names[name] = None
    return list(names)


def _has_figures(row: list[str]) -> bool:
    return any(look(cell) not in (None, Kind.TEXT) for cell in row[:50])


def _is_data(rows: list[list[str]], counts: list[int], at: int) -> bool:
    """A row of data may hold a word that is also a column's usual name."""
    under_words = at > 0 and counts[at - 1] >= counts[at] and not _has_figures(rows[at - 1])
    return under_words and _has_figures(rows[at]) and _looks_alike(rows, at)


def _looks_alike(rows: list[list[str]], at: int) -> bool:
    """Whether a row's cells are of the same kinds as those below it."""
    if at + 1 == len(rows):
        return True
    pairs = [(look(a), look(b)) for a, b in zip(rows[at][:50], rows[at + 1], strict=False)]
    corner = pairs[0][0] is None and pairs[0][1] in (Kind.TEXT, Kind.MOMENT)
    figures = {Kind.NUMBER, Kind.DURATION}
    return not corner and all(a == b or not (a and b) or {a, b} == figures for a, b in pairs)


def _counts_up(row: list[str]) -> bool:
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 9]
    return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
