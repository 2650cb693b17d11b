"""The chosen product's lots: their size, their priority, and the hot ones among them."""

from engine.errors import KeyPath
from planner_gui.document import Document
from planner_gui.edits import Tables, value_at
from planner_gui.widgets.basics import column, row
from planner_gui.widgets.fields import number, percentage, text
from planner_gui.widgets.list_sheet import ListSheet
from planner_gui.widgets.list_tools import ListTools
from planner_gui.widgets.pages import FieldForm, Page, form_columns

_PRIORITY_TIP = "Higher goes first, at stations that dispatch by priority."
_DUE_TIP = "From its release. Only stations that dispatch by critical ratio use it."
_PRODUCT = [
    number("wafers_per_lot", "Lot size", "wafers", "For times and maintenance by the wafer.", "25"),
    number("priority", "Priority", "", _PRIORITY_TIP, "0"),
    number("due_days", "Due after", "days", _DUE_TIP, "twice the raw time"),
]
_HOT = [
    text("name", "Name", "A name for your own use."),
    percentage("share", "Share", "Spread evenly among the releases.", unit="% of releases"),
    number("priority", "Priority", "", _PRIORITY_TIP),
    number("due_days", "Due after", "days", _DUE_TIP, "as the rest"),
]


class LotsPage(Page):
    def __init__(self, document: Document) -> None:
        def product() -> KeyPath:
            return "product", document.product_index

        def new_hot_lots(others: list) -> Tables:
            usual = value_at(document.tables, (*product(), "priority"))
            return {"share": 0.05, "priority": 10 + (usual if isinstance(usual, int) else 0)}

        self.form = FieldForm(document, _PRODUCT, product)
        self.hot_lots = ListSheet(
            document,
            "kind of hot lot",
            _HOT,
            lambda: (*product(), "hot_lots"),
            new_hot_lots,
            "No hot lots. They are a share of the releases with a priority of their own.",
        )

        self.hot_tools = ListTools(self.hot_lots, title="Hot lots")
        ordinary = form_columns(("Lots of this product", self.form))
        body = row((ordinary, 2), (column(self.hot_tools, self.hot_lots), 3))
        body.setSpacing(28)
        super().__init__(body, [self.form, self.hot_lots])
