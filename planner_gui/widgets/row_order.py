"""Which items of a list a sheet shows, and in what order."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from planner_gui.regional import folded
from planner_gui.widgets.cell import Cell
from planner_gui.wording import parse_percent


@dataclass(frozen=True)
class Group:
    """The heading above the items that share a name."""

    name: str
    items: tuple[int, ...]
    folded: bool


Row = int | Group
"""A number is an item's place in its list."""


@dataclass
class RowOrder:
    search: str = ""
    column: int | None = None
    descending: bool = False
    group_of: Callable[[int], str] | None = None
    folded: set[str] = field(default_factory=set)

    def rows(
        self, count: int, cell: Callable[[int, int], Cell], searched: list[int], kept: int | None
    ) -> list[Row]:
        """`kept` is shown even if the search would miss it."""
        items, words = list(range(count)), folded(self.search).split()

        def matches(item: int) -> bool:
            line = folded(" ".join(cell(item, column).text for column in searched))
            return all(word in line for word in words)

        if words:
            items = [item for item in items if item == kept or matches(item)]
        if self.column is not None:
            ranks = {item: _rank(cell(item, self.column)) for item in items}
            ranked = sorted(
                filter(ranks.get, items), key=ranks.__getitem__, reverse=self.descending
            )
            items = ranked + [item for item in items if not ranks[item]]  # blanks go last
        if self.group_of is None:
            return list(items)
        groups: dict[str, list[int]] = {}
        for item in items:
            groups.setdefault(self.group_of(item), []).append(item)
        rows: list[Row] = []
        for name, members in groups.items():
            shut = name in self.folded and not words
            rows += [Group(name, tuple(members), shut), *(() if shut else members)]
        return rows


def _rank(cell: Cell) -> tuple:
    """Numbers go by size, also inside text: "Etch 9" comes before "Etch 10"."""
    shown = cell.text or (cell.hint if cell.is_number else "")
    if isinstance(value := parse_percent(shown), int | float):
        return 0, value
    parts = re.split(r"([0-9]{1,18})", folded(cell.text))
    return (1, [int(p) if at % 2 else p for at, p in enumerate(parts)]) if cell.text else ()
