"""A plan's bad cases, and what revising it is worth."""

from engine.compiled.streams import DEFAULT_SEED
from engine.fab_model import FabModel
from engine.mcs.scorer import Scorer
from engine.progress import Progress
from engine.risk import distribution
from engine.risk.effort import effort_for
from engine.risk.plan_runs import belief_at, case_of, run_to_revision, run_whole
from engine.risk.result import DEFAULT_FILL_TARGET, DEFAULT_LEVEL, PlanRisk, prices_of
from engine.risk.revision import with_revision
from engine.risk.settings import check_settings
from engine.risk.wording import notes_on, tail_cautions
from engine.study import Plan, Study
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
    """The distribution of a plan's total cost and fill rate. `plan` may be a plan's name.

    With `replan_after`, also the nested CVaR (Xie and Yi) of the plan frozen and revised after so
    many periods, by kriging or by `direct` nested sampling. The result without that part is
    published first. Each period's cost counts `discount` times as much as the one before.
    """
    progress = progress or Progress()
    check_settings(
        study, model.name, level, fill_target, replan_after, discount, direct, replications
    )
    plan = study.plan(plan) if isinstance(plan, str) else plan
    scorer = Scorer(study, model, seed=seed, threads=threads)
    cautions = scorer.scores([plan], 1, progress=progress.part(0, 0.01))[0].cautions
    case = case_of(study, model, plan, discount, threads)
    effort = effort_for(case, level, replan_after or 1)
    count = replications or effort.replications
    if replan_after is None:
        whole, first = run_whole(case, count, seed, progress.part(0.01, 1)), None
    else:
        belief = belief_at(case, replan_after, seed, progress.part(0.01, 0.03, "Learning demand"))
        part = progress.part(0.03, 0.2, "Running the plan")
        whole, first = run_to_revision(case, replan_after, belief, count, seed, part)
    targets = [
        fill_target if each.least_fill_rate is None else each.least_fill_rate
        for each in study.products
    ]
    risk = PlanRisk(
        score_hash=study.score_hash(),
        prices=prices_of(study),
        plan=plan.name if isinstance(plan, Plan) else None,
        releases=study.release_array(plan).tolist(),
        model=model.name,
        seed=seed,
        replications=count,
        level=level,
        discount=discount,
        cost_mean=distribution.mean_of(whole.cost, 0),
        value_at_risk=distribution.value_at_risk_of(whole.cost, level),
        cvar=distribution.cvar_of(whole.cost, level),
        costs=distribution.histogram_of(whole.cost),
        service=distribution.service_of(whole.fill_rate, fill_target),
        product_service=tuple(map(distribution.service_of, whole.product_fill_rates, targets)),
        fill_rates=distribution.histogram_of(whole.fill_rate, 1),
        notes=notes_on(study, discount),
        cautions=cautions + tail_cautions(count, level),
    )
    progress.publish(risk)
    if first is None:
        return risk
    return with_revision(risk, case, first, effort, direct, progress.part(0.2, 1))
