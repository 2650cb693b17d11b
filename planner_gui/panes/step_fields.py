"""A route step's keys in a planner's words."""

from dataclasses import replace
from functools import partial

from engine.errors import KeyPath
from engine.study.operations import operations
from planner_gui import edits, wording
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.panes.station_fields import INTERVAL_TIP, PER_TIP
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.fields import Field, choice, number, other_rules, percentage, text
from planner_gui.widgets.time_fields import batch_sizes, distribution
from planner_gui.wording import entry

_AS_THE_STATION = "as the station"
_RULE_WORDS = {
    "setup": "setup {}",
    "setup_minutes": "{} min to set up",
    "sample_share": "sampled",
    "scrap_share": "scrap",
    "rework_share": "rework",
    "rework_to": "back to {}",
    "same_machine_as": "machine of step {}",
    "batch": "batch",
    "batch_family": "batch",
    "interval_minutes": "cascade",
    "per": "per {}",
}


def _station_table(tables: Tables, step: KeyPath) -> Tables:
    given = edits.value_at(tables, step)
    name = given and edits.station_of(given)
    return next((station for station in tables["station"] if station["name"] == name), {})


def _station(document: Document, step: KeyPath) -> Cell:
    def choose(name: str) -> None:
        document.edit(
            "change step",
            lambda t: edits.set_step_station(edits.value_at(t, step[:-1]), int(step[-1]), name),
        )

    now = edits.station_of(edits.value_at(document.tables, step))
    names = edits.names(document.tables, "station")
    fault = "" if now in names else fault_text(document, step)
    return Cell(now, choose, names, fault, is_number=False)


def _area(document: Document, step: KeyPath) -> Cell:
    return Cell(_station_table(document.tables, step).get("area", ""), is_number=False)


def _held(document: Document, step: KeyPath) -> Cell:
    routes, product, position = operations(document.study), int(step[1]), int(step[-1])
    if document.faults or position >= len(routes[product]):
        return Cell()
    return Cell(wording.number(routes[product][position].held_minutes, 1))


def _station_interval(tables: Tables, step: KeyPath) -> str:
    return entry(_station_table(tables, step).get("interval_minutes", "no cascade"))


def _rules(*fields: Field) -> list[Field]:
    """A fault of a whole step is about its station or its time, so these do not show it."""

    def cell(field: Field, document: Document, step: KeyPath) -> Cell:
        own, fault = field.cell(document, step), document.fault_at((*step, *field.key))
        return replace(own, fault="") if fault and fault.path == step else own

    return [replace(field, cell=partial(cell, field)) for field in fields]


COLUMNS = [
    Field("Step", "", "Its place in the route.", lambda _, step: Cell(str(int(step[-1]) + 1))),
    Field("Station", "", "Where the step is done.", _station, ("station",), 150),
    *distribution(
        "process_minutes",
        "Process time",
        "A step without one takes its station's.",
        _AS_THE_STATION,
        _station_table,
    ),
    Field(
        "Lot is held", "min", "The mean time for a whole lot, with loading and unloading.", _held
    ),
    *_rules(text("name", "Name", "A name for your own use.", width=130)),
    Field("Area", "", "The area of its station.", _area, width=100),
    other_rules(_RULE_WORDS),
]
PROCESSING = _rules(
    choice(
        "per",
        "Time is for",
        PER_TIP,
        "As the station",
        {"A lot or batch": "lot", "Each wafer": "wafer"},
    ),
    number("interval_minutes", "Cascade every", "min", INTERVAL_TIP, _station_interval),
    *batch_sizes(_station_table),
    text(
        "batch_family",
        "Batch family",
        "Lots of one family may share a batch, whatever their products and steps.",
        "by process time",
    ),
)
MACHINE = _rules(
    text("setup", "Needs setup", "The name of the setup that the machine must have.", "any"),
    number(
        "setup_minutes",
        "Setup time",
        "min",
        "The time of a change to that setup, in place of the station's.",
        _AS_THE_STATION,
    ),
    number(
        "same_machine_as",
        "Same machine as",
        "step",
        "The lot waits for the machine that did this earlier step at the same station.",
        "any machine",
    ),
)
YIELD = _rules(
    percentage("sample_share", "Sampled", "The lots that do this step. The rest skip it.", "100"),
    percentage("scrap_share", "Scrapped", "Of the lots that do this step.", "0"),
    percentage("rework_share", "Reworked", "Of the lots that do it and are not scrapped.", "0"),
    number("rework_to", "Rework from", "step", "Where a reworked lot goes back to.", "none"),
)
