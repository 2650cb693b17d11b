"""Adding, changing and removing scenarios. Each is one undo step, and refused if it is faulty."""

from itertools import chain, count

from engine.study import Scenario, ScenarioChange
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables


def add_scenarios(document: Document, *scenarios: Scenario) -> None:
    def add(tables: Tables) -> None:
        for each in scenarios:
            taken = edits.names(tables, "scenario")
            # In brackets, since many of these names end in a number already.
            choices = chain([each.name], (f"{each.name} ({copy})" for copy in count(2)))
            name = next(choice for choice in choices if choice not in taken)
            changes = [change.model_dump(exclude_none=True) for change in each.changes]
            tables.setdefault("scenario", []).append({"name": name, "changes": changes})

    document.edit("add scenario", add, strict=True)


def remove_scenario(document: Document, at: int) -> None:
    document.edit("remove scenario", lambda tables: tables["scenario"].pop(at), strict=True)


def rename_scenario(document: Document, at: int, name: str) -> None:
    document.edit("rename scenario", lambda t: edits.rename(t, "scenario", at, name), strict=True)


def put_change(document: Document, at: int, place: int, change: ScenarioChange | None) -> None:
    """A place past the end adds the change, and None takes out the one that is there."""

    def put(tables: Tables) -> None:
        new = [change.model_dump(exclude_none=True)] if change else []
        tables["scenario"][at].setdefault("changes", [])[place : place + 1] = new

    document.edit("change scenario", put, strict=True)
