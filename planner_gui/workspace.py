"""What panes share: the document, the job runner and the tasks that join the two."""

import gc

from PySide6.QtCore import QObject

from engine.files.project import Project
from engine.warm_up import warm_up
from planner_gui.document import Document
from planner_gui.jobs import JobRunner
from planner_gui.prose_numbers import spare_names_of
from planner_gui.tasks.baselines import Baselines
from planner_gui.tasks.best_plan import BestPlanSearch
from planner_gui.tasks.calibrating import Calibrating
from planner_gui.tasks.confirmation import Confirmation
from planner_gui.tasks.figures import LiveFigures
from planner_gui.tasks.forecasting import Forecasting
from planner_gui.tasks.lateness import Lateness
from planner_gui.tasks.plan_scores import PlanScores
from planner_gui.tasks.risk import RiskAnalysis
from planner_gui.tasks.scan_analysis import PlanLoading, ScanAnalysis
from planner_gui.tasks.search import Search
from planner_gui.tasks.tail_scores import TailScores
from planner_gui.tasks.training import Training
from planner_gui.tasks.what_if import WhatIf
from planner_gui.trail import Trail

WARM_UP = "warm-up"


class Workspace(QObject):
    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.document = Document(project, self)
        spare_names_of(self.document)
        self.jobs = JobRunner(self)
        self.trail = Trail(self.document)
        self.dropped = ""
        """A file that was dropped on the window, for the import dialog that is about to open."""
        self.training = Training(self.document, self.jobs)
        self.figures = LiveFigures(self.document, self.jobs)
        self.confirmation = Confirmation(self.document, self.jobs)
        self.plan_scores = PlanScores(self.document, self.jobs)
        self.search = Search(self.document, self.jobs)
        self.tail_scores = TailScores(self.document, self.jobs)
        self.scans = ScanAnalysis(self.document, self.jobs)
        self.loading = PlanLoading(self.document, self.jobs)
        self.calibrating = Calibrating(self.document, self.jobs)
        self.forecasting = Forecasting(self.document, self.jobs)
        self.best_plan = BestPlanSearch(self.document, self.jobs)
        self.risk = RiskAnalysis(self.document, self.jobs)
        self.baselines = Baselines(self.document, self.jobs)
        self.lateness = Lateness(self.document, self.jobs)
        self.what_if = WhatIf(self.document, self.jobs)

    def warm_up(self) -> None:
        """Load and compile the engine in the background."""
        # What it loads lives for ever, and walking it would make every full collection a stall.
        self.jobs.prepare(WARM_UP, warm_up, lambda _: gc.freeze())
