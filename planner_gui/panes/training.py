"""Training: the metamodel against the simulation, live, and how close it came."""

import numpy as np
from PySide6.QtWidgets import QTableView

from engine.metamodel.report import Comparison, Errors, Trace
from planner_gui import theme
from planner_gui.panes.pane import Pane
from planner_gui.plots.chart import Key
from planner_gui.plots.over_time import BAND_OPACITY, Series, TimeChart
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, row
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.job_bar import JobBar
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import period_name
from planner_gui.workspace import Workspace

_COLUMNS = ("Release pattern", "Cost\n(%)", "Variation\n(%)", "Fill rate\n(points)")


class TrainingPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._task = task = workspace.training
        self._runs: list[tuple[Comparison, Errors | None]] = []
        self.train_button = button("Train again", self.start)
        self.advanced = Advanced("Another seed trains on other simulated runs.")
        self.advanced.add_seed(task.seed, lambda seed: setattr(task, "seed", seed))

        self.job_bar = JobBar(task)
        self.summary, self._details = Text(wrap=True), Text(role="muted", wrap=True)
        self._verdict = Card("Accuracy").add(self.summary).add(self._details).add(self.job_bar)

        self.runs = Sheet("Runs", first_width=190)
        self.runs.verticalHeader().hide()
        self.runs.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.runs.selectionModel().selectionChanged.connect(self._show_curves)
        self._runs_note = Text(role="muted", wrap=True)
        self._runs_card = Card("Runs").add(self._runs_note).add(self.runs, 1)
        self._runs_card.setFixedWidth(450)

        self.wip_chart = TimeChart("WIP", "Lots in the fab")
        self.output_chart = TimeChart("Output", "")
        wip = Card(
            "WIP",
            Key("Simulation", theme.SIMULATION),
            Key("Metamodel", theme.METAMODEL),
            Key("± 1 standard deviation", theme.tint(theme.MUTED, BAND_OPACITY), "block"),
        )
        charts = column(
            (wip.add(self.wip_chart, 1), 1), (Card("Output").add(self.output_chart, 1), 1)
        )
        self._lay_out(
            "Train",
            "The metamodel learns the fab from its simulation, and then answers in a blink.",
            [self.advanced, self.train_button],
            column(self._verdict, (row(self._runs_card, (charts, 1)), 1)),
        )
        self._was_running = False
        task.changed.connect(self.refresh_if_shown)
        task.advanced.connect(self._follow_job)

    def start(self) -> None:
        self._task.start()

    def refresh(self) -> None:
        model, running = self.document.model, self._task.running
        self._was_running = running
        self.train_button.setVisible(model is not None)
        self.train_button.setEnabled(not running)
        if self._blocked_by_faults():
            return
        if running:
            self._show_progress()
        elif model:
            self._verdict.title.setText("How far it can be trusted")
            self.summary.setText(model.validation.summary())
            self._details.say(
                f"{model.trained_range.summary()} It belongs to fab {model.fab_hash}: changing"
                " stations or routes calls for new training; changing demand, costs or plans"
                " does not."
            )
            self._runs_card.title.setText("Checks on plans that it had not seen")
            self._runs_note.setText("Metamodel less simulation. Choose a row to see its curves.")
            self._list([(check.comparison, check.errors) for check in model.validation.checks])
        else:
            self._invite()
            return
        self._show_body()

    def _invite(self) -> None:
        if self._task.failure:
            headline, text = "Training failed", self._task.failure
        elif self.document.latest_model:
            headline = "The fab has changed"
            text = "The metamodel was trained on other stations or routes, so it gives no figures."
        else:
            headline = "No metamodel yet"
            text = (
                "Fabplan simulates this fab from light load to overload, fits a fast model to"
                " those runs, and checks it on others. A small fab takes a few seconds."
            )
        self._show_notice(headline, text, "Train the metamodel", self.start)

    def _show_progress(self) -> None:
        view = self._task.view
        self._verdict.title.setText("Training")
        self.summary.setText("The metamodel's curves should close in on the simulation's.")
        self._details.say("")
        self._runs_card.title.setText("Runs so far")
        self._runs_note.setText("First the runs that it learns from, then those it is checked on.")
        self._list([(run, None) for run in (*view.fitted, *view.checked)] if view else [])

    def _list(self, runs: list[tuple[Comparison, Errors | None]]) -> None:
        self._runs = runs
        columns = _COLUMNS[:1] if self._task.running else _COLUMNS
        self.runs.show_cells([""] * len(runs), columns, self._cell)
        if runs and self.runs.chosen_row < 0:
            self.runs.choose_row(len(runs) - 1 if self._task.running else 0)
        self._show_curves()

    def _cell(self, row: int, column: int) -> Cell:
        run, errors = self._runs[row]
        if column == 0 or errors is None:
            return Cell(run.name[:1].upper() + run.name[1:], is_number=False)
        error = (errors.cost_mean, errors.cost_sd, errors.fill_rate)[column - 1]
        return Cell(f"{100 * error:+z.1f}")

    def _show_curves(self) -> None:
        self.output_chart.name_axes("Day", f"Lots per {period_name(self.document.study)}")
        at = self.runs.chosen_row
        if not 0 <= at < len(self._runs):
            for chart in (self.wip_chart, self.output_chart):
                chart.show_series(None, None)
            return
        run = self._runs[at][0]
        days, traces = np.array(run.days), (run.predicted, run.simulated)
        self.wip_chart.show_series(*(_wip(days, trace) if trace else None for trace in traces))
        self.output_chart.show_series(
            *(Series(days, np.array(trace.output)) if trace else None for trace in traces)
        )

    def _follow_job(self) -> None:
        if self._task.running != self._was_running:
            self.refresh_if_shown()


def _wip(days: np.ndarray, trace: Trace) -> Series:
    mean, spread = np.array(trace.wip_mean), np.array(trace.wip_sd)
    return Series(days, mean, np.maximum(mean - spread, 0), mean + spread)
