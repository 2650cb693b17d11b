"""The stations of a log, with the machines and hours that the planner may correct."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QTableView

from engine.errors import InputError
from engine.limits import MOST_MACHINES
from engine.shopfloor.scans.hours import describe_hours, parse_hours
from engine.shopfloor.scans.times import StationTimes
from planner_gui.panes.search_field import SearchField
from planner_gui.tasks.scan_analysis import ScanAnalysis
from planner_gui.widgets.basics import Card, Text
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.form import Form
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import DOUBT, parse, percent, sentence

_INFERRED = "≈ is inferred from the log."
_HOURS = (
    'Such as "Mon-Fri 06:00-22:00; Sat 6-14", or "always". What you type holds for every station.'
    " With a blank, each station's hours are inferred from the log."
)


class ScanStations(Card):
    chosen = Signal()

    def __init__(self, task: ScanAnalysis) -> None:
        self.search = SearchField("station")
        super().__init__("Stations", self.search)
        self._task = task
        self._ranked: list[str] = []
        self._names: list[str] = []
        self.station = ""
        """The chosen one. It stays chosen while a search hides it."""
        self.sheet = Sheet("Stations of the log")
        self.sheet.verticalHeader().hide()
        self.sheet.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.sheet.column_widths = (175, 0, 0)
        self.sheet.column_tips = (
            f"{DOUBT} marks a station with products that the log cannot tell apart.",
            "How many lots or batches it works on at once. A blank leaves it to the log.",
            "The share of its working hours in which a machine was busy.",
        )
        self.hours = Form()
        self.hours.add("Working hours", "", self._hours_cell, _HOURS)
        self.note, self.refusal = Text(role="muted", wrap=True), Text(role="fault", wrap=True)
        self.refusal.hide()
        self.add(self.sheet, 1).add(self.refusal).add(self.hours).add(self.note)
        self.setFixedWidth(365)
        self.search.textChanged.connect(self.refresh)
        self.sheet.refused.connect(self.refusal.say)
        self.sheet.selectionModel().selectionChanged.connect(self._follow_choice)

    def refresh(self) -> None:
        stations = self._stations
        if set(self._ranked) != set(stations):  # a corrected count must not move its row
            self._ranked = sorted(stations, key=lambda name: -stations[name].utilization)
            self.search.clear()
        if self.station not in stations:
            self.station = next(iter(self._ranked), "")
        self._names = [name for name in self._ranked if self.search.finds(name)]
        self.sheet.show_cells(self._names, ("Station", "Machines", "Busy"), self._cell)
        at = self._names.index(self.station) if self.station in self._names else 0
        if self._names and self.sheet.chosen_row != at:
            self.sheet.choose_row(at)
        remedy = (
            "Type over it to correct it."
            if self._task.log
            else "To correct it, load the log again."
        )
        self.note.setText(f"{_INFERRED} {remedy}")
        self.hours.refresh()

    def choose(self, station: str) -> None:
        self.station = station
        self.search.clear()
        self.refresh()
        self.chosen.emit()

    @property
    def _stations(self) -> dict[str, StationTimes]:
        return self._task.times.stations if self._task.times else {}

    def _follow_choice(self) -> None:
        if (at := self.sheet.chosen_row) >= 0 and self._names[at] != self.station:
            self.station = self._names[at]
            self.hours.refresh()
            self.chosen.emit()

    def _cell(self, row: int, column: int) -> Cell:
        name = self._names[row]
        if (station := self._stations.get(name)) is None:
            return Cell()
        if column == 0:
            return Cell(f"{DOUBT} {name}" if station.inseparable else name, is_number=False)
        if column == 2:
            return Cell(percent(station.utilization, 0), bar=station.utilization)
        commit = partial(self._set_machines, name) if self._task.log else None
        if station.machines_given:
            return Cell(str(station.machines), commit)
        return Cell("", commit, hint=f"≈ {station.machines}")

    def _set_machines(self, station: str, text: str) -> None:
        count = parse(text)
        if count is not None and not (isinstance(count, int) and 1 <= count <= MOST_MACHINES):
            raise InputError(sentence(f"machines are a whole number from 1 to {MOST_MACHINES}"))
        self._task.set_machines(station, count)

    def _hours_cell(self) -> Cell:
        if (station := self._stations.get(self.station)) is None:
            return Cell()

        def commit(text: str) -> None:
            self._task.change(closed=parse_hours(text) if text.strip() else None)

        given = self._task.settings.get("closed")
        text = "" if given is None else describe_hours(given)
        return Cell(
            text, commit if self._task.log else None, hint=f"≈ {describe_hours(station.closed)}"
        )
