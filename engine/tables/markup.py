"""Tables in a web page or in Excel 2003's XML, which reporting systems like to name .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

from engine.errors import InputError
from engine.tables.grid import Grid, check_size, grid_of

_START = re.compile(r"\s*<(!doctype|html|\?xml|table|meta|head|body|style|div|!--)", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return _START.match(text) is not None


def markup_grids(text: str) -> dict[str, Grid]:
    parser = _Parser()
    parser.feed(text)
    grids = {}
    for table in parser.tables:
        if table.cells:
            height, width = (max(places) + 1 for places in zip(*table.cells, strict=True))
            check_size(height, width)
            rows = [[table.cells.get((r, c), "") for c in range(width)] for r in range(height)]
            grid = grid_of([[" ".join(cell.split()) for cell in row] for row in rows])
            for place in table.numbers & table.cells.keys():
                grid.exact[place] = bool(re.fullmatch(r"-?\d+\.?\d*", grid.cells[place]))
            grids[table.name] = grid
    if not grids:
        raise InputError("is a web page or XML with no table in it; save it as xlsx or CSV")
    return grids


@dataclass
class _Table:
    name: str
    cells: dict[tuple[int, int], str] = field(default_factory=dict)
    numbers: set[tuple[int, int]] = field(default_factory=set)
    row: int = -1
    column: int = 0


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._sheet = ""
        self._places: list[tuple[int, int]] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = {key.rpartition(":")[2]: value or "" for key, value in attrs}

        def count(key: str, default: int) -> int:
            return int(given[key][:7]) if given.get(key, "").isdecimal() else default

        tag = tag.rpartition(":")[2]
        if tag == "worksheet":
            self._sheet = given.get("name", "")
        elif tag == "table":
            self.tables.append(_Table(self._sheet or f"Table {len(self.tables) + 1}"))
            self._open.append(self.tables[-1])
            self._places = []
        elif self._open:
            table = self._open[-1]
            if tag in ("tr", "row"):
                table.row, table.column = max(count("index", table.row + 2) - 1, 0), 0
            elif tag in ("td", "th", "cell") and table.row >= 0:
                table.column = max(count("index", table.column + 1) - 1, 0)
                while (table.row, table.column) in table.cells:
                    table.column += 1
                down = min(max(count("rowspan", count("mergedown", 0) + 1), 1), 10_000)
                self._places = [(table.row + below, table.column) for below in range(down)]
                table.cells.update(dict.fromkeys(self._places, ""))
                table.column += count("colspan", count("mergeacross", 0) + 1)
                check_size(10 * len(table.cells), 1)
            elif tag == "data" and given.get("type") == "Number":
                table.numbers.update(self._places)
            elif tag == "br":
                self.handle_data(" ")
            elif tag == "comment":
                self._places = []

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("td", "th", "cell", "tr", "row", "table"):
            self._places = []
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        for place in self._places:
            self._open[-1].cells[place] += data
