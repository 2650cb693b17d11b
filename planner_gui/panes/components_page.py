"""The components that lots use up, and each product's bill of materials."""

from PySide6.QtWidgets import QSizePolicy, QWidget

from engine.errors import KeyPath
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.panes.component_fields import COMPONENT, bill_fields
from planner_gui.panes.component_periods import ComponentPeriods
from planner_gui.widgets.basics import Card, Text, column, holder, row
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import Page

_EMPTY = (
    "No components. Add the parts and materials that lots use up as they start, such as blank"
    " wafers.\nEvery plan then gets a purchase schedule, and the search keeps to the supply."
)


class _ComponentSheet(ListSheet):
    def __init__(self, document: Document) -> None:
        def new(others: list) -> Tables:
            return {"name": edits.numbered("Component", (other["name"] for other in others))}

        super().__init__(document, "component", COMPONENT, lambda: ("component",), new, _EMPTY)

    def refresh(self) -> None:
        super().refresh()
        if self.chosen is None and self.count and not self.order.search:
            self.choose(0)

    def delete(self, tables: Tables, item: int) -> None:
        edits.remove_component(tables, item)


class ComponentsPage(Page):
    def __init__(self, document: Document) -> None:
        self._document, self.components = document, _ComponentSheet(document)
        self.bill = ListSheet(document, "bill of materials", bill_fields([]), self.components.path)
        self.bill.can_grow = False
        self._products: list[str] = []
        self.periods = ComponentPeriods(self.components)
        self.sheets = (self.components, self.bill, self.periods)
        self.component_tools = ListTools(self.components, title="Components")
        bill = Card("Bill of materials", Text("units a lot", "muted")).add(self.bill, 1)
        self._periods_card = terms = Card()
        terms.title.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._details = holder(row((bill, 2), (terms.add(terms.title).add(self.periods, 1), 3)))
        table = Card().add(self.component_tools).add(self.components, 1)
        super().__init__(column((table, 3), (self._details, 2)), [self.components, self.bill])
        self.components.changed.connect(self._follow_choice)

    def refresh(self) -> None:
        if (products := edits.names(self._document.tables, "product")) != self._products:
            self._products = products
            self.bill.show_fields(bill_fields(products))
        super().refresh()
        self._details.setVisible(self.components.count > 0)
        self._show_periods()

    def reveal(self, path: KeyPath) -> QWidget | None:
        if path[0] == "product":
            known = edits.names(self._document.tables, "component")
            if path[3:] and path[3] in known:
                self.bill.choose(known.index(str(path[3])), (path[1],))
            return self.bill
        if path[1:]:
            self.components.choose(int(path[1]), path[2:])
        return self.periods if self.periods.choose(path[2:]) else self.components

    def _follow_choice(self) -> None:
        self._show_periods()
        if (chosen := self.components.chosen) in self.bill.rows:
            self.bill.reveal_row(self.bill.rows.index(chosen))

    def _show_periods(self) -> None:
        path = self.components.chosen_path
        name = edits.value_at(self._document.tables, (*path, "name")) if path else None
        self._periods_card.title.setText(f"By period: {name or 'choose a component above'}")
        self.periods.refresh()
