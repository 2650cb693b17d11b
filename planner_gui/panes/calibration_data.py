"""The observed cycle times, and how the fab ran while they were taken."""

from collections.abc import Callable
from pathlib import PurePath

from engine.errors import InputError
from planner_gui.document import Document
from planner_gui.plots.cycle_series import CycleChart, Unit
from planner_gui.tasks.calibrating import Calibrating
from planner_gui.widgets.basics import Card, Text, button
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.form import Form
from planner_gui.wording import counted, localised, period_name, sentence, significant

RELEASES, PRODUCT = "The fab ran at", "The lots are of"
STEADY, ALL_PRODUCTS = "Steady rates", "All products"


class ObservedCard(Card):
    def __init__(self, document: Document, task: Calibrating, load: Callable[[], object]) -> None:
        self.load_button = button("Load cycle times…", load)
        super().__init__("Observed cycle times", self.load_button)
        self._document, self._task = document, task
        self.summary, self.releases = Text(wrap=True), Text(role="muted", wrap=True)
        self.chart, self.form = CycleChart("Observed cycle times"), Form()
        self.form.add(PRODUCT, "", self._product_cell, "Whose cycle times are compared.")
        self.form.add(RELEASES, "", self._plan_cell, "The releases while these lots were made.")
        self.add(self.summary).add(self.chart, 1).add(self.form).add(self.releases)

    def refresh(self) -> None:
        self.form.refresh()
        study, setup, observed = self._document.study, self._task.setup, self._task.observed
        rate = significant(sum(product.warm_up_rate for product in study.products), 4)
        self.releases.setText(
            "The first cycle time is that of the first lot to finish in the plan's horizon."
            if setup.plan
            else f"The warm-up's rates under Demand: {rate} lots a {period_name(study)}."
        )
        self.chart.hide()
        if observed is None:
            kept = "A project keeps the result only. Load the cycle times again."
            self.summary.setText(kept if self._task.result else "")
            return
        try:
            minutes = observed.of(setup.product)
        except InputError as error:
            self.summary.setText(localised(sentence(error.faults[0].cause)))
            return
        unit = Unit.suiting(minutes.mean())
        self.summary.setText(
            f"From {PurePath(observed.report.source).name}: {counted(len(minutes), 'lot')},"
            f" which took {unit.figure(minutes.mean())} {unit.name} on average."
        )
        self.chart.show_lots(range(1, len(minutes) + 1), minutes, None, unit, minutes.max())
        self.chart.show()

    def _plan_cell(self) -> Cell:
        plans = {f"Plan: {plan.name}": plan.name for plan in self._document.study.plans}
        return self._choice("plan", {STEADY: None, **plans})

    def _product_cell(self) -> Cell:
        products = {f"{each.name} only": each.name for each in self._document.study.products}
        return self._choice("product", {ALL_PRODUCTS: None, **products})

    def _choice(self, part: str, names: dict[str, str | None]) -> Cell:
        now = getattr(self._task.setup, part)
        label = next(label for label, name in names.items() if name == now)
        return Cell(label, lambda text: self._task.change(**{part: names[text]}), tuple(names))
