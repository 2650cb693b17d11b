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
    from engine.des.cluster import cluster
    from engine.des.cluster_error import ClusterError
    from engine.des.model import Simulation
    from engine.des.report import FabReport
    from engine.des.steady import simulate
    from engine.errors import Cancelled, Fault, InputError, NoFigure
    from engine.estimate import Estimate
    from engine.evaluation import evaluate
    from engine.files.examples import example_names
    from engine.files.open import open_project
    from engine.files.project import Project
    from engine.files.project_file import save_project
    from engine.files.smt2020 import Imported, import_smt2020
    from engine.files.snapshot_file import read_snapshot
    from engine.files.study_file import read_study, write_study
    from engine.mcs.score import Score
    from engine.metamodel.metamodel import Metamodel
    from engine.metamodel.training import train
    from engine.metamodel.update import update
    from engine.planning.front import Front, FrontPoint
    from engine.planning.rolling import Rolled, roll_forward
    from engine.planning.search import search
    from engine.progress import Progress
    from engine.study import Plan, Study
    from engine.study.capacity import Capacity, capacity
    from engine.study.frozen import freeze
    from engine.supply.purchases import PurchaseSchedule, purchase_schedule

__all__ = [
    "Cancelled",
    "Capacity",
    "ClusterError",
    "Estimate",
    "FabReport",
    "Fault",
    "Front",
    "FrontPoint",
    "Imported",
    "InputError",
    "Metamodel",
    "NoFigure",
    "Plan",
    "Progress",
    "Project",
    "PurchaseSchedule",
    "Rolled",
    "Score",
    "Simulation",
    "Study",
    "capacity",
    "cluster",
    "evaluate",
    "example_names",
    "freeze",
    "import_smt2020",
    "open_project",
    "purchase_schedule",
    "read_snapshot",
    "read_study",
    "roll_forward",
    "save_project",
    "search",
    "simulate",
    "train",
    "update",
    "write_study",
]

_HOMES = {
    "des.cluster": ("cluster",),
    "des.cluster_error": ("ClusterError",),
    "des.model": ("Simulation",),
    "des.report": ("FabReport",),
    "des.steady": ("simulate",),
    "errors": ("Cancelled", "Fault", "InputError", "NoFigure"),
    "estimate": ("Estimate",),
    "evaluation": ("evaluate",),
    "files.examples": ("example_names",),
    "files.open": ("open_project",),
    "files.project": ("Project",),
    "files.project_file": ("save_project",),
    "files.smt2020": ("Imported", "import_smt2020"),
    "files.snapshot_file": ("read_snapshot",),
    "files.study_file": ("read_study", "write_study"),
    "mcs.score": ("Score",),
    "metamodel.metamodel": ("Metamodel",),
    "metamodel.training": ("train",),
    "metamodel.update": ("update",),
    "planning.front": ("Front", "FrontPoint"),
    "planning.rolling": ("Rolled", "roll_forward"),
    "planning.search": ("search",),
    "progress": ("Progress",),
    "study": ("Plan", "Study"),
    "study.capacity": ("Capacity", "capacity"),
    "study.frozen": ("freeze",),
    "supply.purchases": ("PurchaseSchedule", "purchase_schedule"),
}


def __getattr__(name: str) -> object:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__all__)
