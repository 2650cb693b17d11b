"""The chance that a plan misses a fill rate."""

from engine.risk.result import PlanRisk, Service
from engine.study import Study
from planner_gui.panes.product_sheet import ProductSheet
from planner_gui.risk_wording import chance, doubted
from planner_gui.tasks.risk import RiskAnalysis
from planner_gui.widgets.basics import Card, Text, column, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.percent_box import PercentBox
from planner_gui.wording import percent


class ServiceCard(Card):
    def __init__(self, task: RiskAnalysis) -> None:
        super().__init__()
        self._task = task
        self.target = PercentBox(
            "Fill-rate target", 0.1, 100, lambda share: task.change(fill_target=share)
        )
        self.figure, self.meaning = Text(role="title"), Text(wrap=True)
        self.products = ProductSheet(most_rows=3)
        self.products.setFixedWidth(330)
        heading = row(Text("Chance of a fill rate below", "heading"), self.target, None)
        text = column(heading, row(self.figure, (self.meaning, 1)))
        self.add(row((text, 1), self.products))

    def show_risk(self, study: Study, risk: PlanRisk | None) -> None:
        self.target.show_share(self._task.setup.fill_target)
        self.products.setVisible(risk is not None and len(study.products) > 1)
        if risk is None:
            self.figure.setText("–")
            self.meaning.setText("")
            return
        missed, fill_rate = risk.service.miss_chance, risk.service.fill_rate.value
        self.figure.setText(doubted(chance(missed.value), risk.cautions))
        self.meaning.setText(
            f"Between {percent(missed.low)} and {percent(missed.high)} of futures fall short."
            f" The expected fill rate is {percent(fill_rate)}."
        )
        self.products.column_tips = ["", "", "", "The chance of a fill rate below its target."]
        cells = [_cells(service, risk.cautions) for service in risk.product_service]
        columns = zip(("Fill rate", "Target", "Below it"), zip(*cells, strict=True), strict=True)
        self.products.show_products(study, {name: each.__getitem__ for name, each in columns})


def _cells(service: Service, cautions: tuple[str, ...]) -> tuple[Cell, ...]:
    return (
        Cell(doubted(percent(service.fill_rate.value), cautions)),
        Cell(percent(service.target)),
        Cell(doubted(chance(service.miss_chance.value), cautions)),
    )
