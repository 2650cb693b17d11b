"""The fab: its stations, routes and calendars, with the loads and capacity that follow."""

from PySide6.QtCore import QModelIndex
from PySide6.QtWidgets import QCheckBox, QPushButton, QVBoxLayout

from engine.errors import Fault, KeyPath
from planner_gui import edits
from planner_gui.fault_wording import plain_fault
from planner_gui.importing import import_button
from planner_gui.panes.calendar_pages import CalendarsPage, DowntimePage
from planner_gui.panes.fab_charts import FabCharts
from planner_gui.panes.fab_details import Details, station_details, step_details
from planner_gui.panes.lots_page import LotsPage
from planner_gui.panes.pane import Pane
from planner_gui.panes.route_sheet import RouteSheet
from planner_gui.panes.station_sheet import StationSheet
from planner_gui.panes.transport_page import TransportPage
from planner_gui.plots.stations import MOST_LABELS
from planner_gui.steps import Step, step_of
from planner_gui.widgets.basics import Text, button, column, row, tip
from planner_gui.widgets.choosers import ProductChooser
from planner_gui.widgets.fields import best_field
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import Page, TabbedCard
from planner_gui.workspace import Workspace

_DETAILS_HEIGHT = 250


class FabPane(Pane):
    uses_metamodel = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        document = self.document
        self.products, self.charts = ProductChooser(document), FabCharts(document)
        self.charts.load_chart.station_clicked.connect(self._show_station)
        self.charts_box, self._charts_wanted = QCheckBox("Charts"), True
        self.charts_box.setToolTip(tip("Without the charts, the table has the whole height."))
        self.charts_box.clicked.connect(self._toggle_charts)

        self.stations, self.route = StationSheet(document), RouteSheet(document)
        self.station_details = station_details(self.stations)
        self.step_details = step_details(self.route)
        self.details_button = QPushButton("Details")
        self.details_button.setCheckable(True)
        self.details_button.setToolTip(tip("The other rules of the chosen station or step."))
        self.details_button.clicked.connect(self._follow_details)
        self.lots, self.transport = LotsPage(document), TransportPage(document)
        self.calendars, self.downtime = CalendarsPage(document), DowntimePage(document)
        self.editor = TabbedCard(
            {
                "Stations": self._stations_page(),
                "Route steps": self._route_page(),
                "Lots": self.lots,
                "Transport": self.transport,
                "Calendars": self.calendars,
                "Downtime": self.downtime,
            },
            after=self.details_button,
        )
        self.tabs = self.editor.tabs
        self.tabs.currentChanged.connect(self._follow_details)
        self.errors = Text(role="fault", wrap=True)
        self.show_error_button = button("Show", lambda: self.reveal(self._faults[0].path))
        self.editor.add(row((self.errors, 1), self.show_error_button))

        self._lay_out(
            "Fab",
            "The stations, and the route that each product takes. Double-click a cell to edit.",
            [self.charts_box, self.products],
            self._body(),
        )
        for card in (self.editor, self.station_details.card):
            card.refused.connect(self._show_errors)
        for sheet in (self.stations, self.route):
            sheet.doubleClicked.connect(self._open_other_rules)

    def refresh(self) -> None:
        self.products.refresh()
        self._group_stations()
        self.editor.refresh()
        self._arrange()
        self._show_errors()

    def reveal(self, path: KeyPath) -> None:
        """Bring the cell or field of a key to the front."""
        if path[0] == "product" and len(path) > 1:
            self.document.choose_product(int(path[1]))
        found = self.editor.reveal(path)
        if details := self._details:
            key = path[len(details.sheet.path() or ()) + 1 :]
            if key and best_field(details.sheet.fields, key) is None:
                self.details_button.setChecked(True)
                self._follow_details()
                found = details.card.reveal(path)
        if found:
            found.setFocus()

    @property
    def _details(self) -> Details | None:
        """Those of the table in front, if it has any."""
        both = (self.station_details, self.step_details)
        return next((each for each in both if each.sheet in self.editor.page.parts), None)

    @property
    def _faults(self) -> list[Fault]:
        return [fault for fault in self.document.faults if step_of(fault) is Step.FAB]

    def _body(self) -> QVBoxLayout:
        for details in (self.station_details, self.step_details):
            details.setFixedHeight(_DETAILS_HEIGHT)
            details.hide()
        return column((self.charts, 7), (self.editor, 8), self.station_details, self.step_details)

    def _stations_page(self) -> Page:
        self.area_box = QCheckBox("By area")
        self.area_box.setChecked(True)
        self.area_box.setToolTip(tip("Groups the stations. A click on an area folds it."))
        self.area_box.clicked.connect(self._group_stations)
        self.import_stations_button = import_button(self, self.workspace, "stations")
        self.station_tools = ListTools(self.stations, self.area_box, self.import_stations_button)
        return Page(row(self.stations), [self.stations], self.station_tools)

    def _route_page(self) -> Page:
        self.earlier_button = button("↑", lambda: self.route.shift(-1))
        self.later_button = button("↓", lambda: self.route.shift(1))
        for mover, way in ((self.earlier_button, "earlier"), (self.later_button, "later")):
            mover.setAccessibleName(f"Move {way}")
            mover.setToolTip(tip(f"Moves the step {way}, unless the table is sorted or searched."))
        self.route.changed.connect(self._offer_moves)
        self.import_routes_button = import_button(self, self.workspace, "routes")
        self.route_tools = ListTools(
            self.route, self.earlier_button, self.later_button, self.import_routes_button
        )
        return Page(row(self.route), [self.route], self.route_tools)

    def _offer_moves(self) -> None:
        self.earlier_button.setEnabled(self.route.can_shift(-1))
        self.later_button.setEnabled(self.route.can_shift(1))

    def _group_stations(self) -> None:
        tables, order = self.document.tables["station"], self.stations.order
        offered = len(tables) > MOST_LABELS and any("area" in table for table in tables)
        self.area_box.setVisible(offered)
        if (grouped := offered and self.area_box.isChecked()) != bool(order.group_of):
            order.group_of = self.stations.area_of if grouped else None
            self.stations.arrange()

    def _arrange(self) -> None:
        """There is room for the charts or for the details, but not for both."""
        details = self._details
        self.details_button.setVisible(details is not None)
        front: Details | FabCharts | None = self.charts if self._charts_wanted else None
        if self.details_button.isChecked():
            front = details  # even where there are none, or the tabs would jump under the mouse
        self.charts_box.setChecked(front is self.charts)
        for each in (self.charts, self.station_details, self.step_details):
            if each is not front:
                each.hide()  # first, or the window would grow to hold both
        if front:
            front.show()
            front.refresh()

    def _toggle_charts(self) -> None:
        self._charts_wanted = self.charts_box.isChecked()
        if self._charts_wanted:
            self.details_button.setChecked(False)
        self._arrange()

    def _follow_details(self) -> None:
        self._arrange()
        self.take_shape()
        if (details := self._details) and self.details_button.isChecked():
            sheet = details.sheet
            items = [item for item in sheet.rows if isinstance(item, int)]
            if sheet.chosen is None and items:
                sheet.choose(items[0])
            sheet.scrollTo(sheet.currentIndex())

    def _open_other_rules(self, index: QModelIndex) -> None:
        if index.column() == index.model().columnCount() - 1:
            self.details_button.setChecked(True)
            self._follow_details()

    def _show_station(self, name: str) -> None:
        self.reveal(("station", edits.names(self.document.tables, "station").index(name)))

    def _show_errors(self, refusal: str = "") -> None:
        faults = self._faults
        more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
        first = f"{plain_fault(faults[0])}{more}" if faults else ""
        self.errors.say("\n".join(filter(None, [refusal, first])))
        self.show_error_button.setVisible(bool(faults))
