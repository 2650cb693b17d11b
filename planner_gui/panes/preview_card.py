"""A glance at one plan of the trade-off chart."""

from PySide6.QtWidgets import QSizePolicy

from engine.study import Study
from planner_gui import theme
from planner_gui.plots.chart import Key
from planner_gui.plots.front import Mark
from planner_gui.plots.periods import PeriodChart
from planner_gui.room import room_for
from planner_gui.widgets.basics import Card, Text, holder, row
from planner_gui.wording import margin, money, percent, period_name, points


class PreviewCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedWidth(350)
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.figures, self.cautions = Text(wrap=True), Text(role="caution", wrap=True)
        self.chart = PeriodChart("Plan under the mouse")
        self.chart.most_numbers = 10
        keys = (
            Key("Releases", theme.RELEASES, "block"),
            Key("Demand", theme.DEMAND),
            Key("Capacity", theme.CAPACITY, "dashes"),
        )
        self._keys = holder(row(None, *keys))
        self.add(self.title).add(self.figures).add(self.cautions)
        self.add(self.chart, 1).add(self._keys)

    def show_mark(self, study: Study, product: int, mark: Mark | None) -> None:
        for part in (self.chart, self._keys):
            part.setVisible(mark is not None)
        self.cautions.say(" ".join(mark.score.cautions) if mark else "")
        if mark is None:
            self.title.setText("No plan to show")
            self.figures.setText("Point at a mark on the chart to see its plan.")
            return
        cost, fill_rate = mark.score.cost_mean, mark.score.fill_rate
        self.title.setText(mark.name)
        self.figures.setText(
            f"Expected cost {money(cost.value)} {margin(cost, money)}\n"
            f"Fill rate {percent(fill_rate.value)} {margin(fill_rate, points)} points"
        )
        room, demand = room_for(study, mark.lots, product), study.mean_demand()[product]
        self.chart.show_lots(mark.lots[product], room, demand, period_name(study))
