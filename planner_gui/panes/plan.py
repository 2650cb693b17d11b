"""The plan: drag it or type it, and see what it costs and delivers."""

from PySide6.QtWidgets import QCheckBox

from engine.mcs.score import Outlook
from planner_gui import theme
from planner_gui.panes.figures_card import FiguresCard
from planner_gui.panes.pane import Pane
from planner_gui.plots.chart import Key
from planner_gui.plots.over_time import BAND_OPACITY, Series, TimeChart
from planner_gui.plots.periods import DragChart
from planner_gui.room import room_for
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.choosers import PlanChooser, ProductChooser
from planner_gui.widgets.job_bar import JobBar
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import entry, parse, period_name, period_titles
from planner_gui.workspace import Workspace


class PlanPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._live, self._confirmation = workspace.figures, workspace.confirmation
        self.plans = PlanChooser(self.document)
        self.products = ProductChooser(self.document, manage=False)
        self.all_products = QCheckBox("All products")
        self.all_products.toggled.connect(self._show_figures)
        self._lay_out(
            "Plan",
            "Drag a bar, or type in the table. Cost and fill rate follow.",
            [self.products, self.plans],
            column((row((self._releases_card(), 1), self._figures_card()), 3), (self._charts(), 2)),
        )
        self._live.changed.connect(self._show_figures)
        self._live.advanced.connect(self._show_cautions)
        self._confirmation.changed.connect(self._show_figures)
        self._confirmation.advanced.connect(self._offer_confirmation)

    def start(self) -> None:
        self._confirmation.start()

    def refresh(self) -> None:
        if self._live.dragging:  # the chart is about to let go of its bar
            self._live.drag(None)
        self.plans.refresh()
        self.products.refresh()
        if self._blocked_by_faults():
            return
        study, lots, product = self.document.study, self.document.lots, self.document.product_index
        if lots is None:
            text = "A plan says how many lots of each product to start in each period."
            self._show_notice(
                "No plan yet", text, "Start from demand", self.plans.add_following_demand
            )
            return
        self._show_body()
        demand, room = study.mean_demand()[product], room_for(study, lots, product)
        self.chart.show_lots(lots[product], room, demand, period_name(study))
        self.all_products.setVisible(len(lots) > 1)
        self.train_button.setVisible(self.document.model is None)
        self.refusal.say("")
        self._show_table()
        self._offer_confirmation()
        self._live.update()
        self._show_figures()

    def _releases_card(self) -> Card:
        self.chart, self.sheet = DragChart("Releases"), Sheet("Releases", most_rows=4)
        self.chart.dragged.connect(self._drag)
        self.chart.dropped.connect(self._drop)
        self.refusal = Text(role="fault", wrap=True)
        self.sheet.refused.connect(self.refusal.say)
        card = Card(
            "Lots to start",
            Key("Releases", theme.RELEASES, "block"),
            Key("Demand", theme.DEMAND),
            Key("Capacity", theme.CAPACITY, "dashes"),
        )
        return card.add(self.chart, 1).add(self.sheet).add(self.refusal)

    def _figures_card(self) -> Card:
        task = self._confirmation
        self.figures, self.job_bar = FiguresCard(), JobBar(task)
        self.figures.setFixedWidth(410)
        self.cautions = Text(role="caution", wrap=True)
        self.train_button = button("Train the metamodel", self._train)
        self.confirm_button = button("Confirm by simulation", self.start, primary=True)
        self.advanced = Advanced("The simulation and the metamodel meet the same random numbers.")
        self.runs = self.advanced.add_runs("Runs", lambda n: setattr(task, "replications", n))
        self.advanced.add_seed(task.seed, lambda seed: setattr(task, "seed", seed))
        self._offer = holder(row((self.confirm_button, 1), self.advanced))
        card = self.figures.add(self.cautions).add(None)
        return card.add(self.train_button).add(self.job_bar).add(self._offer)

    def _charts(self) -> Card:
        self.wip_chart = TimeChart("WIP", "WIP (lots)")
        self.stock_chart = TimeChart("Stock", "Stock (lots)")
        self._simulation_key = Key("Simulation", theme.SIMULATION)
        card = Card(
            "WIP, and finished stock (below zero is a backlog)",
            self.all_products,
            Key("Mean", theme.METAMODEL),
            Key("9 futures in 10", theme.tint(theme.METAMODEL, BAND_OPACITY), "block"),
            self._simulation_key,
        )
        return card.add(row((self.wip_chart, 1), (self.stock_chart, 1)), 1)

    def _drag(self, period: int, value: float) -> None:
        if (lots := self.document.lots) is not None:
            began = not self._live.dragging
            lots[self.document.product_index, period] = value
            self._live.drag(lots)
            self.sheet.refresh_cell(self.document.product_index, period)
            if began:
                self._show_figures()  # the simulation's figures are of the plan before the drag

    def _drop(self, period: int, value: float) -> None:
        self.document.set_release(self.document.product_index, period, value)
        if self._live.dragging:  # the bar came back to where it was, so nothing was edited
            self.refresh()

    def _show_table(self) -> None:
        study, lots = self.document.study, self._live.lots
        assert lots is not None
        demand = study.mean_demand()[self.document.product_index]

        def cell(row: int, period: int) -> Cell:
            if row == len(lots):
                return Cell(hint=entry(demand[period]))
            now = self._live.lots if self._live.dragging else None
            return Cell(
                entry((lots if now is None else now)[row, period]),
                lambda text: self.document.set_release(row, period, parse(text) or 0),
            )

        names = [product.name for product in study.products]
        rows = ["Releases (lots)", "Demand (lots)"]
        if len(names) > 1:
            chosen = names[self.document.product_index]
            rows = [*(f"{name} (lots)" for name in names), f"Demand, {chosen}"]
        self.sheet.show_cells(rows, period_titles(study, study.horizon.periods), cell)

    def _show_figures(self) -> None:
        if not self.isVisible() or self._live.lots is None:
            return
        live, product = self._live, self.document.product_index
        outlook, verdict = live.outlook, None if live.dragging else self._confirmation.verdict
        if live.current:
            state = "refined" if live.refined else "rough"
        else:
            # In a drag the figures trail the bar by a frame; greying them would only flicker.
            state = "rough" if live.dragging else "behind"
        several = len(self.document.study.products) > 1
        self.figures.show_scores(
            outlook.score if outlook else None, verdict, product if several else None, state
        )
        self._simulation_key.setVisible(verdict is not None)
        view = -1 if self.all_products.isChecked() else product
        simulated = verdict.simulated if verdict else None
        for chart, band in ((self.wip_chart, "wip"), (self.stock_chart, "net_stock")):
            predicted = _series(outlook, band, view) if state != "behind" else None
            mean_only = _series(simulated, band, view, banded=outlook is None)
            chart.show_series(predicted, mean_only, steady=live.dragging)
        self._show_cautions()

    def _show_cautions(self) -> None:
        outlook = self._live.outlook
        if self.document.model:
            said = [self._live.failure, *(outlook.score.cautions if outlook else ())]
        elif self.document.latest_model:
            said = ["The fab has changed. Train again to see figures as you drag."]
        else:
            said = ["Train the metamodel to see figures as you drag."]
        self.cautions.say(" ".join(filter(None, said)))

    def _offer_confirmation(self) -> None:
        self._offer.setVisible(not self._confirmation.running)


def _series(outlook: Outlook | None, name: str, view: int, banded: bool = True) -> Series | None:
    if outlook is None:
        return None
    band = getattr(outlook, name)
    edges = (band.low[view], band.high[view]) if banded else ()
    return Series(outlook.days, band.mean[view], *edges)
