"""One value as a table or a form shows it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from engine.errors import InputError, KeyPath
from planner_gui import edits
from planner_gui.document import Document
from planner_gui.fault_wording import plain_cause
from planner_gui.wording import entry, localised, parse


@dataclass(frozen=True)
class Cell:
    text: str = ""
    commit: Callable[[str], object] | None = None
    """Takes what was typed, and may refuse it with `InputError`. None if it cannot be edited."""
    choices: Sequence[str] = ()
    fault: str = ""
    hint: str = ""
    """Shown faintly while there is no text: what a blank stands for."""
    is_number: bool = True
    is_heading: bool = False
    is_frozen: bool = False
    bar: float = 0.0
    """A share that is drawn behind the text."""

    def enter(self, text: str) -> str:
        """Commit the text if it is new. Returns why it was refused, if it was."""
        try:
            if self.commit and text != self.text:
                self.commit(text)
        except InputError as error:
            return localised(str(error))
        return ""


def fault_text(document: Document, path: KeyPath) -> str:
    fault = document.fault_at(path)
    return plain_cause(fault) if fault else ""


def number_cell(document: Document, path: KeyPath, title: str, hint: str = "") -> Cell:
    """The number at `path` in the study."""

    def commit(text: str) -> None:
        document.edit(f"change {title}", lambda tables: edits.set_value(tables, path, parse(text)))

    text = entry(edits.value_at(document.tables, path))
    return Cell(text, commit, fault=fault_text(document, path), hint=hint)
