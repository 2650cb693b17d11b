"""A plan's cost and fill rate, and the simulation's beside them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGridLayout, QSizePolicy

from engine.estimate import Estimate
from engine.mcs.score import Score
from planner_gui.tasks.confirmation import Verdict
from planner_gui.widgets.basics import Card, Text, column, holder, row, tip
from planner_gui.wording import margin, money, percent, points

_LINES = {
    "Expected cost": "The mean cost of WIP and stock over the whole horizon.",
    "   of WIP": "The part spent on lots in the fab.",
    "   of stock": "The part spent on finished lots that wait for their delivery.",
    "Variation": "The standard deviation of the cost from one possible future to another.",
    "Fill rate": "The share of demand that is delivered on time.",
    "   this product": "The fill rate of the chosen product alone.",
}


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
        self.basis = _Figure("muted")
        self._cost_title = _Figure("muted")
        tiles = (
            column(self._cost_title, self.cost),
            column(Text("Fill rate", "muted"), self.fill_rate),
        )
        for tile in tiles:
            tile.setSpacing(0)
        self._headline = holder(row((tiles[0], 3), (tiles[1], 2)))

        grid = QGridLayout()
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setVerticalSpacing(6)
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
        self._table = holder(grid)
        self.agreement = Text(wrap=True)
        self.add(self._headline).add(self._table).add(self.basis).add(self.agreement)

    def show_scores(
        self, score: Score | None, verdict: Verdict | None, product: int | None, state: str
    ) -> None:
        """`state` is "refined", "rough", or "behind" while the score is of an earlier plan."""
        simulated = verdict.simulated.score if verdict else None
        lead = score or simulated
        # Beside a verdict, the table rests on other runs than the headline does.
        own_runs = f" ({score.replications:,} runs)" if score and verdict else ""
        self._cost_title.setText(f"Expected cost{own_runs}")
        self.cost.setText(money(lead.cost_mean.value) if lead else "–")
        self.fill_rate.setText(percent(lead.fill_rate.value) if lead else "–")
        paired = verdict.predicted if verdict else score
        for labels, shown in ((self.predicted, paired), (self.simulated, simulated)):
            for label, text in zip(labels, _written(shown, product or 0), strict=True):
                label.setText(text)
        for labels in (self._names, self.predicted, self.simulated):
            labels[-1].setVisible(product is not None)
        self.agreement.say(_agreement(paired, simulated) if paired and simulated else "")
        behind = score is not None and state == "behind"
        self._headline.setEnabled(not behind)
        self._table.setEnabled(not behind)
        if behind:
            self.basis.setText("Updating…")
        elif simulated:
            runs = f"{simulated.replications:,} runs"
            self.basis.setText(
                f"± is 95% confidence, {'both on the same' if paired else 'on'} {runs}."
            )
        elif score:
            rough = "" if state == "refined" else "; refining…"
            self.basis.setText(f"± is 95% confidence, on {score.replications:,} runs{rough or '.'}")
        else:
            self.basis.setText(" ")


def _agreement(predicted: Score, simulated: Score) -> str:
    costs = predicted.cost_mean.value, simulated.cost_mean.value
    cost = abs(costs[0] - costs[1]) / (costs[1] or costs[0] or 1)
    fill_rate = abs(predicted.fill_rate.value - simulated.fill_rate.value)
    return f"They differ by {percent(cost)} on cost and {points(fill_rate)} points on fill rate."


def _written(score: Score | None, product: int) -> list[str]:
    if score is None:
        return ["–"] * len(_LINES)

    def line(estimate: Estimate, value: Callable, reach: Callable) -> str:
        return f"{value(estimate.value)} {margin(estimate, reach)}"

    costs = (score.cost_mean, score.wip_cost, score.stock_cost, score.cost_sd)
    rates = (score.fill_rate, score.product_fill_rates[product])
    return [
        *(
            line(cost, money, lambda reach: f"{reach:,.{0 if reach >= 1 else 1}f}")
            for cost in costs
        ),
        *(line(rate, percent, points) for rate in rates),
    ]
