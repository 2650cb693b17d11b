"""Choosing the uncertain times of the fab, and the range in which each may lie."""

from collections.abc import Sequence
from dataclasses import replace
from decimal import Context
from functools import partial

from PySide6.QtWidgets import QTableView

from engine.errors import InputError
from engine.limits import MOST_MINUTES
from engine.shopfloor.calibration.parameters import (
    MOST_PARAMETERS,
    Parameter,
    Tunable,
    parameters_of,
)
from engine.study import Study
from engine.study.capacity import capacity
from planner_gui.document import Document
from planner_gui.panes.search_field import SearchField
from planner_gui.tasks.calibrating import Calibrating
from planner_gui.widgets.basics import Card, Text, button, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import entry, parse, percent, significant

_PROCESS = "process_minutes.mean"


def usual_range(study: Study, time: Tunable) -> Parameter:
    """A process time is seldom far off. Repairs, failures and deviations are often guesses."""
    low, high = (0.7, 1.3) if time.key == _PROCESS else (0.5, 2)
    ends = low * time.value, high * time.value
    if not time.value:
        times = (each for each in parameters_of(study) if each.station == time.station)
        ends = 0, next(each.value for each in times if each.key == _PROCESS) / 4 or 10
    return Parameter(time.name, *(min(_three_figures(end), MOST_MINUTES) for end in ends))


class TimesCard(Card):
    def __init__(self, document: Document, task: Calibrating) -> None:
        self.remove_button = button("Remove", self._remove)
        super().__init__("Times to tune", self.remove_button)
        self._document, self._task = document, task
        self._known: dict[str, Tunable] = {}
        self._offered: list[Tunable] = []
        self.chosen = Sheet("Times to tune", most_rows=MOST_PARAMETERS)
        self.others, self.search = Sheet("The fab's other times"), SearchField("time")
        self.chosen.column_widths, self.others.column_widths = (280, 0, 0, 0), (280, 0, 0)
        self.add_button = button("Add", self._add)
        self.hint, self.refusal = Text(role="muted", wrap=True), Text(role="fault", wrap=True)
        self.refusal.hide()
        self.add(self.hint).add(self.chosen).add(self.refusal)
        heading = Text("The fab's other times, busiest station first", "heading")
        self.add(row(heading, None, self.search, self.add_button)).add(self.others, 1)
        for sheet in (self.chosen, self.others):
            sheet.verticalHeader().hide()
            sheet.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.chosen.refused.connect(self.refusal.say)
        self.others.doubleClicked.connect(self._add)
        self.search.returnPressed.connect(self._add)
        self.search.textChanged.connect(self.refresh)

    def refresh(self) -> None:
        study, ranges = self._document.study_but_for_plans, self._task.setup.parameters
        loads, taken = capacity(study).loads, [each.name for each in ranges]
        self._known = {each.name: each for each in parameters_of(study)}
        offered = self._offered = sorted(
            (t for t in self._known.values() if t.name not in taken and self.search.finds(t.label)),
            key=lambda time: -loads.get(time.station, 0),
        )

        def other(at: int, column: int) -> Cell:
            time, load = offered[at], loads.get(offered[at].station, 0)
            name = Cell(time.label, is_number=False)
            return (name, Cell(significant(time.value, 5)), Cell(percent(load, 0), bar=load))[
                column
            ]

        columns = ("Time", "Now (min)", "From (min)", "To (min)")
        self.chosen.show_cells(taken, columns, partial(self._range_cell, ranges))
        self.others.show_cells([t.name for t in offered], (*columns[:2], "Station's load"), other)
        for sheet, rows in ((self.chosen, ranges), (self.others, offered)):
            if rows and sheet.chosen_row < 0:
                sheet.choose_row(0)
        self.chosen.setVisible(bool(ranges))
        self.remove_button.setEnabled(bool(ranges))
        self.add_button.setEnabled(bool(offered) and len(ranges) < MOST_PARAMETERS)
        self.hint.setText(
            "Each range should surely hold the true value. Double-click an end to change it."
            if ranges
            else f"Add one to {MOST_PARAMETERS} times that you are unsure of, from the list below."
            " Cycle times say most about the busiest stations."
        )

    def _range_cell(self, ranges: Sequence[Parameter], at: int, column: int) -> Cell:
        chosen, time = ranges[at], self._known.get(ranges[at].name)
        if time is None:
            gone = "The fab no longer has this time. Remove it."
            return Cell("" if column else chosen.name, fault=gone, is_number=False)
        if column < 2:
            return Cell(significant(time.value, 5)) if column else Cell(time.label, is_number=False)
        end = ("low", "high")[column - 2]
        fault = "" if chosen.low < chosen.high else "The range must end above where it starts."
        return Cell(entry(getattr(chosen, end)), partial(self._set_end, at, end), fault=fault)

    def _set_end(self, at: int, end: str, text: str) -> None:
        value, ranges = parse(text), list(self._task.setup.parameters)
        if not (isinstance(value, int | float) and 0 <= value <= MOST_MINUTES):
            raise InputError(f"An end of a range is from 0 to {int(MOST_MINUTES)} minutes.")
        low, high = (value, ranges[at].high) if end == "low" else (ranges[at].low, value)
        ranges[at] = replace(ranges[at], low=float(low), high=float(high))
        self._task.change(parameters=tuple(ranges))

    def _add(self) -> None:
        if self.add_button.isEnabled() and (at := self.others.chosen_row) >= 0:
            added = usual_range(self._document.study_but_for_plans, self._offered[at])
            self._task.change(parameters=(*self._task.setup.parameters, added))

    def _remove(self) -> None:
        ranges, at = self._task.setup.parameters, max(self.chosen.chosen_row, 0)
        self._task.change(parameters=ranges[:at] + ranges[at + 1 :])


def _three_figures(value: float) -> float:
    return float(Context(prec=3).create_decimal(value))
