"""A plan's total cost over possible futures, with its bad cases."""

from PySide6.QtWidgets import QSizePolicy

from engine.estimate import Estimate
from engine.risk.result import PlanRisk
from engine.study import Study
from planner_gui.plots import cost_spread
from planner_gui.plots.chart import Key
from planner_gui.risk_wording import doubted, tail_mean, tail_share
from planner_gui.tasks.risk import RiskAnalysis
from planner_gui.widgets.basics import Card, Text, button, column, holder, row
from planner_gui.widgets.percent_box import TailBox
from planner_gui.wording import (
    CURRENCY,
    localised,
    margin,
    money,
    number,
    percent,
    span,
    with_periods_named,
)


class SpreadCard(Card):
    def __init__(self, task: RiskAnalysis) -> None:
        level = TailBox(lambda level: task.change(level=level))
        super().__init__("Total cost", Text("Bad cases are the worst", "muted"), level)
        self._task, self.level = task, level
        self.keys = (
            Key("Expected", cost_spread.MEAN),
            Key("", cost_spread.THRESHOLD, "dashes"),
            Key("", cost_spread.TAIL_MEAN),
        )
        self.figures = [Text(role="title") for _ in self.keys]
        self._margins = [Text(role="muted") for _ in self.keys]
        blocks = []
        for key, figure, within in zip(self.keys, self.figures, self._margins, strict=True):
            within.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            blocks.append(block := column(row(key, None), row(figure, (within, 1))))
            block.setSpacing(0)
        self.chart, self.meaning = cost_spread.CostSpreadChart(), Text(wrap=True)
        self.notes = Text(role="muted", wrap=True)
        self.again_button = button("Work out the bad cases", task.update)
        self._again = holder(row(self.again_button, None))
        self.add(row(*((block, 1) for block in blocks))).add(self.chart, 1)
        self.add(self.meaning).add(self.notes).add(self._again)

    def show_risk(self, study: Study, risk: PlanRisk | None) -> None:
        level = self._task.setup.level
        self.level.show_level(level)
        self.keys[1].label.setText(f"The worst {tail_share(level)} start at (VaR)")
        self.keys[2].label.setText(f"{tail_mean(level)} (CVaR)")
        self.chart.setVisible(risk is not None)
        self._again.setVisible(risk is None and not self._task.running)
        self.notes.say(localised(with_periods_named(study, " ".join(risk.notes))) if risk else "")
        if risk is None:
            for figure, within in zip(self.figures, self._margins, strict=True):
                figure.setText("–")
                within.setText("")
            waiting = "Running the plan through possible futures…"
            self.meaning.setText(waiting if self._task.running else "This plan has no figures yet.")
            return
        costs: tuple[Estimate, ...] = (risk.cost_mean, risk.value_at_risk, risk.cvar)
        for figure, within, cost in zip(self.figures, self._margins, costs, strict=True):
            figure.setText(doubted(money(cost.value), risk.cautions))
            within.setText(margin(cost, money))
        mean, threshold, worst = (cost.value for cost in costs)
        cost_name = "Total cost" if risk.discount == 1 else "Discounted total cost"
        self.chart.name_axes(f"{cost_name} {span(study)} ({CURRENCY})", "Share of futures (%)")
        self.chart.show_spread(risk.costs.edges, risk.costs.shares, (mean, threshold, worst))
        beyond = f" The dearest, off the chart, costs {money(risk.costs.edges[-1])}."
        self.meaning.setText(_meaning(risk) + (beyond if self.chart.beyond else ""))


def _meaning(risk: PlanRisk) -> str:
    mean, worst = risk.cost_mean.value, risk.cvar.value
    above = f", which is {percent(worst / mean - 1, 0)} more than expected" if mean else ""
    return (
        f"In {tail_share(1 - risk.level)} of {number(risk.replications)} possible futures"
        " the plan costs"
        f" at most {money(risk.value_at_risk.value)}. In the worst {tail_share(risk.level)}, shown"
        f" in orange, it costs {money(worst)} on average{above}."
    )
