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
_ROWS_COMPARED = 4
_CODE = re.compile("0[0-9]{2,}")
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
        is_wide_enough = full[best] or (counts[best] > 1 and _heads_data(rows, best))
        if scores[best] > 1 or (is_wide_enough and not _is_data(rows, counts, best)):
            return places[best], True
    first = full.index(True)
    figures = next((at for at in range(first, len(rows)) if _has_figures(rows[at])), None)
    if figures is None:
        return places[first], True
    above = [at for at in range(first, figures) if _spans(rows[at], rows[figures])]
    near = figures - 1
    if not above and near >= 0 and places[near] + 1 == places[figures] and _heads_data(rows, near):
        # Too few names are still a header, unless they are a lone cell, which is a title.
        is_short = counts[near] > 1 and not (wide and _counts_up(rows[figures]))
        above = [near] * (is_short or (counts[figures] == 2 and _spans(rows[near], rows[figures])))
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


def _spans(header: list[str], row: list[str]) -> bool:
    """Whether it has a name for each of the row's cells. Its corner may be empty."""
    corner = next(at for at, cell in enumerate(row) if cell)
    return sum(map(bool, header)) + (not header[corner]) >= sum(map(bool, row))


def _heads_data(rows: list[list[str]], at: int) -> bool:
    """Words directly above like rows are their header, even if there are too few."""
    below = at + 1
    is_words = below < len(rows) and not _has_figures(rows[at])
    return is_words and _looks_alike(rows, below)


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
    own = [_kind(cell) for cell in rows[at][:50]]
    below = [[_kind(cell) for cell in row[:50]] for row in rows[at + 1 : at + 1 + _ROWS_COMPARED]]
    corner = next((place for place, kind in enumerate(below[0]) if kind), 0)
    if own[corner] is None and below[0][corner] in (Kind.TEXT, Kind.MOMENT):
        return False
    if _is_name_among_numbers(rows[at:], corner):
        own[corner] = None
    # A column of names may hold some that are numbers, so one like cell in a few rows will do.
    # Totals and footnotes are no evidence: they come last, or leave most cells empty.
    full = [row for row in below[1:-1] if 2 * sum(map(bool, row)) > sum(map(bool, below[0]))]
    columns = [set(kinds) - {None} for kinds in zip(below[0], *full, strict=True)]
    return all(
        not (kind and kinds) or kind in kinds for kind, kinds in zip(own, columns, strict=True)
    )


def _is_name_among_numbers(rows: list[list[str]], corner: int) -> bool:
    """As A is above part 7: the rest of its row is figures, and the column does not count rows."""
    first, *rest = ([cell for cell in row[corner:50] if cell] for row in rows)
    starts = [row[0] for row in rest[:_ROWS_COMPARED] if row]
    are_numbers = len(first) > 2 and all(map(is_number, [*first[1:], *starts[:1]]))
    return are_numbers and not _counts_up(first) and not _counts_up(starts)


def _kind(cell: str) -> Kind | None:
    """As `look`, but 007 is a name, and a length of time is a number."""
    kind = Kind.TEXT if _CODE.fullmatch(cell) else look(cell)
    return Kind.NUMBER if kind is Kind.DURATION else kind


def _counts_up(row: list[str]) -> bool:
    numbers = [int(cell) for cell in row if cell.isdecimal() and len(cell) < 9]
    return len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers)))
