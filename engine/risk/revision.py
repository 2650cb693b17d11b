"""What revising a plan once is worth, against keeping to it."""

from engine.compiled.streams import child_seed
from engine.estimate import Estimate
from engine.progress import Progress
from engine.risk.direct import direct_cvar
from engine.risk.distribution import NORMAL_REACH
from engine.risk.effort import Effort
from engine.risk.fab_problem import FabProblem
from engine.risk.nested import nested_cvar
from engine.risk.placing import Placing
from engine.risk.plan_runs import Case, FirstStage
from engine.risk.policy_means import policy_means
from engine.risk.result import PlanRisk, Policy, Revision
from engine.risk.rule import rule_in_words
from engine.risk.second_stage import FROZEN, POLICIES, REVISED, SecondStage
from engine.risk.sketch import Sketch
from engine.risk.two_stage import NestedRisk
from engine.risk.wording import restart_cautions, verdict

_FLOORS, _SKETCH, _MEANS, _NESTED = range(201, 205)
_CHECKED_STATES = 64


def second_stage_of(
    case: Case, first: FirstStage, effort: Effort, seed: int, progress: Progress
) -> SecondStage:
    placing = Placing(case, first.periods, effort.floors, child_seed(seed, _FLOORS), progress)
    return SecondStage(case, first, placing)


def with_revision(
    risk: PlanRisk, case: Case, first: FirstStage, effort: Effort, direct: bool, progress: Progress
) -> PlanRisk:
    level, seed, paths = risk.level, risk.seed, len(first.totals.cost)
    stage = second_stage_of(case, first, effort, seed, progress.part(0, 0.08, "Placing the lots"))
    sketch = Sketch(stage, level, effort.runs, child_seed(seed, _SKETCH), progress)
    sketches = [sketch.of(first.states, policy, progress) for policy in POLICIES]

    def nested(policy: int, part: Progress) -> NestedRisk:
        problem = FabProblem(stage, policy, sketches[policy], progress)
        estimator = direct_cvar if direct else nested_cvar
        sizes = {"paths": paths, "points": effort.points}
        return estimator(
            problem,
            level=level,
            runs=effort.runs,
            seed=child_seed(seed, _NESTED),
            threads=case.threads,
            progress=part,
            **({"paths": min(effort.direct_states, paths)} if direct else sizes),
        )

    frozen = nested(FROZEN, progress.part(0.1, 0.45).again("plan frozen"))
    revised = nested(REVISED, progress.part(0.45, 0.8).again("plan revised"))
    last = progress.part(0.8, 1, "Mean cost and fill rate")
    means = policy_means(
        stage, sketches, risk.service.target, effort, child_seed(seed, _MEANS), last
    )
    policies = [
        Policy(
            nested_cvar=_between(each.cvar, each.low, each.high),
            cost_mean=means.costs[policy],
            fill_rate=means.fill_rates[policy],
            miss_chance=means.miss_chances[policy],
        )
        for policy, each in enumerate((frozen, revised))
    ]
    saved = _between(*frozen.excess_over(revised))
    changes = stage.rule.changes(first.states)
    revision = Revision(
        after_periods=first.periods,
        rule=rule_in_words(first.periods),
        frozen=policies[FROZEN],
        revised=policies[REVISED],
        cvar_saved=saved,
        cost_saved=means.cost_saved,
        fill_gained=means.fill_gained,
        verdict=verdict(first.periods, saved, means, changing=bool(abs(changes).max() > 1e-6)),
        direct=direct,
        states=len(revised.totals),
        second_stage_runs=revised.points * revised.runs,
    )
    doubts = (*revised.cautions, *restart_cautions(risk, revision.frozen), *_doubts(stage))
    return risk.model_copy(update={"revision": revision, "cautions": (*risk.cautions, *doubts)})


def _doubts(stage: SecondStage) -> list[str]:
    """The model's own, for the revision that strains it most."""
    case, first = stage.case, stage.first
    if case.model.cautions(case.scored, case.lots):
        return []
    plans = []
    for path in range(min(_CHECKED_STATES, len(first.totals.cost))):
        plans.append(case.lots.copy())
        plans[-1][:, first.periods :] = stage.releases(first.states.at(path), REVISED)
    worst = max(plans, key=lambda lots: case.model.overreach(case.scored, lots))
    return [f"As revised in a bad case: {each}" for each in case.model.cautions(case.scored, worst)]


def _between(value: float, low: float, high: float) -> Estimate:
    error = (high - low) / (2 * NORMAL_REACH)
    return Estimate(value=value, standard_error=error, low=low, high=high)
