"""A glance at one plan of the trade-off chart."""

import numpy as np
from PySide6.QtWidgets import QSizePolicy

from engine.study import Study
from engine.study.capacity import period_loads
from planner_gui import theme
from planner_gui.panes.product_sheet import ProductSheet, fill_rates, least_fill_rates, misses
from planner_gui.plots.chart import Key
from planner_gui.plots.front import Mark
from planner_gui.plots.periods import PeriodChart
from planner_gui.risk_wording import money_within, tail_mean
from planner_gui.timeline import Timeline
from planner_gui.views import plan_bars
from planner_gui.widgets.basics import Card, Text, holder, row
from planner_gui.wording import (
    DOUBT,
    demand_name,
    localised,
    margin,
    marked,
    money,
    percent,
    points,
    source,
)


class PreviewCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(350)
        self.body.setSpacing(4)
        self.tail_cost, self.figures, self.misses = Text(), Text(), Text(role="fault")
        for text in (self.title, self.tail_cost, self.figures, self.misses):
            text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.cautions = Text(role="caution", wrap=True)
        self.said_elsewhere: list[str] = []
        self.products = ProductSheet(most_rows=3)
        self.chart = PeriodChart("Plan under the mouse")
        self._demand_key = Key("Demand", theme.DEMAND)
        keys = (
            Key("Releases", theme.RELEASES, "block"),
            self._demand_key,
            Key("Capacity", theme.CAPACITY, "dashes"),
        )
        self._keys = holder(row(None, *keys))
        self.add(self.title).add(self.tail_cost).add(self.figures).add(self.misses)
        self.add(self.cautions).add(self.products)
        self.add(self.chart, 1).add(self._keys)

    def show_mark(self, study: Study, view: int, mark: Mark | None, level: float | None) -> None:
        """`level` is that of the CVaR, if the chart goes by one."""
        said = ""
        if mark and level and (tail := mark.score.cost_cvar):
            said = f"{tail_mean(level)} {marked(money_within(tail), mark.score)}"
        self.tail_cost.say(said)
        for part in (self.chart, self._keys):
            part.setVisible(mark is not None)
        self.misses.say(misses(study, mark.score) if mark else "")
        own = [c for c in mark.score.cautions if c not in self.said_elsewhere] if mark else []
        self.cautions.say(" ".join(f"{DOUBT} {localised(caution)}" for caution in own))
        # There is room for one or the other.
        self.products.setVisible(mark is not None and len(study.products) > 1 and not own)
        if mark is None:
            self.title.setText("No plan to show")
            self.figures.setText("Point at a mark on the chart to see its plan.")
            return
        score = mark.score
        cost, fill_rate = score.cost_mean, score.fill_rate
        self.title.setText(f"{mark.name}, on {source(score)}")
        self.figures.setText(
            f"Expected cost {marked(money(cost.value), score)} {margin(cost, money)}\n"
            f"Fill rate {marked(percent(fill_rate.value), score)} {margin(fill_rate, points)}"
            f" points\n{_peak_load(study, mark.lots)}"
        )
        columns = {"Fill rate": fill_rates(study, score), "At least": least_fill_rates(study)}
        self.products.show_products(study, columns)
        self.products.show_view(view)
        self._demand_key.label.setText(demand_name(study, view))
        self.chart.show_bars(plan_bars(study, mark.lots, view), Timeline.of(study))


def _peak_load(study: Study, lots: np.ndarray) -> str:
    loads = period_loads(study, lots)
    station, period = np.unravel_index(loads.argmax(), loads.shape)
    where = f"in {Timeline.of(study).in_words(int(period))}, at {study.stations[station].name}"
    return f"Peak load {percent(loads.max(), 0)} {where}"
