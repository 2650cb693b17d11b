"""The plans that the trade-off chart shows, all by one measure of cost."""

import numpy as np

from engine.mcs.score import Score
from engine.planning.baselines.result import Baselines
from engine.planning.front import FrontPoint
from engine.study import Study
from planner_gui.panes.product_sheet import missed
from planner_gui.plots.front import Mark
from planner_gui.wording import percent
from planner_gui.workspace import Workspace

BEST_NAME = "Least total cost"


def point_mark(study: Study, point: FrontPoint) -> Mark:
    name = f"Best at {percent(point.score.fill_rate.value)}"
    return _mark(study, name, np.array(point.releases, float), point.score)


def rival_marks(study: Study, made: Baselines | None) -> dict[str, list[Mark]]:
    """The curves of the plans to beat, by name."""
    return {
        curve.name: [
            _mark(study, f"{curve.name} at {percent(p.score.fill_rate.value)}", p.lots, p.score)
            for p in curve.points
        ]
        for curve in (made.curves if made else ())
    }


def found_best(workspace: Workspace) -> Mark | None:
    """The best plan with its own score, which has no CVaR."""
    if (best := workspace.best_plan.result) is None:
        return None
    return _mark(workspace.document.study, BEST_NAME, np.array(best.releases, float), best.score)


def other_marks(workspace: Workspace, level: float | None) -> tuple[list[Mark], Mark | None]:
    """The planner's plans and the best plan, by the CVaR at `level` or else by expected cost.

    Those that are still being scored are left out.
    """
    study, best = workspace.document.study, found_best(workspace)
    plans = [study.release_array(plan) for plan in study.plans]
    if level is None:
        workspace.plan_scores.update()
        scores = list(workspace.plan_scores.scores)
    elif best is None or workspace.best_plan.running:
        scores, best = workspace.tail_scores.scores(plans, level), None
    else:
        *scores, last = workspace.tail_scores.scores([*plans, best.lots], level)
        best = _mark(study, best.name, best.lots, last) if last else None
    own = [
        _mark(study, study.plans[at].name, plans[at], score, at)
        for at, score in enumerate(scores)
        if score
    ]
    return own, best


def _mark(study: Study, name: str, lots: np.ndarray, score: Score, at: int | None = None) -> Mark:
    return Mark(name, lots, score, at, bool(missed(study, score)))
