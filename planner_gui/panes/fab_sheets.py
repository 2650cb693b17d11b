"""The tables of stations and of a product's route."""

from dataclasses import replace

from engine.errors import KeyPath
from engine.study.distribution import FAMILIES, WITHOUT_SD
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.widgets.cell import Cell, fault_text, number_cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import entry

_TIMES = {
    "process_minutes": ("Process time\ndistribution", "set by step"),
    "minutes_to_failure": ("Time to failure\ndistribution", "never fails"),
    "minutes_to_repair": ("Time to repair\ndistribution", "never fails"),
}
_SPREAD = ("Mean\n(min)", "Std dev\n(min)")


class StationSheet(Sheet):
    def __init__(self, document: Document) -> None:
        super().__init__("Stations", first_width=84)
        self._document = document
        self.verticalHeader().hide()

    def refresh(self) -> None:
        columns = ["Station", "Machines", "Least batch\n(lots)", "Most batch\n(lots)"]
        for title, _ in _TIMES.values():
            columns += [title, *_SPREAD]
        self.show_cells([""] * len(self._document.tables["station"]), columns, self._cell)

    def add(self) -> None:
        self._document.edit("add station", edits.add_station)
        self.choose_row(self.model().rowCount() - 1)

    def remove(self, row: int) -> None:
        self._document.edit("remove station", lambda tables: edits.remove_station(tables, row))

    def _cell(self, row: int, column: int) -> Cell:
        document, here = self._document, ("station", row)
        if column == 0:

            def rename(name: str) -> None:
                document.edit("rename station", lambda t: edits.rename(t, "station", row, name))

            return Cell(document.tables["station"][row]["name"], rename, is_number=False)
        if column == 1:
            return number_cell(document, (*here, "machines"), "machines", hint="1")
        if column < 4:
            return number_cell(document, (*here, "batch", column - 2), "batch size")
        group, part = divmod(column - 4, 3)
        key = list(_TIMES)[group]
        return _time_cell(document, (*here, key), part, _TIMES[key][1])


class RouteSheet(Sheet):
    def __init__(self, document: Document) -> None:
        super().__init__("Route")
        self._document = document

    @property
    def _path(self) -> KeyPath:
        return "product", self._document.product_index, "route"

    def refresh(self) -> None:
        steps = len(edits.value_at(self._document.tables, self._path))
        rows = [f"Step {number}" for number in range(1, steps + 1)]
        self.show_cells(rows, ["Station", _TIMES["process_minutes"][0], *_SPREAD], self._cell)

    def add(self) -> None:
        """A new step follows the chosen one, or the last, at the same station."""
        path, chosen = self._path, self.chosen_row
        after = chosen if chosen >= 0 else self.model().rowCount() - 1
        station = edits.station_of(edits.value_at(self._document.tables, (*path, after)))
        self._document.edit(
            "add step", lambda t: edits.value_at(t, path).insert(after + 1, station)
        )
        self.choose_row(after + 1)

    def remove(self, row: int) -> None:
        self._document.edit("remove step", lambda t: edits.value_at(t, self._path).pop(row))

    def shift(self, by: int) -> None:
        row = self.chosen_row

        def change(tables: edits.Tables) -> None:
            route = edits.value_at(tables, self._path)
            route.insert(row + by, route.pop(row))

        self._document.edit("move step", change)
        self.choose_row(row + by)

    def _cell(self, row: int, column: int) -> Cell:
        document, route = self._document, self._path
        names = edits.names(document.tables, "station")
        station = edits.station_of(edits.value_at(document.tables, (*route, row)))
        if column == 0:

            def choose(name: str) -> None:
                document.edit(
                    "change step",
                    lambda t: edits.set_step_station(edits.value_at(t, route), row, name),
                )

            return Cell(station, choose, names, is_number=False)
        cell = _time_cell(document, (*route, row, "process_minutes"), column - 1, "as the station")
        if column == 1 or edits.value_at(document.tables, (*route, row, "process_minutes")):
            return cell
        inherited = ("station", names.index(station), "process_minutes", ("mean", "sd")[column - 2])
        return replace(cell, hint=entry(edits.value_at(document.tables, inherited)))


def _time_cell(document: Document, path: KeyPath, part: int, without: str) -> Cell:
    """The family, mean or deviation of a distribution. `without` is what having none means."""
    family = edits.value_at(document.tables, (*path, "dist"))
    if part == 0:

        def choose(text: str) -> None:
            chosen = text if text in FAMILIES else None
            document.edit("change distribution", lambda t: edits.set_family(t, path, chosen))

        fault = fault_text(document, path)
        return Cell(family or "", choose, (without, *FAMILIES), fault, without, is_number=False)
    if family is None or (part == 2 and family in WITHOUT_SD):
        return Cell()
    return number_cell(document, (*path, ("mean", "sd")[part - 1]), "time")
