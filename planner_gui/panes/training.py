"""Training: the metamodel against the simulation, live, and how close it came."""

import numpy as np
from PySide6.QtWidgets import QComboBox, QStackedWidget, QTabBar, QTableView

from engine.metamodel.moments.model import MomentMetamodel
from engine.metamodel.report import Comparison, Errors, Trace
from planner_gui import theme
from planner_gui.panes.moment_views import moment_pages
from planner_gui.panes.pane import Pane
from planner_gui.plots.chart import Key
from planner_gui.plots.over_time import BAND_OPACITY, Series, TimeChart
from planner_gui.widgets.advanced import Advanced
from planner_gui.widgets.basics import Card, Text, button, column, holder, row, tip
from planner_gui.widgets.cell import Cell
from planner_gui.widgets.job_bar import JobBar
from planner_gui.widgets.sheet import Sheet
from planner_gui.wording import UPDATE, localised, period_name, signed
from planner_gui.workspace import Workspace

_COLUMNS = ("Release pattern", "Cost\n(%)", "Variation\n(%)", "Fill rate\n(points)")
_KINDS = {"flow": "Flow", "moments": "Moments (Li 2015)"}
_CHOICE = (
    "Flow follows lots through the stations, and suits any fab. Moments is the published method,"
    " for one product. Plans are scored by the one that is chosen here, once it is trained."
)
_UPDATING = (
    "After a small edit, a few simulated runs tell whether it still holds. If not, it is refitted"
    " from where it stands, or trained afresh if the edit was too large."
)


class TrainingPane(Pane):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._task = task = workspace.training
        self._runs: list[tuple[Comparison, Errors | None]] = []
        self.train_button = button("Train again", task.start)
        self.kinds = QComboBox()
        self.kinds.addItems(list(_KINDS.values()))
        self.kinds.setAccessibleName("Metamodel")
        self.kinds.setToolTip(tip(_CHOICE))
        self.kinds.activated.connect(self._choose)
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
        bands = [theme.tint(colour, BAND_OPACITY) for colour in (theme.SIMULATION, theme.METAMODEL)]
        wip = Card(
            "WIP",
            Key("Simulation", theme.SIMULATION),
            Key("Metamodel", theme.METAMODEL),
            Key("± 1 standard deviation", bands[0], "block", also=bands[1]),
        )
        charts = column(
            (wip.add(self.wip_chart, 1), 1), (Card("Output").add(self.output_chart, 1), 1)
        )
        self.analysis = moment_pages()
        self.tabs, self._views = QTabBar(drawBase=False, expanding=False), QStackedWidget()
        self.tabs.setAccessibleName("Pages of the metamodel")
        checks = holder(row(self._runs_card, (charts, 1)))
        for title, page in {"Checks": checks, **self.analysis}.items():
            self.tabs.addTab(title)
            self._views.addWidget(page)
        self.tabs.currentChanged.connect(self._show_analysis)
        self._lay_out(
            "Train",
            "The metamodel learns the fab from its simulation, and then answers in a blink.",
            [Text("Metamodel", "muted"), self.kinds, self.advanced, self.train_button],
            column(self._verdict, self.tabs, (self._views, 1)),
        )
        self._was_running = False
        task.changed.connect(self.refresh_if_shown)
        task.advanced.connect(self._follow_job)

    def start(self) -> None:
        self._task.update_or_start()

    def refresh(self) -> None:
        model, running = self.document.model_named(self._task.kind), self._task.running
        self._was_running = running
        self.train_button.setVisible(model is not None)
        self.train_button.setEnabled(not running)
        self.kinds.setCurrentIndex(list(_KINDS).index(self._task.kind))
        self.kinds.setEnabled(not running)
        if self._blocked_by_faults():
            return
        self._show_analysis()
        if running:
            self._show_progress()
        elif model:
            self._verdict.title.setText("How far it can be trusted")
            self.summary.setText(localised(model.validation.summary()))
            step = ", or the time step," if isinstance(model, MomentMetamodel) else ""
            self._details.say(
                f"{localised(model.trained_range.summary())} It belongs to this version of the fab"
                f" ({model.fab_hash}): changing stations or routes{step} outdates it; changing"
                " demand, costs or plans does not."
            )
            self._runs_card.title.setText("Checks on plans that it had not seen")
            self._runs_note.setText("Metamodel less simulation. Choose a row to see its curves.")
            self._list([(check.comparison, check.errors) for check in model.validation.checks])
        else:
            self._invite()
            return
        self._show_body()

    def _choose(self, index: int) -> None:
        self._task.choose(list(_KINDS)[index])

    def _show_analysis(self) -> None:
        model, page = self.document.model, 0
        analysed = isinstance(model, MomentMetamodel) and not self._task.running
        self.tabs.setVisible(analysed)
        if analysed and isinstance(model, MomentMetamodel) and (page := self.tabs.currentIndex()):
            self.analysis[self.tabs.tabText(page)].show_model(model)
        self._views.setCurrentIndex(page)

    def _invite(self) -> None:
        if obstacle := self._task.obstacle:
            text = f"{obstacle[0].upper()}{obstacle[1:]}."
            action = "Use the flow metamodel"
            self._show_notice(
                "For one product only", text, action, lambda: self._task.choose("flow")
            )
            return
        stale = self.document.model_named(self._task.kind, current=False)
        if self._task.failure:
            headline, text = "Training failed", self._task.failure
        elif stale and stale.outdated_by(self.document.study) == "time step":
            headline = "The time step has changed"
            text = "The moment metamodel holds only for the time step that it was trained on."
        elif stale:
            headline = "The fab has changed"
            text = "The metamodel was trained on other stations or routes, so it gives no figures."
        elif self._task.kind == "moments":
            headline = "No moment metamodel yet"
            text = (
                "This is the method of Li (2015). It fits difference equations to the moments of"
                " WIP and output, and samples time series that have them. It needs far more"
                " simulation than the flow metamodel: a small fab takes a minute or so."
            )
        else:
            headline = "No flow metamodel yet" if self.document.model else "No metamodel yet"
            text = (
                "Fabplan simulates this fab from light load to overload, fits a fast model to"
                " those runs, and checks it on others. A small fab takes a few seconds."
            )
        if in_use := self.document.model:
            text += f" Until it is trained, plans are scored by the {in_use.name} metamodel."
        if self._task.updatable:
            self._show_notice(headline, f"{text} {_UPDATING}", UPDATE, self.start)
            self.notice.offer_too("Train afresh", self._task.start)
        else:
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
            return Cell(localised(run.name[:1].upper() + run.name[1:]), is_number=False)
        error = (errors.cost_mean, errors.cost_sd, errors.fill_rate)[column - 1]
        return Cell(signed(100 * error, 1))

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
