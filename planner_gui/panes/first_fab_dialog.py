"""A fab built from a log alone, shown for review before it takes the open one's place."""

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from engine.shopfloor.scans.times import OperationTimes, Proposal
from planner_gui.document import prepared_draft
from planner_gui.drafts import Draft
from planner_gui.widgets.basics import Text, button
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.waiting import await_job
from planner_gui.wording import counted
from planner_gui.workspace import Workspace


class FirstFabDialog(Dialog):
    def __init__(self, parent: QWidget, made: Proposal, replaced: str) -> None:
        super().__init__(parent, "Build a fab from this log")
        study = made.study
        self.lead = Text(
            f"The log gives a fab of {counted(len(study.stations), 'station')} and"
            f' {counted(len(study.products), "product")}. It takes the place of "{replaced}",'
            " demand and plans included. Undo takes it all back.",
            wrap=True,
        )
        self.notes = QPlainTextEdit("\n\n".join(f"• {note}" for note in made.notes), readOnly=True)
        self.notes.setAccessibleName("Notes")
        self.notes.setFixedHeight(340)
        self.build_button = button("Build the fab", self.accept, primary=True)
        parts = [self.lead, Text("To review", "heading"), self.notes]
        self.lay_out(parts, [self.cancel_button, self.build_button], 720)


def build_fab(parent: QWidget, workspace: Workspace, times: OperationTimes) -> bool:
    """Returns whether the planner took it, which is one undo step."""

    def work() -> tuple[Proposal, Draft]:
        from engine.shopfloor.scans.first_fab import first_fab

        made = first_fab(times)
        return made, prepared_draft(made.study)

    failed = "No fab could be built. Nothing has changed."
    if not (done := await_job(parent, workspace.jobs, "Building the fab", failed, work)):
        return False
    document = workspace.document
    if accepted := FirstFabDialog(parent, done[0], document.study.name).run():
        document.adopt("build a fab from the log", done[1], plan=0)
    return accepted
