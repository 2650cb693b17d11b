"""The one plan of least total cost: its prices, its search and what it costs."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QGridLayout, QWidget

from engine.compiled.streams import DEFAULT_SEED
from engine.planning.best_plan_result import BestPlan
from engine.planning.prices import has_late_cost
from planner_gui.panes.prices_sheet import PricesSheet
from planner_gui.plots.convergence import ConvergenceChart
from planner_gui.risk_wording import money_within
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.job_bar import JobBar
from planner_gui.wording import marked, money
from planner_gui.workspace import Workspace

_PARTS = ("WIP", "Stock", "Late lots", "Starts")
_SUGGESTION = (
    "Twice what a lot costs to make, plus enough to justify the stock for nineteen deliveries in"
    " twenty. Your own figure is better."
)


class BestPlanCard(Card):
    def __init__(self, workspace: Workspace, take: Callable[[], object]) -> None:
        super().__init__()
        self._document, self._task = workspace.document, workspace.best_plan
        self.setMinimumHeight(184)
        self.chart, self.job_bar = ConvergenceChart(), JobBar(self._task)
        self.guide = Text(role="muted", wrap=True)
        self.take_button = button("Take it as a plan", take)
        prices = self._prices()
        middle = column(self.refusal, self.guide, (self.chart, 1), self.job_bar)
        middle.setSpacing(2)
        self.add(layout := row(prices, (middle, 1), self._costs()))
        layout.setSpacing(20)
        self._task.advanced.connect(self._offer_search)

    def refresh(self) -> None:
        self.prices.refresh()
        self.refusal.say("")
        self.show_result()

    def show_result(self) -> None:
        best = self._task.result
        self._offer_search()
        self.total.setText(marked(money_within(best.total_cost), best.score) if best else "–")
        costs = map(money, _parts(best)) if best else ["–"] * len(_PARTS)
        for text, cost in zip(self.parts.values(), costs, strict=True):
            text.setText(cost)
        trace = best.trace if best else ()
        self.chart.setVisible(bool(trace))
        self.chart.show_trace([at.runs for at in trace], [at.total_cost for at in trace])

    def _prices(self) -> QWidget:
        self.prices, self.refusal = PricesSheet(self._document), Text(role="fault", wrap=True)
        self.prices.refused.connect(self.refusal.say)
        self.suggest_button = button("Suggest a cost per late lot", self.prices.suggest)
        self.suggest_button.setToolTip(tip(_SUGGESTION))
        self.find_button = button("Find the best plan", self._task.start, primary=True)
        self.advanced = self._settings()
        buttons = row((self.suggest_button, 1), (self.find_button, 1), self.advanced)
        title = Text("What lateness and starts cost", "heading")
        side = holder(layout := column(title, self.prices, None, buttons))
        layout.setSpacing(3)
        side.setFixedWidth(390)
        return side

    def _settings(self) -> Advanced:
        panel = Advanced(
            "The search is mini-batch SPSA. Each step takes two batches of runs from the budget."
            " A larger budget comes closer to the best plan, more slowly."
        )

        def setter(key: str) -> partial:
            return partial(self._task.settings.__setitem__, key)

        self.budget = panel.add_runs("Budget of runs", setter("budget"))
        self.budget.setMaximum(100_000_000)
        self.batch = panel.add_runs("Runs per batch", setter("batch"))
        panel.add_seed(DEFAULT_SEED, setter("seed"))
        return panel

    def _costs(self) -> QWidget:
        self.total, self.parts = Text(role="heading"), {name: Text() for name in _PARTS}
        grid = QGridLayout()
        grid.setVerticalSpacing(3)
        for line, (name, text) in enumerate(self.parts.items()):
            grid.addWidget(Text(name, "muted"), line, 0)
            grid.addLayout(row(None, text), line, 1)
        heading = row(Text("Expected total cost", "heading"), None, self.total)
        side = holder(layout := column(heading, grid, None, self.take_button))
        layout.setSpacing(6)
        side.setMinimumWidth(326)
        return side

    def _offer_search(self) -> None:
        priced, running = has_late_cost(self._document.study), self._task.running
        if running and self.find_button.hasFocus():
            self.setFocus()  # or it would jump to the next control
        self.suggest_button.setVisible(not priced)
        self.find_button.setVisible(priced)
        self.find_button.setEnabled(not running)
        self.take_button.setEnabled(self._task.result is not None and not running)
        self.guide.say("" if running or self._task.failure else self._guidance(priced))

    def _guidance(self, priced: bool) -> str:
        if best := self._task.result:
            return (
                "" if best.rescored else "Stopped early: this is the best so far, roughly scored."
            )
        if not priced:
            return (
                "Say what a late lot costs you, or take a suggestion. While lateness is free, the"
                " cheapest plan is to start nothing."
            )
        changed = "The study has changed since the last search. " if self._task.latest else ""
        return (
            f"{changed}Press Find the best plan to weigh WIP and stock against late lots and"
            " starts. It keeps to the release limits on the first tab."
        )


def _parts(best: BestPlan) -> tuple[float, ...]:
    score = best.score
    return score.wip_cost.value, score.stock_cost.value, best.late_cost.value, best.start_cost
