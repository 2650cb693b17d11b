"""Whether a plan answers for the demand just past its horizon."""

from functools import partial

from engine.study.look_ahead import look_ahead_periods
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.form import Form
from planner_gui.wording import entry, parse

ENDING, EXTRA = "Past the end", "Look ahead"
_OFF, _AUTO, _SET = (
    "Nothing counts",
    "Demand counts for one cycle time",
    "Demand counts for a set time",
)
_PATH = ("horizon", "look_ahead_periods")
_HELP = (
    "Lots started in the last weeks finish after the horizon. Unless the demand that they are for"
    " counts too, the cheapest plan starts none, and hands over an empty fab. Cost and fill rate"
    " then cover the extra periods, in which the fab is taken to release the expected demand."
)


def add_look_ahead_fields(form: Form, document: Document) -> None:
    form.add(ENDING, "", partial(_ending, document), _HELP)
    form.add(EXTRA, "periods", partial(_extra, document), _HELP)


def _set(document: Document, value: object) -> None:
    document.edit("change look-ahead", lambda tables: edits.set_value(tables, _PATH, value))


def _ending(document: Document) -> Cell:
    def commit(text: str) -> None:
        periods = max(look_ahead_periods(document.study), 1)
        _set(document, {_OFF: None, _AUTO: "auto", _SET: periods}[text])

    now = edits.value_at(document.tables, _PATH)
    return Cell(_AUTO if now == "auto" else _SET if now else _OFF, commit, (_AUTO, _SET, _OFF))


def _extra(document: Document) -> Cell:
    now = edits.value_at(document.tables, _PATH)
    automatic = now == "auto"
    return Cell(
        "" if automatic else entry(now),
        lambda text: _set(document, parse(text) or None),
        fault=fault_text(document, _PATH),
        hint=f"{look_ahead_periods(document.study)} (automatic)" if automatic else "0",
    )
