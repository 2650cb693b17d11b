"""A plan's bad cases, and what revising it is worth."""

import numpy as np

from engine.compiled.streams import DEFAULT_SEED
from engine.fab_model import FabModel
from engine.mcs.ledger import FILL_RATE, PRODUCT_FILL
from engine.mcs.scorer import Scorer
from engine.mcs.total_cost import total_costs
from engine.progress import Progress
from engine.risk import distribution
from engine.risk.result import DEFAULT_FILL_TARGET, DEFAULT_LEVEL, PlanRisk, prices_of
from engine.study import Plan, Study
from engine.study.look_ahead import LookAhead
from engine.study.study import Releases


def plan_risk(
    study: Study,
    model: FabModel,
    plan: str | Releases,
    *,
    level: float = DEFAULT_LEVEL,
    fill_target: float = DEFAULT_FILL_TARGET,
    replan_after: int | None = None,
    discount: float = 1.0,
    direct: bool = False,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> PlanRisk:
    """The result without its `revision` is published first."""
    progress = progress or Progress()
    plan = study.plan(plan) if isinstance(plan, str) else plan
    lots, count = study.release_array(plan), replications or 2048
    scorer = Scorer(study, model, seed=seed, threads=threads)
    slices = scorer.outcomes([LookAhead(study).releases(lots)], range(count), progress)
    outcomes = np.hstack([each for _, each in slices])
    costs = total_costs(study, lots, outcomes)
    risk = PlanRisk(
        score_hash=study.score_hash(),
        prices=prices_of(study),
        plan=plan.name if isinstance(plan, Plan) else None,
        releases=lots.tolist(),
        model=model.name,
        seed=seed,
        replications=count,
        level=level,
        discount=discount,
        cost_mean=distribution.mean_of(costs, 0),
        value_at_risk=distribution.value_at_risk_of(costs, level),
        cvar=distribution.cvar_of(costs, level),
        costs=distribution.histogram_of(costs),
        service=distribution.service_of(outcomes[FILL_RATE], fill_target),
        product_service=tuple(
            distribution.service_of(row, fill_target) for row in outcomes[PRODUCT_FILL:]
        ),
        fill_rates=distribution.histogram_of(outcomes[FILL_RATE], 1),
    )
    progress.publish(risk)
    return risk
