"""What lateness and starts cost, for every product at once or for each."""

from collections.abc import Sequence

from engine.errors import InputError
from engine.planning.prices import suggested_late_costs
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import CURRENCY, entry, parse

_PRICES = {"late_cost": "Per late lot", "start_cost": "Per lot started"}
_TIPS = (
    "What a lot that is delivered late costs you, however late it is.",
    "What starting a lot costs, such as its wafers. Holding costs are in the Demand step.",
)


class PricesSheet(Sheet):
    def __init__(self, document: Document) -> None:
        super().__init__("Costs of late lots and starts", most_rows=4, row_height=21)
        self._document = document
        self.column_tips = _TIPS
        self.verticalHeader().setMaximumWidth(104)

    def refresh(self) -> None:
        names = [product.name for product in self._document.study.products]
        rows = ["All products", *names] if len(names) > 1 else names
        self.show_cells(rows, [f"{title} ({CURRENCY})" for title in _PRICES.values()], self._price)

    def suggest(self) -> None:
        def change(tables: Tables) -> None:
            for at, price in enumerate(suggested_late_costs(self._document.study)):
                edits.set_value(tables, ("product", at, "late_cost"), price)

        self._document.edit("suggest costs per late lot", change)

    def _price(self, row: int, column: int) -> Cell:
        products, key = self._document.study.products, list(_PRICES)[column]
        chosen: Sequence[int] = [row - 1] if row else range(len(products))

        def commit(text: str) -> None:
            price = parse(text.strip().strip(CURRENCY))

            def change(tables: Tables) -> None:
                for at in chosen:
                    edits.set_value(tables, ("product", at, key), price or None)

            # No other step shows these keys, so a fault could not be mended anywhere.
            try:
                self._document.edit(f"change cost {_PRICES[key].lower()}", change, strict=True)
            except InputError:
                raise InputError("A cost must be a number from 0 to 10¹².") from None

        first, *others = {getattr(products[at], key) for at in chosen}
        if others:
            return Cell("", commit, hint="varies")
        return Cell(entry(first) if first else "", commit, hint="0")
