"""The table of stations, with the load and the availability of each."""

from collections.abc import Callable, Sequence

import numpy as np

from engine.errors import KeyPath
from engine.study import Study
from engine.study.capacity import availabilities, capacity
from engine.study.remembered import per_study
from planner_gui import edits, fab_edits, wording
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.panes.station_fields import AREA, BATCH, MACHINES, NAME, PROCESS
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.fields import Field, other_rules
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.row_order import Group
from planner_gui.wording import counted

NO_AREA = "No area"

_RULE_WORDS = {
    "delay": "pure delay",
    "setups": "setups",
    "interval_minutes": "cascade",
    "per": "per {}",
    "calendar": "calendar",
    "minutes_to_failure": "breakdowns",
    "minutes_to_repair": "breakdowns",
    "maintenance": "maintenance",
    "dispatch": "dispatching",
    "machine_choice": "dispatching",
    "batch_wait_minutes": "batch wait",
    "run_wait_minutes": "run wait",
    "load_minutes": "loading",
    "unload_minutes": "loading",
    "location": "location",
}


@per_study
def _loads(study: Study) -> np.ndarray:
    return np.array(list(capacity(study).loads.values()))


def _share(title: str, tip: str, shares: Callable[[Study], np.ndarray], *, bar: bool) -> Field:
    def cell(document: Document, station: KeyPath) -> Cell:
        index, stations = int(station[-1]), document.study.stations
        # A paste may have added a station that has not been checked yet.
        if document.faults or index >= len(stations) or stations[index].delay:
            return Cell()
        share = float(shares(document.study)[index])
        return Cell(wording.number(100 * share, 1), bar=share if bar else 0.0)

    return Field(title, "%", tip, cell)


LOAD = _share(
    "Load",
    "The share of its available time that mean demand needs, with full batches and no setups.",
    _loads,
    bar=True,
)
_AVAILABLE = _share(
    "Available",
    "The share of an ordinary week that shifts, breakdowns and maintenance by days leave.",
    availabilities,
    bar=False,
)
_OTHER = other_rules(_RULE_WORDS)
_COLUMNS: Sequence[Field] = (NAME, MACHINES, LOAD, _AVAILABLE, *BATCH, *PROCESS, AREA, _OTHER)


class StationSheet(ListSheet):
    least_items = 1

    def __init__(self, document: Document) -> None:
        super().__init__(document, "station", _COLUMNS, lambda: ("station",))

    def area_of(self, item: int) -> str:
        return self.document.tables["station"][item].get("area", NO_AREA)

    def insert(self, tables: Tables, at: int) -> None:
        edits.add_station(tables)

    def delete(self, tables: Tables, item: int) -> None:
        fab_edits.remove_station(tables, item)

    def group_cell(self, group: Group, column: int) -> Cell:
        """An area's machines, and the load of its busiest station."""
        field, study = self.fields[column], self.document.study
        if field is _OTHER:
            return Cell(counted(len(group.items), "station"), is_number=False)
        if self.document.faults or max(group.items) >= len(study.stations):
            return Cell()
        if field is MACHINES:
            stations = (study.stations[item] for item in group.items)
            return Cell(wording.number(sum(each.machines for each in stations if not each.delay)))
        if field is LOAD:
            busiest = max(group.items, key=_loads(study).__getitem__)
            return LOAD.cell(self.document, ("station", busiest))
        return Cell()
