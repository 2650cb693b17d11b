"""A plan's cost and fill rate, and the simulation's beside them."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy, QTabBar, QWidget

from engine.estimate import Estimate
from engine.mcs.score import Score
from engine.study import Study
from engine.supply.purchases import PurchaseSchedule
from planner_gui.panes import product_sheet
from planner_gui.tasks.confirmation import Verdict
from planner_gui.widgets.basics import Card, Text, column, holder, row, tip
from planner_gui.wording import margin, marked, money, number, percent, points, source, span

_COLUMN_TIPS = {
    "Fill rate": "The share of its demand that is delivered on time, on the metamodel.",
    "Simulated": "The same on the full simulation.",
    "Cycle time": "Days from a lot's start to its finish.",
    "Change": "What your last drag or edit did to the cycle time.",
}
_LINES = {
    "Expected cost": "The mean cost of WIP and stock.",
    "   of WIP": "The part spent on lots in the fab.",
    "   of stock": "The part spent on finished lots that wait for their delivery.",
    "Variation": "The standard deviation of the cost from one possible future to another.",
    "Fill rate": "The share of demand that is delivered on time.",
}
_CYCLE_TIME = (
    "Cycle time is a lot's mean number of days in the fab, over the horizon."
    " Its change is against the plan before the last drag or edit."
)
_COMPONENTS = (
    "The cost of the plan's purchase schedule over the horizon. It is no part of the expected cost,"
    " and the search does not try to lower it."
)


class _Figure(Text):
    """Its text never asks for a new layout, which would slow a drag."""

    def __init__(self, role: str = "", *, right: bool = False) -> None:
        super().__init__(" ", role)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        if right:
            self.setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)


class FiguresCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.cost, self.fill_rate = _Figure("figure"), _Figure("figure")
        self.basis, self.span = _Figure("muted"), _Figure("muted")
        self._cost_title = _Figure("muted")
        tiles = (
            column(self._cost_title, self.cost),
            column(Text("Fill rate", "muted"), self.fill_rate),
        )
        for tile in tiles:
            tile.setSpacing(0)
        self._beneath = row((self.span, 1))
        self._beneath.setSpacing(2)
        headline = column(row((tiles[0], 3), (tiles[1], 2)), self._beneath)
        headline.setSpacing(0)
        self._headline = holder(headline)

        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(4)
        self._names = [Text(name, "muted") for name in _LINES]
        self.predicted: list[Text] = [_Figure(right=True) for _ in _LINES]
        self.simulated: list[Text] = [_Figure(right=True) for _ in _LINES]
        for place, title in enumerate(("Metamodel", "Simulation"), start=1):
            grid.addWidget(heading := _Figure("heading", right=True), 0, place)
            heading.setText(title)
            grid.setColumnStretch(place, 1)
        for line, explanation in enumerate(_LINES.values()):
            self._names[line].setToolTip(tip(explanation))
            for place, labels in enumerate((self._names, self.predicted, self.simulated)):
                grid.addWidget(labels[line], line + 1, place)
        self._table = holder(column(grid, None))
        self.agreement = Text(wrap=True)
        self.misses = _Figure("fault")
        self.products = product_sheet.ProductSheet()
        self.products.setMinimumHeight(66)
        self.products.horizontalHeader().setToolTip(tip(_CYCLE_TIME))
        self.tabs = QTabBar(drawBase=False, expanding=False)
        self.tabs.setObjectName("compact")
        self.tabs.setAccessibleName("Views of the figures")
        for title in ("By product", "Cost in detail"):
            self.tabs.addTab(title)
        self.tabs.currentChanged.connect(self._turn_page)
        self.body.setSpacing(4)
        self.components = _Figure()
        self.components.setToolTip(tip(_COMPONENTS))
        self.add(self._headline).add(self.components).add(self.misses).add(self.tabs)
        self.add(self.products, 1).add(self._table, 1).add(self.basis).add(self.agreement)
        self._study: Study | None = None

    def put_under_fill_rate(self, action: QWidget) -> None:
        self._beneath.addWidget(action)

    def show_study(self, study: Study) -> None:
        self._study = study
        self.span.setText(f"Both {span(study)}")
        self.span.setToolTip(tip(self.span.text()))
        self.tabs.setVisible(len(study.products) > 1)
        self._turn_page()

    def show_purchases(self, schedule: PurchaseSchedule | None) -> None:
        self.components.say(
            f"Components: {money(schedule.purchase_cost)} to buy,"
            f" {money(schedule.holding_cost)} to hold"
            if schedule
            else ""
        )

    def show_products(
        self,
        score: Score | None,
        verdict: Verdict | None,
        cycle_days: np.ndarray | None,
        gained: np.ndarray | None,
    ) -> None:
        study = self._study
        assert study is not None
        simulated = verdict.simulated.score if verdict else None
        lead = simulated or score
        self.misses.say(product_sheet.misses(study, lead) if lead else "")
        if len(study.products) == 1:
            return
        columns = {"Fill rate": product_sheet.fill_rates(study, score)}
        if simulated:
            columns["Simulated"] = product_sheet.fill_rates(study, simulated)
        columns["Cycle time"] = product_sheet.days(cycle_days, score or simulated)
        if not simulated:
            columns["Change"] = product_sheet.days(gained, score, "+")
        self.products.column_tips = [_COLUMN_TIPS.get(title, "") for title in ("", *columns)]
        self.products.show_products(study, columns)

    def _turn_page(self) -> None:
        by_product = not self.tabs.isHidden() and self.tabs.currentIndex() == 0
        # One is hidden before the other shows, so that the card never needs room for both.
        pages = (self._table, self.products) if by_product else (self.products, self._table)
        pages[0].hide()
        pages[1].show()

    def show_scores(self, score: Score | None, verdict: Verdict | None, state: str) -> None:
        """`state` is "refined", "rough", or "behind" while the score is of an earlier plan."""
        simulated = verdict.simulated.score if verdict else None
        lead = score or simulated
        # Beside a verdict, the table rests on other runs than the headline does.
        own_runs = f" ({number(score.replications)} runs)" if score and verdict else ""
        self._cost_title.setText(f"Expected cost{own_runs}")
        self.cost.setText(marked(money(lead.cost_mean.value), lead) if lead else "–")
        self.fill_rate.setText(marked(percent(lead.fill_rate.value), lead) if lead else "–")
        paired = verdict.predicted if verdict else score
        for labels, shown in ((self.predicted, paired), (self.simulated, simulated)):
            for label, text in zip(labels, _written(shown), strict=True):
                label.setText(text)
        self.agreement.say(_agreement(paired, simulated) if paired and simulated else "")
        behind = score is not None and state == "behind"
        for part in (self.cost, self.fill_rate, self._table, self.products.viewport()):
            part.setEnabled(not behind)
        if behind:
            self.basis.setText("Updating…")
        elif self._table.isHidden():
            self.basis.setText(_runs(score, simulated, state))
        elif simulated:
            runs = f"{number(simulated.replications)} runs"
            self.basis.setText(f"{_confidence()}, {'both on the same' if paired else 'on'} {runs}.")
        elif score:
            rough = "" if state == "refined" else "; refining…"
            runs = f"{number(score.replications)} runs"
            self.basis.setText(f"{_confidence()}, on {runs}{rough or '.'}")
        else:
            self.basis.setText(" ")


def _runs(score: Score | None, simulated: Score | None, state: str) -> str:
    if simulated:
        return f"Simulated on {number(simulated.replications)} runs."
    rough = "." if state == "refined" else "; refining…"
    return f"From {source(score)}, on {number(score.replications)} runs{rough}" if score else " "


def _agreement(predicted: Score, simulated: Score) -> str:
    costs = predicted.cost_mean.value, simulated.cost_mean.value
    cost = abs(costs[0] - costs[1]) / (costs[1] or costs[0] or 1)
    fill_rate = abs(predicted.fill_rate.value - simulated.fill_rate.value)
    return f"Metamodel's error: cost {percent(cost)}, fill rate {points(fill_rate)} points."


def _written(score: Score | None) -> list[str]:
    if score is None:
        return ["–"] * len(_LINES)

    def line(estimate: Estimate, value: Callable, reach: Callable) -> str:
        return marked(f"{value(estimate.value)} {margin(estimate, reach)}", score)

    costs = (score.cost_mean, score.wip_cost, score.stock_cost, score.cost_sd)
    return [
        *(line(cost, money, lambda reach: number(reach, 0 if reach >= 1 else 1)) for cost in costs),
        line(score.fill_rate, percent, points),
    ]


def _confidence() -> str:
    return f"± is {percent(0.95, 0)} confidence"
