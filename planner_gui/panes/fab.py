"""The fab: its stations and routes, with the loads and capacity that follow from them."""

import math

from PySide6.QtWidgets import QStackedWidget, QTabBar

from engine.errors import InputError
from engine.study.capacity import capacity
from planner_gui import theme
from planner_gui.panes.fab_sheets import RouteSheet, StationSheet
from planner_gui.panes.pane import Pane
from planner_gui.plots.chart import Key
from planner_gui.plots.stations import LoadChart, RouteChart
from planner_gui.steps import Step, step_of
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.choosers import ProductChooser
from planner_gui.wording import counted, period_name
from planner_gui.workspace import Workspace

_LISTED_FAULTS = 2


class FabPane(Pane):
    uses_metamodel = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.products = ProductChooser(self.document)
        self.route_chart, self.load_chart = RouteChart(), LoadChart()
        self.summary, self._route_note = Text(wrap=True), Text(role="muted")
        self._route_card = Card("Route", Key("Bottleneck", theme.CAPACITY, "block"))
        self._route_card.add(self._route_note).add(self.route_chart, 1)
        self._load_card = Card("Capacity").add(self.summary).add(self.load_chart, 1)
        charts = holder(row((self._route_card, 1), (self._load_card, 1)))

        self.stations, self.route = StationSheet(self.document), RouteSheet(self.document)
        self.tabs, sheets = QTabBar(drawBase=False, usesScrollButtons=False), QStackedWidget()
        self.errors = Text(role="fault", wrap=True)
        for title, sheet in (("Stations", self.stations), ("Route steps", self.route)):
            self.tabs.addTab(title)
            sheets.addWidget(sheet)
            sheet.refused.connect(self._show_errors)
            sheet.selectionModel().selectionChanged.connect(self._offer_buttons)
        self.tabs.currentChanged.connect(sheets.setCurrentIndex)
        self.tabs.currentChanged.connect(self._offer_buttons)
        self.add_button = button("", lambda: self._sheet.add())
        self.remove_button = button("", self._remove)
        self.earlier_button = button("Move up", lambda: self.route.shift(-1))
        self.later_button = button("Move down", lambda: self.route.shift(1))
        tools = (self.earlier_button, self.later_button, self.add_button, self.remove_button)
        editor = Card().add(row(self.tabs, None, *tools)).add(sheets, 1).add(self.errors)

        purpose = (
            "The stations, and the route that each product takes. Double-click a cell to edit."
        )
        self._lay_out("Fab", purpose, [self.products], column((charts, 7), (editor, 8)))

    @property
    def _sheet(self) -> StationSheet | RouteSheet:
        return self.route if self.tabs.currentIndex() else self.stations

    def refresh(self) -> None:
        self.products.refresh()
        self.stations.refresh()
        self.route.refresh()
        self._offer_buttons()
        self._show_errors()
        sound = not self.document.faults
        for part in (self.route_chart, self.load_chart):
            part.setVisible(sound)
        if sound:
            self._show_capacity()
        else:
            for text in (self.summary, self._route_note):
                text.setText("This shows again once the errors are mended.")

    def _show_capacity(self) -> None:
        study, index = self.document.study, self.document.product_index
        found, names = capacity(study), [station.name for station in study.stations]
        if math.isinf(found.lots_per_period):
            self.summary.setText("No step takes any time, so the fab has no limit.")
        else:
            mix = " at the demand's mix" if len(study.products) > 1 else ""
            self.summary.setText(
                f"{found.lots_per_period:,.1f} lots per {period_name(study)}{mix}."
                f" The bottleneck is {found.bottleneck}."
            )
        self.load_chart.show_loads(found.loads, found.bottleneck)
        visited = [station for station, _ in study.routes()[index]]
        self.route_chart.show_route(names, visited, names.index(found.bottleneck))
        hours = found.raw_process_hours[study.products[index].name]
        self._route_note.setText(
            f"{counted(len(visited), 'step')}, {hours:,.1f} hours for a lot that never waits."
        )

    def _offer_buttons(self) -> None:
        on_route = self._sheet is self.route
        at, count = self._sheet.chosen_row, self._sheet.model().rowCount()
        noun = "step" if on_route else "station"
        self.add_button.setText(f"Add {noun}")
        self.remove_button.setText(f"Remove {noun}")
        self.remove_button.setEnabled(at >= 0 and count > 1)
        for mover, possible in ((self.earlier_button, at > 0), (self.later_button, at < count - 1)):
            mover.setVisible(on_route)
            mover.setEnabled(at >= 0 and possible)

    def _remove(self) -> None:
        try:
            self._sheet.remove(self._sheet.chosen_row)
        except InputError as error:
            self._show_errors(str(error))

    def _show_errors(self, refusal: str = "") -> None:
        faults = [str(fault) for fault in self.document.faults if step_of(fault) is Step.FAB]
        if len(faults) > _LISTED_FAULTS:
            faults[_LISTED_FAULTS:] = [f"… and {len(faults) - _LISTED_FAULTS} more"]
        self.errors.say("\n".join(filter(None, [refusal, *faults])))
