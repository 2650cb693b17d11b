"""Tables in a web page or in Excel 2003's XML, which reporting systems like to name .xls."""

import re
from dataclasses import dataclass, field
from html.parser import HTMLParser

import numpy as np

from engine.errors import Fault, InputError
from engine.tables.grid import MOST_CELLS, Grid, check_size

MOST_MARKUP_CELLS = 4_000_000

_START = re.compile(r"\s*<(!doctype|html|\?xml|table|meta|head|body|style|div|!--)", re.IGNORECASE)


def is_markup(text: str) -> bool:
    return _START.match(text) is not None


def markup_grids(text: str) -> dict[str, Grid]:
    parser, grids, spanned = _Parser(), {}, 0
    try:
        parser.feed(text)
    except AssertionError:  # how the parser turns down a <![ that it does not know
        raise InputError([Fault(f"line {parser.getpos()[0]}", "is damaged markup")]) from None
    for table in parser.tables:
        if table.cells:
            height, width = (max(places) + 1 for places in zip(*table.cells, strict=True))
            check_size(height, width)
            if (spanned := spanned + height * width) > MOST_CELLS:
                raise InputError(f"spans more than the limit of {MOST_CELLS:,} cells in all")
            grids[table.name] = _grid(table, height, width)
    if not grids:
        raise InputError("is a web page or XML with no table in it; save it as xlsx or CSV")
    return grids


@dataclass(slots=True)
class _Cell:
    pieces: list[str] = field(default_factory=list)
    is_number: bool = False


@dataclass
class _Table:
    name: str
    cells: dict[tuple[int, int], _Cell] = field(default_factory=dict)
    """A merged cell is at each of its places."""
    row: int = -1
    column: int = 0


def _grid(table: _Table, height: int, width: int) -> Grid:
    texts, exact = np.full((height, width), "", object), np.zeros((height, width), bool)
    before = None
    for place, cell in table.cells.items():
        if cell is not before:
            before, text = cell, " ".join("".join(cell.pieces).split())
            is_exact = cell.is_number and bool(re.fullmatch(r"-?\d+(\.\d*)?", text))
        texts[place], exact[place] = text, is_exact
    return Grid(texts, np.arange(1, height + 1), exact)


class _Parser(HTMLParser):
    def __init__(self) -> None:
        super().__init__()
        self.tables: list[_Table] = []
        self._open: list[_Table] = []
        self._sheet = ""
        self._cell: _Cell | None = None
        self._count = 0.0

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
            self._cell = None
        elif self._open:
            table = self._open[-1]
            if tag in ("tr", "row"):
                table.row, table.column = max(count("index", table.row + 2) - 1, 0), 0
            elif tag in ("td", "th", "cell") and table.row >= 0:
                table.column = max(count("index", table.column + 1) - 1, 0)
                while (table.row, table.column) in table.cells:
                    table.column += 1
                    self._tally(0.1)
                down = min(max(count("rowspan", count("mergedown", 0) + 1), 1), 10_000)
                self._cell = _Cell()
                places = ((table.row + below, table.column) for below in range(down))
                table.cells.update(dict.fromkeys(places, self._cell))
                table.column += count("colspan", count("mergeacross", 0) + 1)
                self._tally(down)
            elif tag == "data" and given.get("type") == "Number" and self._cell:
                self._cell.is_number = True
            elif tag == "br":
                self.handle_data(" ")
            elif tag == "comment":
                self._cell = None

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag in ("td", "th", "cell", "tr", "row", "table"):
            self._cell = None
        if tag == "table" and self._open:
            self._open.pop()

    def handle_data(self, data: str) -> None:
        if self._cell:
            self._cell.pieces.append(data)

    def _tally(self, cells: float) -> None:
        """Stepping over a merged cell counts for a little, since it too takes time."""
        self._count += cells
        if self._count > MOST_MARKUP_CELLS:
            cause = f"passes the limit of {MOST_MARKUP_CELLS:,} cells; save it as xlsx or CSV"
            raise InputError([Fault(f"line {self.getpos()[0]}", cause)])
