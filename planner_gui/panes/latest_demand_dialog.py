"""What customers really asked for in the last period, in the place of an estimate."""

from PySide6.QtWidgets import QWidget

from engine.demand.extending import with_latest_demand
from engine.errors import InputError
from engine.limits import MOST_LOTS
from engine.progress import Progress
from engine.study import Study
from engine.study.fields import number
from planner_gui.applying import apply_to_fab
from planner_gui.widgets.basics import Text, button
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.dialogs import Dialog
from planner_gui.widgets.sheet import Sheet
from planner_gui.widgets.waiting import await_stoppable
from planner_gui.wording import entry, parse, period_name
from planner_gui.workspace import Workspace

_NOTES = ("Means that you had edited stay as they are. So does the opening stock.",)


class LatestDemandDialog(Dialog):
    def __init__(self, parent: QWidget, study: Study) -> None:
        super().__init__(parent, "Latest demand")
        self.lots = {p.name: p.demand.history[-1] for p in study.products if p.demand.history}
        lead = (
            f"This is the last {period_name(study)} of each history. Rolling forward puts an"
            " estimate there: type what customers really asked for, and the forecast is made again."
        )
        self.sheet, self.refusal = Sheet("Latest demand", most_rows=12), Text(role="fault")
        self.sheet.refused.connect(self.refusal.setText)
        self.go_button = button("Continue", self.accept, primary=True)
        self._refresh()
        parts = [Text(lead, wrap=True), self.sheet, self.refusal]
        self.lay_out(parts, [self.cancel_button, self.go_button])

    def _refresh(self) -> None:
        self.sheet.show_cells(list(self.lots), ["Lots"], self._cell)

    def _cell(self, row: int, _column: int) -> Cell:
        name = list(self.lots)[row]

        def commit(text: str) -> None:
            try:
                self.lots[name] = number(0, MOST_LOTS)(parse(text) or 0)
            except ValueError as error:
                raise InputError(f"Demand {error}.") from None
            self._refresh()

        return Cell(entry(self.lots[name]), commit)


def correct_latest(parent: QWidget, workspace: Workspace) -> None:
    study = workspace.document.study
    if not (dialog := LatestDemandDialog(parent, study)).run():
        return
    lots = dialog.lots

    def work(progress: Progress) -> Study:
        return with_latest_demand(study, lots, progress)

    failed = "The forecast could not be made again. Nothing has changed."
    if made := await_stoppable(parent, workspace.jobs, "Forecasting", failed, work):
        apply_to_fab(parent, workspace, "correct the latest demand", made, _NOTES)
