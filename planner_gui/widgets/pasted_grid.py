"""Where a pasted block goes in a table with periods across: either way up, headed or not."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import zip_longest

from engine.errors import InputError
from engine.study.fields import shown
from engine.tables.numbers import is_number
from planner_gui.timeline import Timeline
from planner_gui.wording import counted

Block = list[list[str]]
Place = tuple[int, int]
"""A row and a period, from 0."""

_NUMBERED = re.compile(r"(?:period|week|day|wk|[pwd])? ?(\d{1,4})")
_ASIDE = re.compile(r"\s*\([^()]*\)$")


@dataclass(frozen=True)
class Grid:
    timeline: Timeline
    periods: int
    rows: int
    names: Mapping[str, int]
    """The row that a heading stands for. It may be one that the table does not show."""
    has_like_rows: bool = True
    """If not, as with demand and costs, a lone column is more likely to be a series of periods."""

    def row_named(self, heading: str) -> int | None:
        plain = {_plain(name): row for name, row in self.names.items()}
        return self.names.get(heading, plain.get(_plain(heading)))

    def periods_named(self, headings: Sequence[str]) -> list[int | None]:
        timeline = self.timeline
        dates: dict[str, int] = {}
        for period in range(self.periods) if timeline.start else ():
            day = timeline.moment(period * timeline.period_days)
            forms = timeline.label(period), f"{day:%Y-%m-%d}", f"{day:%d.%m.%Y}"
            dates |= {form.casefold(): period for form in forms if form.casefold() not in dates}
        return [
            int(numbered[1]) - 1 if (numbered := _NUMBERED.fullmatch(text)) else dates.get(text)
            for text in map(_plain, headings)
        ]


def placed(block: Block, grid: Grid, selection: Sequence[Place], own: bool) -> dict[Place, str]:
    """Headings that the grid knows say where the cells go; otherwise the selection does.

    Blank cells are left out. Bare numbers are never headings in the window's `own` block.
    """
    block = _turned(_trimmed(_turned(_trimmed(block))))
    if not block:
        raise InputError("the clipboard holds no numbers")
    if len(block) == len(block[0]) == 1:
        return dict.fromkeys(selection, block[0][0])
    top, side = _has_headings(block, grid, own), _has_headings(_turned(block), grid, own)
    if _is_word(block[0][0]) and not (top or side):  # one series, after its name
        top, side = len(block[0]) == 1, len(block) == 1
    if _runs_down(block, top, side, grid, selection):
        block, top, side = _turned(block), side, top
    body = [line[side:] for line in block[top:]]
    if not (body and body[0]):
        raise InputError("the clipboard holds no numbers")
    rows = _rows([line[0] for line in block[top:]] if side else [], len(body), grid, selection)
    periods = _periods(block[0][side:] if top else [], len(body[0]), grid, selection)
    return {
        (row, period): text
        for row, line in zip(rows, body, strict=True)
        for period, text in zip(periods, line, strict=True)
        if text
    }


def _plain(heading: str) -> str:
    return _ASIDE.sub("", heading).casefold()


def _turned(block: Block) -> Block:
    return [list(line) for line in zip_longest(*block, fillvalue="")]


def _trimmed(block: Block) -> Block:
    last = max((at for at, line in enumerate(block) if "".join(line).strip()), default=-1)
    return [[text.strip() for text in line] for line in block[: last + 1]]


def _is_word(text: str) -> bool:
    """A spreadsheet's errors, such as #N/A, stand for numbers."""
    return bool(text) and not is_number(text) and not text.startswith("#")


def _has_headings(block: Block, grid: Grid, own: bool) -> bool:
    """Whether the first line is one of words or names, or counts periods."""
    corner, *rest = block[0]
    if len(block) < 2 or not rest:
        return False
    if all(_is_word(text) or (not is_number(corner) and text in grid.names) for text in rest):
        return True
    if not all(text.isdecimal() and len(text) < 5 for text in rest):
        return False
    if list(map(int, rest)) != list(range(int(rest[0]), int(rest[0]) + len(rest))):
        return False
    if is_number(corner):
        return not own and block[0][:3] == ["1", "2", "3"]
    return grid.row_named(corner) is None and (not corner or len(rest) > 1)


def _runs_down(block: Block, top: bool, side: bool, grid: Grid, selection: Sequence[Place]) -> bool:
    """Whether the block has a line for each period."""
    across = block[0][side:] if top else []
    down = [line[0] for line in block[top:]] if side else []
    for headings, turned in ((down, False), (across, True)):
        if any(grid.row_named(text) is not None for text in headings):
            return turned
    for headings, turned in ((across, False), (down, True)):
        if any(period is not None for period in grid.periods_named(headings)):
            return turned
    height, width = len(block) - top, len(block[0]) - side
    chosen = len({row for row, _ in selection}), len({period for _, period in selection})
    if chosen in ((height, width), (width, height)):
        return chosen != (height, width)
    return height > width and (height > grid.rows or (width == 1 and not grid.has_like_rows))


def _rows(headings: list[str], count: int, grid: Grid, selection: Sequence[Place]) -> list[int]:
    named = [grid.row_named(heading) for heading in headings]
    if len(named) > 1 or any(row is not None for row in named):
        return _known(headings, named, "a row of this table")
    first = min((row for row, _ in selection), default=0)
    if first + count > grid.rows:
        room = counted(grid.rows - first, "row")
        raise InputError(f"it has {counted(count, 'row')}, and from here there is room for {room}")
    return list(range(first, first + count))


def _periods(headings: list[str], count: int, grid: Grid, selection: Sequence[Place]) -> list[int]:
    named, noun = grid.periods_named(headings), grid.timeline.noun
    if any(period is not None for period in named):
        within = [at if at in range(grid.periods) else None for at in named]
        return _known(headings, within, f"a {noun} of this table")
    first = min((period for _, period in selection), default=0)
    if first + count > grid.periods:
        room = f"from {grid.timeline.in_words(first)} there is room for {grid.periods - first}"
        raise InputError(f"it has {counted(count, noun)}, and {room}")
    return list(range(first, first + count))


def _known(headings: list[str], found: list[int | None], kind: str) -> list[int]:
    known: list[int] = []
    for heading, at in zip(headings, found, strict=True):
        if at is None:
            raise InputError(f"{shown(heading)} is not {kind}")
        if at in known:
            raise InputError(f"{shown(heading)} comes twice")
        known.append(at)
    return known
