"""The times of moves between locations, and the locations themselves."""

from itertools import product

from engine.errors import KeyPath
from planner_gui import fab_edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.fab_edits import locations
from planner_gui.widgets.basics import column, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.fields import Field, choice
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import Page
from planner_gui.widgets.time_fields import distribution

_MATCH = "A move takes the row that names both ends, or else its start, or its end, or neither."
_MOVE = [
    choice("from", "From", f"The location that a lot leaves. {_MATCH}", "anywhere", locations),
    choice("to", "To", f"The location that it goes to. {_MATCH}", "anywhere", locations),
    *distribution("minutes", "Travel time", "It passes between two steps, and takes no machine."),
]


def _location_name(document: Document, path: KeyPath) -> Cell:
    old = locations(document.tables)[int(path[-1])]

    def rename(name: str) -> None:
        document.edit("rename location", lambda t: fab_edits.rename_location(t, old, name))

    return Cell(old, rename, is_number=False)


def _station_count(document: Document, path: KeyPath) -> Cell:
    name = locations(document.tables)[int(path[-1])]
    return Cell(str(sum(each.get("location") == name for each in document.tables["station"])))


class _LocationSheet(ListSheet):
    """Locations have no table in a study: they are the names that stations give."""

    can_grow = False

    def __init__(self, document: Document) -> None:
        fields = [
            Field("Location", "", "Stations and moves follow a new name.", _location_name, (), 120),
            Field("Stations", "", "How many stand there.", _station_count),
        ]
        empty = "No locations. Give a station one under Stations, Details."
        super().__init__(document, "location", fields, lambda: ("location",), empty=empty)

    @property
    def count(self) -> int:
        return len(locations(self.document.tables))

    def delete(self, tables: Tables, item: int) -> None:
        fab_edits.remove_location(tables, locations(tables)[item])


class TransportPage(Page):
    def __init__(self, document: Document) -> None:
        def new_move(others: list) -> Tables:
            taken = {(move.get("from"), move.get("to")) for move in others}
            pairs = product([None, *locations(document.tables)], repeat=2)
            free = next((pair for pair in pairs if pair not in taken), (None, None))
            ends = {key: name for key, name in zip(("from", "to"), free, strict=True) if name}
            return ends | {"minutes": {"dist": "constant", "mean": 5}}

        empty = "Moves between steps take no time. One row can give a time for all of them."
        self.moves = ListSheet(document, "move", _MOVE, lambda: ("transport",), new_move, empty)
        self.locations = _LocationSheet(document)
        self.move_tools = ListTools(self.moves, title="Moves")
        self.location_tools = ListTools(self.locations, title="Locations")
        body = row(
            (column(self.move_tools, self.moves), 2),
            (column(self.location_tools, self.locations), 1),
        )
        body.setSpacing(20)
        super().__init__(body, [self.moves, self.locations])
