"""Answers "Why is this late?"."""

from numbers import Integral, Real

import numpy as np

from engine.compiled.streams import DEFAULT_SEED
from engine.compiled.threads import checked_replications
from engine.errors import InputError
from engine.fab_model import FabModel
from engine.planning.lateness.case import Case
from engine.planning.lateness.causes import causes
from engine.planning.lateness.curing import Search, Tried, lots_changed
from engine.planning.lateness.obstacle import obstacle
from engine.planning.lateness.result import Change, Cure, Diagnosis, Obstacle
from engine.planning.lateness.trials import Run, Trials, as_fed
from engine.planning.lateness.words import count, figure, share, when
from engine.plurals import with_and
from engine.progress import Progress
from engine.study import Plan, Study
from engine.study.look_ahead import look_ahead_periods
from engine.study.positions import position_of
from engine.study.study import Releases

DEFAULT_TARGET = 0.95
NEGLIGIBLE_LOTS = 0.05
_UNFED = (
    "The supply cannot feed this plan. Here its lots wait for their components, so these figures"
    " differ from its score."
)


def why_late(
    study: Study,
    model: FabModel,
    plan: str | Releases,
    *,
    product: str | None = None,
    period: int | None = None,
    fill_target: float | None = None,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Diagnosis:
    """Explain a product's late lots in a period, counted from 1, and find the smallest cure.

    What is not named is chosen as the worst. `fill_target` is by default the product's least fill
    rate, or else 95%.
    """
    progress = progress or Progress()
    check_question(study, product, period, fill_target)
    replications = None if replications is None else checked_replications(replications)
    releases = study.plan(plan) if isinstance(plan, str) else plan
    lots = study.release_array(releases)
    locked = tuple(n - 1 for n in releases.locked) if isinstance(releases, Plan) else ()
    own = [each.least_fill_rate or DEFAULT_TARGET for each in study.products]
    targets = np.array(own if fill_target is None else [fill_target] * len(own), float)

    progress.part(0, 0.1, "Finding the late lots").report(0)
    trials, fed = Trials(study, model, replications, seed, threads, progress), as_fed(study, lots)
    run = trials.run(fed)
    missed = run.missed(targets[:, None])
    row, column = _worst(study, run, missed, product, period)
    case = Case(trials, lots, run, row, column, float(targets[row]), locked)

    best, blocker, cure = run, None, None
    cautions = trials.cautions(fed) + (() if np.array_equal(fed, lots) else (_UNFED,))
    if missed[row, column]:
        search = Search(case, progress.part(0.1, 0.95, "Looking for the smallest cure"))
        found = search.best()
        blocker = None if case.is_met(found.run) else obstacle(case, search.room, found)
        best, cure = found.run, _cure(case, found, blocker)
        after = trials.cautions(as_fed(study, found.lots))
        cautions = cautions or tuple(f"After the change: {each}" for each in after)
    is_late = cure is not None or run.late[row, column] >= NEGLIGIBLE_LOTS
    reasons = causes(case, best, blocker) if is_late else ()
    progress.report(1)
    return Diagnosis(
        product=case.name,
        period=column + 1,
        target=case.target,
        headline=_headline(case, is_late),
        causes=reasons,
        cure=cure,
        late_lots=run.late.tolist(),
        demand=run.demand.tolist(),
        missed=missed.tolist(),
        model=model.name,
        seed=trials.seed,
        replications=trials.replications,
        cautions=cautions,
    )


def check_question(
    study: Study, product: str | None, period: int | None, fill_target: float | None
) -> None:
    if product is not None:
        position_of("product", product, (each.name for each in study.products))
    last = study.horizon.periods + look_ahead_periods(study)
    if period is not None and not (isinstance(period, Integral) and 1 <= period <= last):
        raise InputError(f"the period must be a whole number from 1 to {last}, not {period}")
    if fill_target is not None and not (isinstance(fill_target, Real) and 0 < fill_target <= 1):
        raise InputError(f"the fill rate's target must be above 0 and at most 1, not {fill_target}")


def _worst(
    study: Study, run: Run, missed: np.ndarray, product: str | None, period: int | None
) -> tuple[int, int]:
    """The most late lots, among those that miss their target inside the horizon if any do."""
    named = np.array([product in (None, each.name) for each in study.products])[:, None]
    numbers = np.arange(1, run.late.shape[1] + 1)
    asked = named & (numbers == period if period else numbers > 0)
    choices = (asked & missed & (numbers <= study.horizon.periods), asked & missed, asked)
    among = next(each for each in choices if each.any())
    row, column = divmod(int(np.where(among, run.late, -1).argmax()), len(numbers))
    return row, column


def _headline(case: Case, is_late: bool) -> str:
    whose = f'"{case.name}" in {when(case.study, case.period)}'
    if case.run.late.max() < NEGLIGIBLE_LOTS and not is_late:
        return "Nothing is late under this plan."
    if not is_late:
        return f"{whose}: nothing is late."
    at = case.product, case.period
    late = f"{figure(case.run.late[at])} of {count(case.run.demand[at])} late on average"
    met = f", which meets the target of {share(case.target)} on time"
    return f"{whose}: {late}{met if case.is_met(case.run) else ''}."


def _cure(case: Case, found: Tried, blocker: Obstacle | None) -> Cure:
    study, change = case.study, found.lots - case.lots
    names = [each.name for each in study.products]
    steps = [
        step
        for row in sorted(range(len(names)), key=lambda row: row != case.product)
        for step in _steps(study, change[row], f' of "{names[row]}"' if len(names) > 1 else "")
    ]
    goal = f"{share(case.target)} on time"
    if blocker is None:
        summary = f"To reach {goal}, {with_and(steps, None)}."
    else:
        partly = f" The best is to {with_and(steps, None)}." if steps else ""
        summary = f"No change of plan was found that reaches {goal}. {blocker.remedy}{partly}"
    return Cure(
        summary=summary,
        lots_changed=lots_changed(case.lots, found.lots),
        changes=tuple(
            Change(product=names[p], period=t + 1, before=case.lots[p, t], after=found.lots[p, t])
            for p, t in np.argwhere(change).tolist()
        ),
        releases=study.releases_by_name(found.lots),
        before=case.run.standing(study, case.product, case.period),
        after=found.run.standing(study, case.product, case.period),
        obstacle=blocker,
    )


def _steps(study: Study, change: np.ndarray, whose: str) -> list[str]:
    up, down = round(change[change > 0].sum()), round(-change[change < 0].sum())
    into = when(study, *np.flatnonzero(change > 0).tolist()) if up else ""
    out_of = when(study, *np.flatnonzero(change < 0).tolist()) if down else ""
    if up and down:
        rest = f", adding {up - down:,} more" if up > down else f", dropping {down - up:,} more"
        return [f"move {count(min(up, down))}{whose} from {out_of} to {into}{rest * (up != down)}"]
    if up:
        return [f"add {count(up)}{whose} in {into}"]
    return [f"drop {count(down)}{whose} from {out_of}"] if down else []
