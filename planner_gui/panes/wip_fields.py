"""The keys of a lot in the snapshot, in a planner's words."""

from contextlib import suppress

from engine.errors import KeyPath
from planner_gui import edits
from planner_gui.dates import date_entry
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.timeline import Timeline
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.fields import Field, choice, number, text
from planner_gui.wording import entry


def _product_of(tables: Tables, lot: KeyPath) -> Tables:
    name = edits.value_at(tables, (*lot, "product"))
    return next((product for product in tables["product"] if product["name"] == name), {})


def _step_of(tables: Tables, lot: KeyPath) -> str | Tables:
    route, step = _product_of(tables, lot).get("route", ()), edits.value_at(tables, (*lot, "step"))
    return route[step - 1] if isinstance(step, int) and 1 <= step <= len(route) else ""


def _station(document: Document, lot: KeyPath) -> Cell:
    return Cell(edits.station_of(_step_of(document.tables, lot)), is_number=False)


def _step_name(document: Document, lot: KeyPath) -> Cell:
    step = _step_of(document.tables, lot)
    return Cell(step.get("name", "") if isinstance(step, dict) else "", is_number=False)


def _usual_priority(tables: Tables, lot: KeyPath) -> str:
    return entry(_product_of(tables, lot).get("priority", 0))


def _due_date(document: Document, lot: KeyPath) -> Cell:
    days = edits.value_at(document.tables, (*lot, "due_days"))
    if isinstance(days, int | float) and (timeline := Timeline.of(document.study)).start:
        with suppress(OverflowError, ValueError):
            return Cell(date_entry(f"{timeline.moment(days):%Y-%m-%d %H:%M}"))
    return Cell()


LOT = [
    text("lot", "Lot", "A name for your own use. No two lots may share one.", "no name", 110),
    choice(
        "product", "Product", "Whose route it follows.", "", lambda t: edits.names(t, "product")
    ),
    number("step", "Waits for step", "", "The step's number in the route, from 1."),
    Field("Step's name", "", "As the route has it.", _step_name, width=130),
    Field("Station", "", "Where that step is done.", _station, width=130),
    number(
        "priority",
        "Priority",
        "",
        "Higher goes first, at stations that dispatch by priority.",
        _usual_priority,
    ),
    number(
        "due_days",
        "Due in (days)",
        "",
        "From the horizon's start, and negative if it is late. Only critical ratios use it.",
        "as usual",
    ),
]
DUE_DATE = Field("Due on (date and time)", "", "The same as a date.", _due_date)
