"""Fabplan's engine: release planning for factories that congest. It never imports Qt.

The names in `__all__` are the whole public interface. Every submodule is private, and may change
without notice.

    study = engine.open_project("reference-1").study
    model = engine.train(study)
    engine.evaluate(study, model)["flat 120"].cost_mean.value
    engine.search(study, model).cheapest(fill_rate=0.95)

Each name is loaded on first use, so that importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from engine.demand.adopting import adopt_history
    from engine.demand.forecast import forecast
    from engine.demand.outlook import Forecast
    from engine.des.cluster import cluster
    from engine.des.cluster_error import ClusterError
    from engine.des.model import Simulation
    from engine.des.report import FabReport
    from engine.des.steady import simulate
    from engine.errors import Cancelled, Fault, InputError, NoFigure
    from engine.estimate import Estimate
    from engine.evaluation import evaluate
    from engine.files.examples import example_names
    from engine.files.history import read_history
    from engine.files.open import open_project
    from engine.files.project import Project
    from engine.files.project_file import save_project
    from engine.files.smt2020 import Imported, import_smt2020
    from engine.files.snapshot_file import read_snapshot
    from engine.files.study_file import read_study, write_study
    from engine.files.workbook import read_workbook, write_workbook
    from engine.mcs.score import Score
    from engine.metamodel.metamodel import Metamodel
    from engine.metamodel.training import train
    from engine.metamodel.update import update
    from engine.planning.best_plan import best_plan
    from engine.planning.best_plan_result import BestPlan
    from engine.planning.front import Front, FrontPoint
    from engine.planning.rolling import Rolled, roll_forward
    from engine.planning.search import search
    from engine.progress import Progress
    from engine.risk.plan_risk import plan_risk
    from engine.risk.result import PlanRisk
    from engine.shopfloor.calibration.calibrate import calibrate
    from engine.shopfloor.calibration.cycle_times import read_cycle_times
    from engine.shopfloor.calibration.parameters import Parameter
    from engine.shopfloor.calibration.result import Calibration, calibrated
    from engine.shopfloor.scans.apply import apply_times
    from engine.shopfloor.scans.estimation import operation_times
    from engine.shopfloor.scans.first_fab import first_fab
    from engine.shopfloor.scans.loading import loading
    from engine.shopfloor.scans.reading import read_log
    from engine.shopfloor.scans.times import OperationTimes
    from engine.study import Plan, Study
    from engine.study.capacity import Capacity, capacity
    from engine.study.frozen import freeze
    from engine.supply.purchases import PurchaseSchedule, purchase_schedule
    from engine.tables.form import Choices, Question

__all__ = [
    "BestPlan",
    "Calibration",
    "Cancelled",
    "Capacity",
    "Choices",
    "ClusterError",
    "Estimate",
    "FabReport",
    "Fault",
    "Forecast",
    "Front",
    "FrontPoint",
    "Imported",
    "InputError",
    "Metamodel",
    "NoFigure",
    "OperationTimes",
    "Parameter",
    "Plan",
    "PlanRisk",
    "Progress",
    "Project",
    "PurchaseSchedule",
    "Question",
    "Rolled",
    "Score",
    "Simulation",
    "Study",
    "adopt_history",
    "apply_times",
    "best_plan",
    "calibrate",
    "calibrated",
    "capacity",
    "cluster",
    "evaluate",
    "example_names",
    "first_fab",
    "forecast",
    "freeze",
    "import_smt2020",
    "loading",
    "open_project",
    "operation_times",
    "plan_risk",
    "purchase_schedule",
    "read_cycle_times",
    "read_history",
    "read_log",
    "read_snapshot",
    "read_study",
    "read_workbook",
    "roll_forward",
    "save_project",
    "search",
    "simulate",
    "train",
    "update",
    "write_study",
    "write_workbook",
]

_HOMES = {
    "demand.adopting": ("adopt_history",),
    "demand.forecast": ("forecast",),
    "demand.outlook": ("Forecast",),
    "des.cluster": ("cluster",),
    "des.cluster_error": ("ClusterError",),
    "des.model": ("Simulation",),
    "des.report": ("FabReport",),
    "des.steady": ("simulate",),
    "errors": ("Cancelled", "Fault", "InputError", "NoFigure"),
    "estimate": ("Estimate",),
    "evaluation": ("evaluate",),
    "files.examples": ("example_names",),
    "files.history": ("read_history",),
    "files.open": ("open_project",),
    "files.project": ("Project",),
    "files.project_file": ("save_project",),
    "files.smt2020": ("Imported", "import_smt2020"),
    "files.snapshot_file": ("read_snapshot",),
    "files.study_file": ("read_study", "write_study"),
    "files.workbook": ("read_workbook", "write_workbook"),
    "mcs.score": ("Score",),
    "metamodel.metamodel": ("Metamodel",),
    "metamodel.training": ("train",),
    "metamodel.update": ("update",),
    "planning.best_plan": ("best_plan",),
    "planning.best_plan_result": ("BestPlan",),
    "planning.front": ("Front", "FrontPoint"),
    "planning.rolling": ("Rolled", "roll_forward"),
    "planning.search": ("search",),
    "progress": ("Progress",),
    "risk.plan_risk": ("plan_risk",),
    "risk.result": ("PlanRisk",),
    "shopfloor.calibration.calibrate": ("calibrate",),
    "shopfloor.calibration.cycle_times": ("read_cycle_times",),
    "shopfloor.calibration.parameters": ("Parameter",),
    "shopfloor.calibration.result": ("Calibration", "calibrated"),
    "shopfloor.scans.apply": ("apply_times",),
    "shopfloor.scans.estimation": ("operation_times",),
    "shopfloor.scans.first_fab": ("first_fab",),
    "shopfloor.scans.loading": ("loading",),
    "shopfloor.scans.reading": ("read_log",),
    "shopfloor.scans.times": ("OperationTimes",),
    "study": ("Plan", "Study"),
    "study.capacity": ("Capacity", "capacity"),
    "study.frozen": ("freeze",),
    "supply.purchases": ("PurchaseSchedule", "purchase_schedule"),
    "tables.form": ("Choices", "Question"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
