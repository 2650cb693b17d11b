"""WIP and stock over time, under the plan."""

from engine.mcs.score import Outlook
from engine.study import Study
from planner_gui import theme
from planner_gui.plots.chart import Key
from planner_gui.plots.over_time import BAND_OPACITY, Series, TimeChart
from planner_gui.widgets.basics import Card, Text, row, tip
from planner_gui.wording import DOUBT, view_name


class OutlookCard(Card):
    def __init__(self) -> None:
        simulation_key = Key("Simulation", theme.SIMULATION)
        doubt = Text(f"{DOUBT} In doubt", "badge")
        super().__init__(
            "WIP and stock",
            doubt,
            Key("Mean", theme.METAMODEL),
            Key("9 futures in 10", theme.tint(theme.METAMODEL, BAND_OPACITY), "block"),
            simulation_key,
        )
        self._simulation_key, self.doubt = simulation_key, doubt
        self.title.setMinimumWidth(40)
        self.wip_chart = TimeChart("WIP", "WIP (lots)")
        self.stock_chart = TimeChart("Stock", "Stock (lots)")
        self.stock_chart.setToolTip(
            tip("Finished lots that wait for their delivery, less any backlog.")
        )
        self.add(row((self.wip_chart, 1), (self.stock_chart, 1)), 1)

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
            chart.shade_from(end if longer else None)
        self.doubt.setVisible(bool(predicted and predicted.score.cautions))


def _series(outlook: Outlook | None, name: str, view: int, banded: bool = True) -> Series | None:
    if outlook is None:
        return None
    band = getattr(outlook, name)
    edges = (band.low[view], band.high[view]) if banded else ()
    return Series(outlook.days, band.mean[view], *edges)
