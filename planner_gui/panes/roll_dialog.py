"""Moving the study on by one period."""

from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from engine.planning.rolling import roll_forward
from engine.study.frozen import frozen_periods
from planner_gui.document import Document, prepared_draft
from planner_gui.drafts import Draft
from planner_gui.importing import load_snapshot
from planner_gui.timeline import Timeline
from planner_gui.widgets.basics import Text, button, row, tip
from planner_gui.widgets.dialogs import Dialog, NotesDialog
from planner_gui.widgets.waiting import await_job
from planner_gui.wording import counted, period_name
from planner_gui.workspace import Workspace

_ESTIMATE = "One simulated run gives both. Otherwise they stay as they are, for you to replace."


class RollDialog(Dialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, "Roll forward")
        study = document.study
        timeline, frozen = Timeline.of(study), frozen_periods(study)
        self.plans = QComboBox()
        self.plans.setAccessibleName("Plan carried out")
        self.plans.addItems([plan.name for plan in study.plans])
        self.plans.setCurrentIndex(document.plan_index)
        self.plans.setMinimumWidth(120)
        self.estimate = QCheckBox("Estimate today's WIP and finished stock")
        self.estimate.setChecked(True)
        self.estimate.setToolTip(tip(_ESTIMATE))
        self.load_wip = QCheckBox("Then import today's WIP from a table")
        self.load_wip.setToolTip(tip("The real lots then take the place of estimated or old ones."))
        self.refreeze = QCheckBox(f"Keep {counted(frozen, timeline.noun)} frozen", self)
        self.refreeze.setToolTip(tip(f"Freezes the plan's next {timeline.noun} too."))
        self.refreeze.setChecked(frozen > 0)
        self.refreeze.setVisible(frozen > 0)
        self.roll_button = button("Roll forward", self.accept, primary=True)
        meaning = (
            f"Once {timeline.in_words(0)} is over, this drops it from the horizon, from demand and"
            f" from every plan, and adds a {timeline.noun} at the end. The metamodel needs no new"
            " training."
        )
        carried_out = row(Text("The plan that was carried out"), (self.plans, 1))
        self.lay_out(
            [Text(meaning, wrap=True), carried_out, self.estimate, self.load_wip, self.refreeze],
            [self.cancel_button, self.roll_button],
        )


def ask_and_roll(parent: QWidget, workspace: Workspace) -> None:
    document = workspace.document
    if not (dialog := RollDialog(parent, document)).run():
        return
    study, plan = document.study, dialog.plans.currentIndex()
    estimate, refreeze = dialog.estimate.isChecked(), dialog.refreeze.isChecked()
    loads_wip = dialog.load_wip.isChecked()

    def work() -> tuple[Draft, tuple[str, ...]]:
        rolled = roll_forward(study, study.plans[plan], estimate=estimate, refreeze=refreeze)
        return prepared_draft(rolled.study), rolled.notes

    failed = "The study could not be rolled forward."
    if done := await_job(parent, workspace.jobs, "Rolling forward", failed, work):
        document.adopt("roll forward", done[0], plan=plan)
        timeline = Timeline.of(document.study)
        when = f"on {timeline.full_date(0)}" if timeline.start else f"a {period_name(study)} later"
        lead = f"The horizon now starts {when}. Undo takes all of this back."
        NotesDialog(parent, "Rolled forward", lead, done[1]).run()
        if loads_wip:
            load_snapshot(parent, workspace)
