"""Today's WIP: the lots that are in the fab when the horizon starts."""

from functools import partial

from PySide6.QtWidgets import QSizePolicy

from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.importing import load_snapshot
from planner_gui.panes.wip_fields import DUE_DATE, LOT
from planner_gui.plots.route_wip import RouteWipChart
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import Page
from planner_gui.wording import counted
from planner_gui.workspace import Workspace

_ROUTES_AT_ONCE = 3
_NO_TRAINING = "Loading or changing today's WIP needs no new training."
_FILE = (
    "It needs the columns lot, product and step. Priority and due may follow. SMT2020's WIP.txt"
    " will do too."
)


class _LotSheet(ListSheet):
    def __init__(self, document: Document) -> None:
        empty = f"No lots. Add or paste them here, or import a table.\n{_FILE}"
        super().__init__(document, "lot", LOT, lambda: ("snapshot", "lots"), empty=empty)

    def insert(self, tables: Tables, at: int) -> None:
        product = tables["product"][self.document.product_index]["name"]
        lots = tables.setdefault("snapshot", {}).setdefault("lots", [])
        lots.insert(at, {"product": product, "step": 1})


class _RouteCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.chart = RouteWipChart()
        self.chart.setToolTip(tip("Click a bar to find its first lot in the table."))
        self.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.add(self.title).add(self.chart, 1)


class WipPage(Page):
    def __init__(self, workspace: Workspace) -> None:
        self._document = document = workspace.document
        self.lots, self.summary = _LotSheet(document), Text(wrap=True)
        self.load_button = button("Import…", lambda: load_snapshot(self, workspace))
        self.load_button.setToolTip(tip(f"Replaces these lots with a table's. {_FILE}"))
        self.clear_button = button("Clear", self._clear)
        self.clear_button.setToolTip(tip("Removes every lot, and goes back to the warm-up."))
        self.routes = [_RouteCard() for _ in range(_ROUTES_AT_ONCE)]
        for place, card in enumerate(self.routes):
            card.chart.steps_clicked.connect(partial(self._find, place))
        self._charts = holder(row(*((card, 1) for card in self.routes)))
        self.lot_tools = ListTools(self.lots, title="Lots in the fab")
        top = Card().add(row((self.summary, 1), self.load_button, self.clear_button))
        table = Card().add(self.lot_tools).add(self.lots, 1)
        super().__init__(column(top, (self._charts, 2), (table, 3)), [self.lots])

    def refresh(self) -> None:
        tables = self._document.tables
        self.lots.show_fields([*LOT, DUE_DATE] if "start_date" in tables["horizon"] else LOT)
        super().refresh()
        self.clear_button.setEnabled("snapshot" in tables)
        self.load_button.setEnabled(not self._document.faults)
        self.summary.setText(self._in_words())
        self._charts.setVisible(self.lots.count > 0)
        products = tables["product"][self._first_product :][:_ROUTES_AT_ONCE]
        for place, card in enumerate(self.routes):
            card.setVisible(place < len(products))
        for product, card in zip(products, self.routes, strict=False):
            steps = list(self._steps(product).values())
            card.title.setText(f"{counted(len(steps), 'lot')} of {product['name']}")
            card.chart.show_lots(steps, len(product["route"]))

    @property
    def _first_product(self) -> int:
        return self._document.product_index // _ROUTES_AT_ONCE * _ROUTES_AT_ONCE

    def _steps(self, product: Tables) -> dict[int, int]:
        """By a lot's place in the list. Lots whose step is at fault are left out."""
        name, last = product["name"], len(product["route"])
        return {
            at: step
            for at, lot in enumerate(edits.snapshot_lots(self._document.tables))
            if lot.get("product") == name
            and isinstance(step := lot.get("step"), int)
            and 1 <= step <= last
        }

    def _in_words(self) -> str:
        tables, count = self._document.tables, self.lots.count
        if "snapshot" not in tables:
            return (
                "Plans start from a simulated warm-up until today's WIP takes its place."
                f" {_NO_TRAINING}"
            )
        start = counted(count, "lot") if count else "an empty fab"
        more = len(tables["product"]) > _ROUTES_AT_ONCE
        others = " Choose another product to see its route." if count and more else ""
        return f"Plans start from {start}, in place of the warm-up. {_NO_TRAINING}{others}"

    def _find(self, place: int, first: int, last: int) -> None:
        steps = self._steps(self._document.tables["product"][self._first_product + place])
        if there := [at for at, step in steps.items() if first <= step <= last]:
            self.lots.choose(min(there, key=steps.__getitem__))

    def _clear(self) -> None:
        self.lots.setFocus()  # or it would jump to the sidebar as the button is disabled
        self._document.edit("clear today's WIP", lambda tables: tables.pop("snapshot"))
