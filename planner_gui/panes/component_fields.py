"""The keys of a component and of a bill of materials, in a planner's words."""

from dataclasses import replace

from engine.errors import KeyPath
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.fault_wording import plain_cause
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.fields import Field, name, number
from planner_gui.wording import CURRENCY, entry, parse, shortened


def _fault_within(document: Document, path: KeyPath) -> str:
    inside = (fault for fault in document.faults if fault.path[: len(path)] == path)
    return next(map(plain_cause, inside), "")


def _by_period(key: str, title: str, unit: str, tip: str, hint: str) -> Field:
    """One number for every period. Numbers that differ are typed under By period."""
    field = number(key, title, unit, tip, hint)

    def cell(document: Document, owner: KeyPath) -> Cell:
        own, path = field.cell(document, owner), (*owner, key)
        if isinstance(edits.value_at(document.tables, path), list):
            return replace(own, text="", hint="varies", fault=_fault_within(document, path))
        return own

    return replace(field, cell=cell)


def _on_order(document: Document, owner: KeyPath) -> Cell:
    due = edits.value_at(document.tables, path := (*owner, "on_order")) or ()
    total = sum(units for units in due if isinstance(units, int | float))
    return Cell(hint=entry(total), fault=_fault_within(document, path))


PRICE = _by_period("price", "Price", f"{CURRENCY} a unit", "When the order is placed.", "0")
HOLDING_COST = _by_period(
    "holding_cost_per_day", "Holding cost", f"{CURRENCY} a unit and day", "Of its stock.", "0"
)
SUPPLY_LIMIT = _by_period(
    "supply_limit", "Supply limit", "units a period", "The most that one order may be.", "none"
)
ON_ORDER = Field(
    "On order",
    "units",
    "Ordered already. Type it under By period, in the period at whose start it arrives.",
    _on_order,
    ("on_order",),
)
COMPONENT = [
    name("component", "A part or material that lots use up as they start."),
    number("initial_stock", "Opening stock", "units", "At the horizon's start.", "0"),
    number("lead_days", "Lead time", "days", "It is rounded up to whole periods.", "0"),
    number("order_multiple", "Order multiple", "units", "An order is so many at a time.", "1"),
    PRICE,
    HOLDING_COST,
    SUPPLY_LIMIT,
    ON_ORDER,
]


def bill_fields(products: list[str]) -> list[Field]:
    """For a component's row: its name, and what a lot of each product uses."""

    def component_name(document: Document, owner: KeyPath) -> Cell:
        return Cell(edits.value_at(document.tables, (*owner, "name")), is_number=False)

    first = Field("Component", "", "", component_name, width=110)
    return [first, *(_used_by(at, product) for at, product in enumerate(products))]


def _used_by(product: int, title: str) -> Field:
    bill: KeyPath = ("product", product, "bill_of_materials")

    def cell(document: Document, owner: KeyPath) -> Cell:
        path = (*bill, edits.value_at(document.tables, (*owner, "name")))

        def commit(text: str) -> None:
            def change(tables: Tables) -> None:
                used = tables["product"][product].setdefault("bill_of_materials", {})
                edits.set_value(tables, path, parse(text))
                edits.set_value(tables, bill, used or None)

            document.edit("change bill of materials", change)

        text = entry(edits.value_at(document.tables, path))
        return Cell(text, commit, fault=fault_text(document, path), hint="–")

    return Field(shortened(title), "", f'The units that a lot of "{title}" uses.', cell, (product,))
