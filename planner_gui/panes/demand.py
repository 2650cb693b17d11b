"""The horizon, each product's demand and costs, today's WIP and the components."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QTabBar

from engine.demand.fit import TITLES
from engine.errors import Fault, KeyPath
from planner_gui import edits, theme
from planner_gui.fault_wording import plain_fault
from planner_gui.importing import import_button
from planner_gui.panes.components_page import ComponentsPage
from planner_gui.panes.latest_demand_dialog import correct_latest
from planner_gui.panes.look_ahead_fields import add_look_ahead_fields
from planner_gui.panes.pane import Pane
from planner_gui.panes.period_sheet import DEMAND, STOCK_COST, WIP_COST, PeriodSheet
from planner_gui.panes.wip_page import WipPage
from planner_gui.plots.chart import Key
from planner_gui.plots.periods import PeriodChart
from planner_gui.steps import Step, step_of
from planner_gui.timeline import Timeline
from planner_gui.views import demand_bars, has_scrap
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.cell import Cell, fault_text, number_cell
from planner_gui.widgets.choosers import ProductChooser
from planner_gui.widgets.form import Form
from planner_gui.widgets.pages import PageStack
from planner_gui.wording import CURRENCY, capacity_name, counted, entry, parse
from planner_gui.workspace import Workspace

_RELEASES = {"At random times": "poisson", "Evenly spaced": "even"}
_FIRM, _UNCERTAIN = "Firm orders", "A forecast that may miss"
_LEARNT = "Learnt from history"
_FIRST_NOISE = {"ar": 0.8, "omega": 7, "alpha": 0.2, "beta": 0.6}
_NOISE = {
    "ar": ("Persistence (ar)", "−1 to 1", "The share of one delivery's miss left in the next."),
    "omega": ("Base variance (omega)", "lots²", "The variance of a surprise in calm times."),
    "alpha": ("Reaction (alpha)", "0 to 1", "How much a large surprise raises the next variance."),
    "beta": ("Memory (beta)", "0 to 1", "How long a raised variance lasts."),
}
_PRICES = {
    "late_cost": ("Late cost", "For each lot that is delivered late."),
    "start_cost": ("Start cost", "For each lot that is started."),
}


def _tab_of(path: KeyPath) -> int:
    if path[:1] == ("component",) or path[2:3] == ("bill_of_materials",):
        return 2
    return int(path[:1] == ("snapshot",))


class DemandPane(Pane):
    uses_metamodel = False

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.products = ProductChooser(self.document)
        self.horizon, self.product, self.statistics = Form(), Form(), Form()
        self.prices = Form(), Form()
        self._add_horizon_fields()
        self._add_product_fields()
        self._add_statistics_fields()
        self.advanced = Advanced(
            "Stock and cost are counted once every time step. A forecast misses by an AR(1) series"
            " with GARCH(1, 1) errors."
        )
        self.advanced.body.addWidget(self.statistics)
        forms = QScrollArea(widgetResizable=True)
        forms.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # it follows the focus of its fields
        forms.setFrameShape(QFrame.Shape.NoFrame)
        forms.setFixedWidth(380)
        cards = Card("Horizon").add(self.horizon), Card("This product").add(self.product).add(None)
        forms.setWidget(holder(column(cards[0], (cards[1], 1))))

        self.chart, self._blank = PeriodChart("Demand"), Text(role="muted")
        self._capacity_key = Key("Capacity", theme.CAPACITY, "dashes")
        self._later_key = Key("Past the end", theme.tint(theme.FADED, 0.5), "block")
        keys = Key("Demand", theme.RELEASES, "block"), self._capacity_key, self._later_key
        self.learnt = Text(role="muted", wrap=True)
        self.latest_button = button("Latest demand…", lambda: correct_latest(self, workspace))
        self._learnt_line = holder(row((self.learnt, 1), self.latest_button))
        chart = Card("Expected demand", *keys).add(self._learnt_line)
        chart.add(self._blank).add(self.chart, 1)
        self.sheet = PeriodSheet("Demand and costs", self.document, [DEMAND, WIP_COST, STOCK_COST])
        self.errors = Text(role="fault", wrap=True)
        self.show_error_button = button("Show", lambda: self.reveal(self._faults[0].path))
        self.import_button = import_button(self, workspace, "demand", "Import demand…")
        for form in self.prices:
            form.setFixedWidth(240)
        table = Card("Demand and costs", *self.prices, self.import_button).add(self.sheet)

        self.wip, self.components = WipPage(workspace), ComponentsPage(self.document)
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setAccessibleName("Pages of the demand")
        self.tabs.setObjectName("compact")
        self.tabs.setFocusPolicy(Qt.FocusPolicy.StrongFocus)  # so that a click ends any typing
        for title in ("Demand and costs", "Today's WIP", "Components"):
            self.tabs.addTab(title)
        self._tab_pages = [holder(column((row(forms, (chart, 1)), 1), table)), self.wip]
        self._tab_pages.append(self.components)
        self._stack = PageStack(self._tab_pages)
        self.tabs.currentChanged.connect(self.refresh_if_shown)
        for sheet in (self.sheet, self.wip.lots, *self.components.sheets):
            sheet.refused.connect(self._show_errors)
        self._error_line = holder(row((self.errors, 1), self.show_error_button))
        body = column(self.tabs, (self._stack, 1), self._error_line)
        body.setSpacing(6)
        self._lay_out(
            "Demand",
            "What customers want, what lots cost to hold, and what there is to start from.",
            [self.products, self.advanced],
            body,
        )

    def refresh(self) -> None:
        self.products.refresh()
        self.statistics.refresh()
        # A page joins the window when first wanted: Qt restyles it for every new ancestor it gets.
        self._stack.turn_to(page := self._tab_pages[self.tabs.currentIndex()])
        if isinstance(page, WipPage | ComponentsPage):
            page.refresh()
        else:
            self._refresh_demand()
        self._show_errors()

    def reveal(self, path: KeyPath) -> None:
        self.tabs.setCurrentIndex(at := _tab_of(path))
        if isinstance(page := self._tab_pages[at], WipPage | ComponentsPage):
            if found := page.reveal(path):
                found.setFocus()
        elif path[:1] == ("product",) and len(path) > 1:
            self.document.choose_product(int(path[1]))

    @property
    def _faults(self) -> list[Fault]:
        return [fault for fault in self.document.faults if step_of(fault) is Step.DEMAND]

    @property
    def _demand(self) -> edits.Tables:
        return self.document.tables["product"][self.document.product_index]["demand"]

    def _refresh_demand(self) -> None:
        for part in (self.horizon, self.product, *self.prices, self.sheet):
            part.refresh()
        demand = self._demand
        self._learnt_line.setVisible("model" in demand)
        if "model" in demand:
            self.latest_button.setEnabled(not self.document.faults)
            past = counted(len(demand["history"]), Timeline.of(self.document.study).noun)
            self.learnt.setText(
                f"Learnt from {past} of history, by the model “{TITLES[demand['model']]}”."
                " If you edit a period's demand, its scenarios are scaled to match."
            )
        self.chart.setVisible(sound := not self.document.faults)
        self._blank.say("" if sound else "This shows again once the errors are mended.")
        if sound:
            study, index = self.document.study_but_for_plans, self.document.product_index
            self.chart.show_bars(bars := demand_bars(study, index), Timeline.of(study))
            after = ", after scrap" if has_scrap(study, index) else ""
            self._capacity_key.label.setText(capacity_name(study, index) + after)
            self._later_key.setVisible(len(bars.lots) > bars.planned)

    def _show_errors(self, refusal: str = "") -> None:
        faults, first = self._faults, ""
        if faults:
            more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
            hidden = any(error.text() for error in self.statistics.errors.values())
            said = plain_fault(faults[0]) if _tab_of(faults[0].path) else faults[0]
            first = f"{said}{more}{'. See Advanced.' if hidden else ''}"
        self.errors.say(refusal or first)
        self.show_error_button.setVisible(bool(faults))
        self._error_line.setVisible(bool(refusal or first))

    def _add_horizon_fields(self) -> None:
        add, number = self.horizon.add, self._horizon_number
        add("Study name", "", self._name)
        add("Plan for", "periods", self._periods, "A plan has one release quantity a period.")
        add("A period is", "days", partial(number, "period_days", "period length"))
        add_look_ahead_fields(self.horizon, self.document)
        add(
            "Warm-up",
            "days",
            self._of_warm_up(partial(number, "warm_up_days", "warm-up", "0")),
            "The fab starts empty this long before the first period, so that it has WIP by then.",
        )
        add("Lots start", "", self._releases, "How a period's lots are spread over the period.")

    def _add_product_fields(self) -> None:
        add, number = self.product.add, self._product_number
        add("Demand is", "", self._certainty, "How far a forecast misses is set under Advanced.")
        add(
            "Deliveries",
            "per period",
            partial(number, ("demand", "deliveries_per_period"), "deliveries", "1"),
            "A period's demand falls due in this many equal parts.",
        )
        add(
            "Opening stock",
            "lots",
            partial(number, ("initial_stock",), "opening stock", "0"),
            "Finished lots at the start. A backlog is negative.",
        )
        add(
            "Warm-up starts",
            "lots per period",
            self._of_warm_up(
                partial(number, ("warm_up_lots_per_period",), "warm-up starts", "as first demand")
            ),
            "The release rate before the first period.",
        )
        for form, (key, (label, meaning)) in zip(self.prices, _PRICES.items(), strict=True):
            cell = partial(number, (key,), label.lower(), "0")
            form.add(label, f"{CURRENCY} per lot", cell, f"{meaning} Only the total cost has it.")

    def _add_statistics_fields(self) -> None:
        step = partial(self._horizon_number, "step_hours", "time step")
        self.statistics.add("Time step", "hours", step, "It must divide a period evenly.")
        for key, (label, unit, help_text) in _NOISE.items():
            self.statistics.add(label, unit, partial(self._noise, key), help_text)

    def _of_warm_up(self, cell: Callable[[], Cell]) -> Callable[[], Cell]:
        def unless_replaced() -> Cell:
            own, replaced = cell(), "snapshot" in self.document.tables
            return Cell(hint="today's WIP instead") if replaced and not own.fault else own

        return unless_replaced

    def _horizon_number(self, key: str, title: str, hint: str = "") -> Cell:
        return number_cell(self.document, ("horizon", key), title, hint)

    def _product_number(self, key: tuple[str, ...], title: str, hint: str = "") -> Cell:
        return number_cell(
            self.document, ("product", self.document.product_index, *key), title, hint
        )

    def _noise(self, key: str) -> Cell:
        if (kind := self._certainty().text) != _UNCERTAIN:
            return Cell(hint=kind.lower())
        return self._product_number(("demand", "ar_garch", key), "demand's variability")

    def _name(self) -> Cell:
        def commit(text: str) -> None:
            self.document.edit("rename study", lambda tables: tables.update(name=text))

        return Cell(
            self.document.tables["name"], commit, fault=fault_text(self.document, ("name",))
        )

    def _periods(self) -> Cell:
        def commit(text: str) -> None:
            self.document.edit("change periods", lambda t: edits.set_periods(t, parse(text)))

        path = ("horizon", "periods")
        text = entry(edits.value_at(self.document.tables, path))
        return Cell(text, commit, fault=fault_text(self.document, path))

    def _releases(self) -> Cell:
        def commit(text: str) -> None:
            way = _RELEASES[text]
            self.document.edit("change how lots start", lambda t: t["horizon"].update(releases=way))

        now = self.document.tables["horizon"]["releases"]
        return Cell(next(k for k, way in _RELEASES.items() if way == now), commit, list(_RELEASES))

    def _certainty(self) -> Cell:
        index, demand = self.document.product_index, self._demand

        def commit(text: str) -> None:
            noise = None if text == _FIRM else dict(demand.get("ar_garch", _FIRST_NOISE))

            def change(tables: edits.Tables) -> None:
                edits.stop_learning(tables, [index])
                edits.set_value(tables, ("product", index, "demand", "ar_garch"), noise)

            self.document.edit("change kind of demand", change)

        if "model" in demand:
            return Cell(_LEARNT, commit, (_LEARNT, _FIRM, _UNCERTAIN))
        return Cell(_UNCERTAIN if "ar_garch" in demand else _FIRM, commit, (_FIRM, _UNCERTAIN))
