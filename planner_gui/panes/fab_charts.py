"""The chosen product's route and the stations' loads, side by side."""

import math

from PySide6.QtWidgets import QWidget

from engine.study import Study
from engine.study.capacity import Capacity, capacity
from engine.study.operations import operations
from planner_gui import theme
from planner_gui.document import Document
from planner_gui.panes.station_sheet import NO_AREA
from planner_gui.plots.chart import Key
from planner_gui.plots.stations import MOST_LABELS, LoadChart, RouteChart
from planner_gui.widgets.basics import Card, Text, row
from planner_gui.wording import counted, number, percent, period_name

_LONGEST_IN_HOURS = 100


class FabCharts(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.route_chart, self.load_chart = RouteChart(), LoadChart()
        self.summary, self.route_note = Text(wrap=True), Text(role="muted", wrap=True)
        route = Card("Route", Key("Bottleneck", theme.CAPACITY, "block"))
        route.add(self.route_note).add(self.route_chart, 1)
        loads = Card("Capacity").add(self.summary)
        loads.add(row((self.load_chart, 1), self.load_chart.scroll_bar), 1)
        self.setLayout(row((route, 1), (loads, 1)))

    def refresh(self) -> None:
        sound = not self._document.faults
        for part in (self.route_chart, self.load_chart):
            part.setVisible(sound)
        if sound:
            study = self._document.study
            self._show_capacity(study, found := capacity(study))
            self._show_route(study, found)
        else:
            self.load_chart.scroll_bar.hide()
            for text in (self.summary, self.route_note):
                text.setText("This shows again once the errors are mended.")

    def _show_capacity(self, study: Study, found: Capacity) -> None:
        if math.isinf(found.lots_per_period):
            self.summary.setText("No step takes any time, so the fab has no limit.")
        else:
            mix = " at the demand's mix" if len(study.products) > 1 else ""
            good = "good " if min(found.yields.values()) < 1 else ""
            self.summary.setText(
                f"{number(found.lots_per_period, 1)} {good}lots per {period_name(study)}{mix}."
                f" The bottleneck is {found.bottleneck}."
            )
        delays = {station.name for station in study.stations if station.delay}
        loads = {name: load for name, load in found.loads.items() if name not in delays}
        self.load_chart.show_loads(loads or found.loads, found.bottleneck)

    def _show_route(self, study: Study, found: Capacity) -> None:
        index = self._document.product_index
        stations = [study.stations[each.station] for each in operations(study)[index]]
        labels = {station.name: station.name for station in study.stations}
        if len(labels) > MOST_LABELS and len({station.area for station in study.stations}) > 1:
            labels = {station.name: station.area or NO_AREA for station in study.stations}
        rows = {label: at for at, label in enumerate(dict.fromkeys(labels.values()))}
        self.route_chart.show_route(
            list(rows),
            [rows[labels[station.name]] for station in stations],
            [station.name == found.bottleneck for station in stations],
        )
        name = study.products[index].name
        hours, finished = found.raw_process_hours[name], found.yields[name]
        time = (
            f"{number(hours, 1)} hours"
            if hours < _LONGEST_IN_HOURS
            else f"{number(hours / 24, 1)} days"
        )
        scrap = f" {percent(finished)} of lots finish." if finished < 1 else ""
        self.route_note.setText(
            f"{counted(len(stations), 'step')}, {time} for a lot that never waits.{scrap}"
        )
