"""The main window: the steps down the side, one pane at a time, and the menus."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Signal
from PySide6.QtGui import QCloseEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QMainWindow, QMenu, QStackedWidget, QWidget

from engine.errors import KeyPath
from engine.files.examples import example_names
from engine.files.project import Project
from planner_gui.file_actions import FileActions
from planner_gui.importing import import_rows, load_snapshot
from planner_gui.panes.calibration import CalibrationPane
from planner_gui.panes.cluster_dialog import ClusterDialog
from planner_gui.panes.demand import DemandPane
from planner_gui.panes.fab import FabPane
from planner_gui.panes.history import HistoryPane
from planner_gui.panes.pane import Pane
from planner_gui.panes.plan import PlanPane
from planner_gui.panes.risk import RiskPane
from planner_gui.panes.scans import ScansPane
from planner_gui.panes.trade_offs import TradeOffsPane
from planner_gui.panes.training import TrainingPane
from planner_gui.panes.what_if import WhatIfPane
from planner_gui.sidebar import Sidebar
from planner_gui.steps import MAIN_STEPS, Advice, Step
from planner_gui.workspace import Workspace

# What a 1366 x 768 screen leaves beside a title bar and a task bar.
SMALL_SCREEN = QSize(1366, 700)

_Key = QKeySequence.StandardKey
# Each table that can be imported, and where it shows afterwards.
_TABLES = (
    ("&Stations…", "stations", Step.FAB, ("station",)),
    ("&Routes…", "routes", Step.FAB, ("product",)),
    ("&Products…", "products", Step.DEMAND, ("product",)),
    ("&Demand…", "demand", Step.DEMAND, ("product",)),
    ("P&lans…", "plans", Step.PLAN, ("plan",)),
)


class Window(QMainWindow):
    closed = Signal()

    def __init__(self, project: Project) -> None:
        super().__init__()
        self.workspace = Workspace(project, self)
        self.files = FileActions(self.workspace, self)
        self.sidebar = Sidebar(self.workspace)
        self.panes: dict[Step, Pane] = {
            Step.FAB: FabPane(self.workspace),
            Step.SCANS: ScansPane(self.workspace),
            Step.CALIBRATION: CalibrationPane(self.workspace),
            Step.DEMAND: DemandPane(self.workspace),
            Step.HISTORY: HistoryPane(self.workspace),
            Step.TRAIN: TrainingPane(self.workspace),
            Step.PLAN: PlanPane(self.workspace),
            Step.TRADE_OFFS: TradeOffsPane(self.workspace),
            Step.WHAT_IF: WhatIfPane(self.workspace),
            Step.RISK: RiskPane(self.workspace),
        }
        self._stack = QStackedWidget()
        for pane in self.panes.values():
            self._stack.addWidget(pane)
            pane.step_wanted.connect(self.go)
        self.setCentralWidget(centre := QWidget())
        layout = QHBoxLayout(centre)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.sidebar)
        layout.addWidget(self._stack, 1)
        self._add_menus()

        self.sidebar.step_wanted.connect(self.go)
        self.sidebar.advice_taken.connect(self._follow)
        document = self.workspace.document
        for signal in (document.changed, document.front_changed, document.saved):
            signal.connect(self._show_title)
        document.findings_changed.connect(self._show_title)
        self._show_title()
        self.resize(SMALL_SCREEN.boundedTo(self.screen().availableSize()))
        self.go(Step.FAB)

    @property
    def step(self) -> Step:
        return list(self.panes)[self._stack.currentIndex()]

    def go(self, step: Step) -> None:
        self._commit_typing()
        self.panes[step].show_in(self._stack)
        self.sidebar.show_step(step)

    def rehearse(self) -> None:
        """Lay out and paint every pane before the window shows: the first time is the slowest."""
        here = self.panes[self.step]
        for pane in self.panes.values():
            self._stack.setCurrentWidget(pane)
            if self.workspace.document.model is None:  # with one, a pane would start its jobs
                pane.refresh()
            pane.take_shape()
            self.grab()
        self._stack.setCurrentWidget(here)

    def closeEvent(self, event: QCloseEvent) -> None:
        self._commit_typing()
        if not self.files.may_discard():
            event.ignore()
            return
        # A kernel that is compiling cannot be interrupted, so the wait is kept out of sight.
        self.hide()
        self.workspace.jobs.close()
        event.accept()
        self.closed.emit()

    def _follow(self, advice: Advice) -> None:
        if advice.step is None:
            self.files.save()
            return
        self.go(advice.step)
        if faults := self.workspace.document.faults:
            self.panes[advice.step].reveal(faults[0].path)
        if advice.starts:
            self.panes[advice.step].start()

    def _add_menus(self) -> None:
        file = self.menuBar().addMenu("&File")
        self._add(file, "&New", self.files.new, _Key.New)
        self._add(file, "&Open…", self.files.choose_and_open, _Key.Open)
        examples = file.addMenu("Open &example")
        for name in example_names():
            self._add(examples, name, partial(self.files.open, name))
        self._add_imports(file.addMenu("&Import"))
        file.addSeparator()
        self._add(file, "&Save", self.files.save, _Key.Save)
        self._add(file, "Save &As…", self.files.save_as, "Ctrl+Shift+S")
        self._add(file, "Export s&tudy as TOML…", self.files.export_study)
        self._add(file, "Export fab as a &workbook…", self.files.export_workbook)
        file.addSeparator()
        self._add(file, "&Quit", self.close, "Ctrl+Q")

        stack = self.workspace.document.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        undo.setShortcuts(_Key.Undo)
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        self.menuBar().addMenu("&Edit").addActions([undo, redo])

        go = self.menuBar().addMenu("&Go")
        keys = {step: f"Ctrl+{number}" for number, step in enumerate(MAIN_STEPS, start=1)}
        for step in Step:
            self._add(go, step.value, partial(self.go, step), keys.get(step, ""))
        self._add(self.menuBar().addMenu("&Settings"), "&Cluster…", self._set_cluster)

    def _add_imports(self, menu: QMenu) -> None:
        self._add(menu, "&Fab from a workbook…", self.files.import_workbook)
        self._add(menu, "S&MT2020…", self.files.import_smt2020)
        menu.addSeparator()
        for text, kind, step, path in _TABLES:
            self._add(menu, text, partial(self._import_rows, kind, step, path))
        self._add(menu, "Today's &WIP…", self._load_wip)
        menu.addSeparator()
        self._add(menu, "Scan l&og…", partial(self._start, Step.SCANS))
        self._add(menu, "&Cycle times…", partial(self._start, Step.CALIBRATION))
        self._add(menu, "Demand &history…", partial(self._start, Step.HISTORY))

    def _import_rows(self, kind: str, step: Step, path: KeyPath) -> None:
        if import_rows(self, self.workspace, kind):
            self.go(step)
            if kind == "routes":
                path = ("product", self.workspace.document.product_index, "route")
            self.panes[step].reveal(path)

    def _start(self, step: Step) -> None:
        self.go(step)
        self.panes[step].start()

    def _load_wip(self) -> None:
        if load_snapshot(self, self.workspace):
            self.go(Step.DEMAND)
            self.panes[Step.DEMAND].reveal(("snapshot", "lots"))

    def _set_cluster(self) -> None:
        ClusterDialog(self, self.workspace.jobs).run()
        self.sidebar.show_cluster()

    def _add(
        self, menu: QMenu, text: str, act: Callable[[], object], keys: _Key | str = ""
    ) -> None:
        def triggered() -> None:
            self._commit_typing()
            act()

        action = menu.addAction(text)
        action.setShortcut(QKeySequence(keys))
        action.triggered.connect(triggered)

    def _commit_typing(self) -> None:
        """A field hands over its text when it loses the focus, which a shortcut does not take."""
        if QApplication.focusWidget():
            self.sidebar.setFocus()

    def _show_title(self) -> None:
        document = self.workspace.document
        name = document.source.name if document.source else document.study.name
        self.setWindowTitle(f"{name.replace('[*]', '[*][*]')}[*] – Fabplan")
        self.setWindowModified(document.modified)
