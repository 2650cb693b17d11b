"""Shows what a study made from data would change, and takes it in one undo step."""

from collections.abc import Sequence

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from engine.errors import InputError
from engine.study import Study
from engine.study.changes import Change, changes
from planner_gui.document import prepared_draft
from planner_gui.widgets.basics import Part, Text, button
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.dialogs import Dialog, NotesDialog, complain
from planner_gui.widgets.sheet import Sheet
from planner_gui.widgets.waiting import await_job
from planner_gui.wording import counted
from planner_gui.workspace import Workspace

_WIDTH = 860
_MOST_ROWS_SHOWN = 11


class ChangesDialog(Dialog):
    def __init__(
        self, parent: QWidget, title: str, found: Sequence[Change], notes: Sequence[str], cost: str
    ) -> None:
        super().__init__(parent, title)
        self.lead = Text(f"{counted(len(found), 'change')}. Undo takes it all back.{cost}")
        self.lead.setWordWrap(True)
        self.table = Sheet("Changes", most_rows=_MOST_ROWS_SHOWN)
        self.table.verticalHeader().hide()
        self.table.column_widths = (330, 220, 220)
        self.table.show_cells(
            [""] * len(found),
            ("What changes", "Now", "After"),
            lambda row, column: Cell(found[row][column], is_number=False),
        )
        parts: list[Part] = [self.lead, self.table]
        if notes:
            text = QPlainTextEdit("\n".join(f"• {note}" for note in notes), readOnly=True)
            text.setAccessibleName("Notes")
            text.setFixedHeight(110)
            parts.append(text)
        self.apply_button = button("Apply", self.accept, primary=True)
        self.lay_out(parts, [self.cancel_button, self.apply_button], _WIDTH)


def apply_to_fab(
    parent: QWidget,
    workspace: Workspace,
    title: str,
    study: Study,
    notes: Sequence[str] = (),
    *,
    brings_model: bool = False,
) -> bool:
    """Returns whether the planner took it. `title` names the dialog and the undo step."""
    document, heading = workspace.document, title[:1].upper() + title[1:]
    if document.faults:
        complain(parent, "Mend or undo these errors first.", str(InputError(document.faults)))
        return False
    now = document.study
    compared = await_job(
        parent,
        workspace.jobs,
        "Comparing with the fab",
        "The changes could not be worked out. Nothing has changed.",
        lambda: (changes(now, study), prepared_draft(study)),
    )
    if compared is None:
        return False
    found, draft = compared
    if not found:
        NotesDialog(parent, heading, "Nothing would change.", notes or ["The values agree."]).run()
        return False
    outdates = document.model is not None and not document.model.is_current(study)
    cost = " The metamodel will be out of date." if outdates and not brings_model else ""
    if accepted := ChangesDialog(parent, heading, found, notes, cost).run():
        document.adopt(title[:1].lower() + title[1:], draft)
    return accepted
