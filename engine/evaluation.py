"""Scores a study's plans by name."""

from collections.abc import Iterable

from engine.compiled.streams import DEFAULT_SEED
from engine.errors import InputError, NoFigure
from engine.fab_model import FabModel
from engine.mcs.score import Score
from engine.mcs.scorer import DEFAULT_PRECISION, Scorer
from engine.progress import Progress
from engine.study import Plan, Study
from engine.study.run_size import check_plan_run

Plans = str | Plan | Iterable[str | Plan] | None


class Scores(dict[str, Score]):
    """By plan name. Asking for a plan that the model refused raises `NoFigure`, with the reason."""

    def __init__(self, scores: Iterable[tuple[str, Score]], refused: dict[str, str]) -> None:
        super().__init__(scores)
        self.refused = refused

    def __missing__(self, name: str) -> Score:
        raise NoFigure(self.refused[name]) if name in self.refused else KeyError(name)


def evaluate(
    study: Study,
    model: FabModel,
    plans: Plans = None,
    *,
    replications: int | None = None,
    precision: float = DEFAULT_PRECISION,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Scores:
    """Score plans on common random numbers, and give each score under its plan's name.

    `plans` are `Plan`s, or names of the study's own; by default, all of the study's. Without
    `replications`, a pilot run chooses enough for standard errors of `precision` times the values.
    A plan for which the model has no figure is left out, and listed in the result's `refused`.
    """
    chosen = chosen_plans(study, plans)
    for plan in chosen:
        check_plan_run(study, plan)
    scorer = Scorer(study, model, seed=seed, threads=threads)
    refused = {plan.name: reason for plan in chosen if (reason := scorer.refusal(plan))}
    scored = [plan for plan in chosen if plan.name not in refused]
    scores = scorer.scores(scored, replications, precision=precision, progress=progress)
    return Scores(zip((plan.name for plan in scored), scores, strict=True), refused)


def chosen_plans(study: Study, plans: Plans) -> list[Plan]:
    if plans is None and not study.plans:
        raise InputError("the study has no plans to score; add a [[plan]] table")
    listed = study.plans if plans is None else [plans] if isinstance(plans, str | Plan) else plans
    by_name: dict[str, Plan] = {}
    for given in listed:
        plan = study.plan(given) if isinstance(given, str) else given
        if not isinstance(plan, Plan):
            raise InputError(f"a plan must be a Plan or a name, not {type(plan).__name__}")
        if by_name.setdefault(plan.name, plan) != plan:
            raise InputError(f'two different plans are named "{plan.name}"')
    return list(by_name.values())
