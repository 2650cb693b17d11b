"""What the search must keep to, for the chosen product."""

from engine.errors import InputError
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.panes.period_sheet import LEAST, MOST, PeriodSheet
from planner_gui.widgets.basics import Card, Text, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.form import Form
from planner_gui.wording import entry, parse_percent

LEAST_FILL_RATE = "Its own fill rate is at least"


class LimitsCard(Card):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.sheet = PeriodSheet("Release limits", document, [LEAST, MOST], strict=True)
        self.refusal = Text(role="fault", wrap=True)
        self.sheet.refused.connect(self.refusal.say)
        self.form = Form()
        self.form.setFixedWidth(290)
        help_text = "The search keeps to this for the product alone. Leave it blank for no limit."
        self.form.add(LEAST_FILL_RATE, "%", self._least_fill_rate, help_text)
        self.title.setMinimumWidth(40)
        self.add(row((self.title, 1), self.form)).add(self.sheet).add(self.refusal)

    def refresh(self) -> None:
        products = self._document.study.products
        whose = f": {products[self._document.product_index].name}" if len(products) > 1 else ""
        self.title.setText(f"Limits for the search{whose}")
        self.refusal.say("")
        self.sheet.refresh()
        self.form.refresh()

    def _least_fill_rate(self) -> Cell:
        path = ("product", self._document.product_index, "least_fill_rate")

        def commit(text: str) -> None:
            typed = parse_percent(text)
            if isinstance(typed, str) or not 0 <= (typed or 0) <= 100:
                raise InputError("must be a percentage from 0 to 100, or blank")
            share = round(typed / 100, 12) if typed else None
            self._document.edit(
                "change least fill rate", lambda tables: edits.set_value(tables, path, share)
            )

        least = edits.value_at(self._document.tables, path)
        return Cell(entry(100 * least) if least else "", commit, hint="any")
