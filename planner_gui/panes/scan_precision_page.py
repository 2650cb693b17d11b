"""How much more of the log a wanted precision needs."""

import math
from collections.abc import Callable
from functools import partial

from engine.errors import InputError
from engine.shopfloor.scans.precision import buckets_for_share, buckets_needed, error_bound
from engine.shopfloor.scans.times import OperationTimes, StationTimes
from planner_gui.document import Document
from planner_gui.widgets.basics import Text, column, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.form import Form
from planner_gui.widgets.pages import Page
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import counted, entry, number, parse_percent, significant

SHARE, ERROR, DISTANCE = "A typical time within", "A week's load within", "For a mix at distance d"
# The unit, the first value, the least and the most, and the help.
_FIELDS = {
    SHARE: ("%", 5, 0.01, 99, "Half the 95% interval, averaged over the products by load."),
    ERROR: ("min", 240, 1, 1e6, "The error of a week's predicted load, 19 times out of 20."),
    DISTANCE: ("", 0, 0, 1.41, "0 is the log's own mix. Capacity loading shows a plan's d."),
}
_COLUMNS = (
    "Buckets\nin the log",
    "More buckets\nfor the times",
    "Error of a week's\nload now (min)",
    "More buckets\nfor the load",
)
_MODEL = (
    "Buckets for the times follow from this log's own intervals. The load's figures are from the"
    " model of Rossetti and Clark (1995), which was fitted to their work centres: a rough guide."
)


class PrecisionPage(Page):
    def __init__(self, document: Document, station: Callable[[], str]) -> None:
        self._document, self._station = document, station
        self._wanted = {label: float(field[1]) for label, field in _FIELDS.items()}
        self.form = Form()
        self.form.setFixedWidth(290)
        for label, (unit, *_, help_text) in _FIELDS.items():
            self.form.add(label, unit, partial(self._field, label), help_text)
        self.answer, self.sheet = Text(wrap=True), Sheet("Data needed")
        self.sheet.column_widths = (0, 160, 0, 150)
        top = row(self.form, (self.answer, 1))
        top.setSpacing(24)
        super().__init__(column(top, (self.sheet, 1), Text(_MODEL, "muted", wrap=True)), ())

    def refresh(self) -> None:
        self.form.refresh()
        if (times := self._document.finding(OperationTimes)) is None:
            return
        names, name = list(times.stations), self._station()
        self.sheet.marked_row = names.index(name)
        self.sheet.show_cells(
            names, _COLUMNS, lambda row, at: self._cells(times.stations[names[row]], times.days)[at]
        )
        self.sheet.reveal_row(self.sheet.marked_row)
        station = times.stations[name]
        for_times, _, for_load = self._needs(station)
        hours = station.bucket_minutes / 60
        self.answer.setText(
            f"{name} has {counted(station.buckets, 'bucket')} of {significant(hours, 3)} hours.\n"
            f"Its times need {_in_words(for_times, station, times.days)}.\n"
            f"Its weekly load needs {_in_words(for_load, station, times.days)}."
        )

    def _needs(self, station: StationTimes) -> tuple[int | None, float, int]:
        """The buckets for the times, the load's present error, and the buckets for the load."""
        model = len(station.products), station.variation, self._wanted[DISTANCE]
        return (
            buckets_for_share(station, self._wanted[SHARE] / 100),
            error_bound(max(station.buckets, 1), *model),
            buckets_needed(self._wanted[ERROR], *model),
        )

    def _cells(self, station: StationTimes, days: float) -> list[Cell]:
        def more(needed: int | None) -> Cell:
            if needed is None:
                return Cell(hint="needs another mix")
            buckets, more_days = _more(needed, station, days)
            text = f"{number(buckets)} ({counted(more_days, 'day')})"
            return Cell(text if buckets else "", hint="enough")

        for_times, error, for_load = self._needs(station)
        return [
            Cell(number(station.buckets)),
            more(for_times),
            Cell(number(error)),
            more(for_load),
        ]

    def _field(self, label: str) -> Cell:
        _, _, least, most, _ = _FIELDS[label]

        def commit(text: str) -> None:
            value = parse_percent(text)
            if not (isinstance(value, int | float) and least <= value <= most):
                raise InputError(f"must be a number from {least} to {most}")
            self._wanted[label] = float(value)
            self.refresh()

        return Cell(entry(self._wanted[label]), commit)


def _more(needed: int, station: StationTimes, days: float) -> tuple[int, int]:
    """Buckets and days. Days go at this log's own pace, which counts its nights and weekends."""
    buckets = max(needed - station.buckets, 0)
    return buckets, math.ceil(buckets * days / max(station.buckets, 1))


def _in_words(needed: int | None, station: StationTimes, days: float) -> str:
    if needed is None:
        return "a log in which the mix of products varies"
    buckets, more_days = _more(needed, station, days)
    if not buckets:
        return "no more data"
    return f"{counted(buckets, 'more bucket')}, or about {counted(more_days, 'day')} of scans"
