"""Gets the slow first steps out of the way: imports, and compiling or loading the kernels."""

import numpy as np

from engine.des.model import Simulation
from engine.fab_model import Paths
from engine.mcs.scorer import Scorer
from engine.metamodel.flow.opening import move_opening
from engine.metamodel.flow.training import untrained
from engine.planning.search import search
from engine.progress import Progress
from engine.study import Study

_PRODUCT = {
    "name": "A",
    "route": ["A"],
    "wip_cost_per_day": 1,
    "stock_cost_per_day": 1,
    "demand": {"mean": [5]},
}
_LOSSY_STEP = {"station": "A", "scrap_share": 0.1}
_TINY = {
    "horizon": {"periods": 1, "period_days": 1, "step_hours": 24},
    "station": [{"name": "A", "process_minutes": {"dist": "exponential", "mean": 60}}],
    "product": [_PRODUCT],
}


def warm_up(progress: Progress | None = None) -> None:
    """Run every kernel once on a tiny fab. Compiling takes some seconds, once for each install."""
    progress = (progress or Progress()).part(0, 1, "Preparing the engine")
    study = Study.from_dict(_TINY)
    lots = study.mean_demand()
    Scorer(study, Simulation(), threads=1).scores([lots], 2, progress=progress.part(0, 0.5))
    # With scrap, the flow metamodel needs all its kernels.
    study = Study.from_dict(_TINY | {"product": [_PRODUCT | {"route": [_LOSSY_STEP]}]})
    move_opening(Paths.zeros(study, 1), np.zeros((1, 1)))
    model = untrained(study)
    Scorer(study, model, threads=1).outlook(lots, 2)
    rest = progress.part(0.5, 1)
    search(study, model, population=4, generations=1, replications=2, threads=1, progress=rest)
