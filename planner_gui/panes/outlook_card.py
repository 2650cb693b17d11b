"""What follows from the plan, beneath it: WIP and stock over time, and the purchases."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QTabBar

from engine.mcs.score import Outlook
from engine.study import Study
from planner_gui import theme
from planner_gui.panes.purchases_page import PurchasesPage
from planner_gui.plots.chart import Key
from planner_gui.plots.over_time import BAND_OPACITY, Series, TimeChart
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Card, Text, holder, row, tip
from planner_gui.wording import DOUBT, view_name

_EMPTY = "Drawn with the plan's figures, from the metamodel or the simulation."


class OutlookCard(Card):
    """In a study with components, tabs take the title's place and lead to the purchases."""

    def __init__(self) -> None:
        super().__init__()
        self._simulation_key = Key("Simulation", theme.SIMULATION)
        self.doubt = Text(f"{DOUBT} In doubt", "badge")
        band = Key("9 futures in 10", theme.tint(theme.METAMODEL, BAND_OPACITY), "block")
        self._keys = holder(
            row(self.doubt, Key("Mean", theme.METAMODEL), band, self._simulation_key)
        )
        self.title.setMinimumWidth(40)
        self.wip_chart = TimeChart("WIP", "WIP (lots)", _EMPTY)
        self.stock_chart = TimeChart("Stock", "Stock (lots)", _EMPTY)
        self.stock_chart.setToolTip(
            tip(
                "Finished lots that wait for their delivery, less any backlog."
                " Click a backlog to ask why it is late."
            )
        )
        self.stock_chart.viewport().setCursor(Qt.CursorShape.PointingHandCursor)
        self._charts = holder(row((self.wip_chart, 1), (self.stock_chart, 1)))
        self.purchases = PurchasesPage()
        self.tabs = QTabBar(drawBase=False, expanding=False, usesScrollButtons=False)
        self.tabs.setObjectName("compact")
        self.tabs.setAccessibleName("Curves of the plan")
        for title in ("WIP and stock", "Purchases"):
            self.tabs.addTab(title)
        self.tabs.currentChanged.connect(self._turn_page)
        self.add(row(self.title, self.tabs, None, self._keys, self.purchases.tools))
        self.add(self._charts, 1).add(self.purchases, 1)
        self.offer_purchases(False)

    def offer_purchases(self, offered: bool) -> None:
        self.title.setVisible(not offered)
        self.tabs.setVisible(offered)
        self._turn_page()

    def _turn_page(self) -> None:
        pages = [(self._keys, self._charts), (self.purchases.tools, self.purchases)]
        shown = pages.pop(0 if self.tabs.isHidden() else self.tabs.currentIndex())
        for part in pages[0]:  # first, so that the card never needs room for both
            part.hide()
        for part in shown:
            part.show()

    def show_outlooks(
        self,
        study: Study,
        view: int,
        predicted: Outlook | None,
        simulated: Outlook | None,
        *,
        steady: bool,
    ) -> None:
        whose = f": {view_name(study, view)}" if len(study.products) > 1 else ""
        self.title.setText(f"WIP, and stock or backlog{whose}")
        self._simulation_key.setVisible(simulated is not None)
        end, shown = study.horizon.periods * study.horizon.period_days, predicted or simulated
        longer = shown is not None and len(shown.days) > study.horizon.steps
        for chart, band in ((self.wip_chart, "wip"), (self.stock_chart, "net_stock")):
            mean_only = _series(simulated, band, view, banded=predicted is None)
            chart.show_series(_series(predicted, band, view), mean_only, steady=steady)
            chart.date_axis(Timeline.of(study))
            chart.shade_from(end if longer else None)
        self.doubt.setVisible(bool(predicted and predicted.score.cautions))


def _series(outlook: Outlook | None, name: str, view: int, banded: bool = True) -> Series | None:
    if outlook is None:
        return None
    band = getattr(outlook, name)
    edges = (band.low[view], band.high[view]) if banded else ()
    return Series(outlook.days, band.mean[view], *edges)
