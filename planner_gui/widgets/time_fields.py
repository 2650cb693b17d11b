"""Fields that take more than one key: a distribution of minutes, and a batch's two sizes."""

from collections.abc import Callable

from engine.errors import KeyPath
from engine.study.distribution import FAMILIES, WITHOUT_SD
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.edits import Tables
from planner_gui.widgets.cell import Cell, fault_text
from planner_gui.widgets.fields import Field
from planner_gui.wording import entry, parse

Inherited = Callable[[Tables, KeyPath], Tables]
"""The table whose values stand in for those that another leaves out."""


def _nothing(tables: Tables, owner: KeyPath) -> Tables:
    return {}


def distribution(
    key: str, title: str, tip: str, without: str = "", inherited: Inherited = _nothing
) -> list[Field]:
    """Its family, mean and deviation. `without` is what having none means, if that is allowed."""

    def family(document: Document, owner: KeyPath) -> Cell:
        path = (*owner, key)

        def choose(text: str) -> None:
            chosen = text if text in FAMILIES else None
            document.edit("change distribution", lambda t: edits.set_family(t, path, chosen))

        now = edits.value_at(document.tables, (*path, "dist")) or ""
        choices = (without, *FAMILIES) if without else FAMILIES
        return Cell(now, choose, choices, fault_text(document, path), without, is_number=False)

    def moment(part: str, heading: str, meaning: str) -> Field:
        def cell(document: Document, owner: KeyPath) -> Cell:
            path = (*owner, key)
            own = edits.value_at(document.tables, path)
            minutes = own or inherited(document.tables, owner).get(key)
            if not minutes or (part == "sd" and minutes["dist"] in WITHOUT_SD):
                return Cell()

            def commit(text: str) -> None:
                def change(tables: Tables) -> None:
                    edits.set_value(tables, path, dict(minutes))
                    edits.set_value(tables, (*path, part), parse(text))

                document.edit(f"change {title.lower()}", change)

            shown = entry(minutes.get(part))
            if not own:
                return Cell("", commit, hint=shown)
            return Cell(shown, commit, fault=fault_text(document, (*path, part)))

        return Field(heading, "min", f"{meaning} {title.lower()}. {tip}", cell, (key, part))

    return [
        Field(title, "", f"{tip} This is the shape of its distribution.", family, (key,), 100),
        moment("mean", "Mean", "The mean"),
        moment("sd", "Std dev", "The standard deviation of the"),
    ]


def batch_sizes(inherited: Inherited | None = None) -> list[Field]:
    def size(end: int, title: str, tip: str) -> Field:
        def cell(document: Document, owner: KeyPath) -> Cell:
            path = (*owner, "batch")
            own = edits.value_at(document.tables, path)
            usual = (inherited or _nothing)(document.tables, owner).get("batch", [1, 1])

            def commit(text: str) -> None:
                sizes = list(own or usual)
                sizes[end] = usual[end] if (given := parse(text)) is None else given
                value = None if inherited and given is None and sizes == usual else sizes
                document.edit("change batch size", lambda t: edits.set_value(t, path, value))

            fault = fault_text(document, path)
            return Cell(entry(own and own[end]), commit, fault=fault, hint=entry(usual[end]))

        return Field(title, "lots", tip, cell, ("batch", end))

    return [
        size(0, "Least batch", "An idle machine starts once this many lots of one kind wait."),
        size(1, "Most batch", "The most lots that a machine takes at once."),
    ]
