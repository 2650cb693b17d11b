"""Ranks the causes, each with its evidence in the planner's numbers."""

from collections.abc import Callable
from functools import partial

import numpy as np

from engine.planning.lateness.case import Case
from engine.planning.lateness.obstacle import scarcest
from engine.planning.lateness.result import Cause, Obstacle
from engine.planning.lateness.shares import Shares, shares
from engine.planning.lateness.stations import closed, overloaded
from engine.planning.lateness.trials import Run
from engine.planning.lateness.words import count, days, figure, when
from engine.study.capacity import load_per_lot
from engine.supply.shortage import shortages

_RUNNER_UP_SHARE = 0.15
_MOST_CAUSES = 3


def causes(case: Case, best: Run, obstacle: Obstacle | None) -> tuple[Cause, ...]:
    """`best` is the run of the cure, which shows whether more starts were possible at all."""
    blocker = obstacle.kind if obstacle else None
    found = shares(case, best if blocker in ("station", "component", "out_of_reach") else None)
    missing = found.missing
    late_per_lot = found.shortfall / max(sum(missing), 1e-12)

    def blocked_by(kind: str) -> float:
        return missing.blocked if blocker == kind else 0.0

    # Of a reason and the obstacle of its kind, the larger tells the story.
    station = _overload if missing.overload >= blocked_by("station") else partial(_full, obstacle)
    unfed = missing.component >= blocked_by("component")
    reasons: list[tuple[float, Callable[[Case, float, float], Cause]]] = [
        (missing.component + blocked_by("component"), _unfed if unfed else partial(_cap, obstacle)),
        (missing.downtime, _downtime),
        (missing.overload + blocked_by("station"), station),
        (missing.too_few, _too_few),
        (missing.too_late, _too_late),
        (missing.out_of_reach + blocked_by("out_of_reach"), _out_of_reach),
    ]
    ranked = [(lots * late_per_lot, partial(tell, case, lots)) for lots, tell in reasons]
    ranked += [
        (found.demand, partial(_demand, case, found)),
        (found.fab, partial(_fab, case, found)),
    ]
    ranked.sort(key=lambda each: -each[0])
    least = min(_RUNNER_UP_SHARE * case.run.late[case.product, case.period], ranked[0][0])
    return tuple(tell(late) for late, tell in ranked[:_MOST_CAUSES] if late >= least and late > 0)


def _too_few(case: Case, missing: float, late: float) -> Cause:
    upto = slice(case.period + 1)
    started = case.as_written.starts[case.product, upto]
    asked = case.trials.scored.mean_demand()[case.product, upto]
    stock = case.study.products[case.product].initial_stock
    backlog = f" and an opening backlog of {figure(-stock)}" if stock < 0 else ""
    scrap = f", of which {1 - case.good_share:.0%} are scrapped," if case.good_share < 0.995 else ""
    evidence = (
        f"Up to {when(case.study, case.period)} the plan starts {count(started.sum())}{scrap}"
        f" against demand for {figure(asked.sum())}{backlog}. Even with its later starts"
        f" it stays {count(missing)} short."
    )
    return Cause(kind="too_few_starts", lots=late, title="Too few starts", evidence=evidence)


def _too_late(case: Case, missing: float, late: float) -> Cause:
    study = case.study
    evidence = (
        f"A lot takes about {days(study, case.lead)}, so those for {when(study, case.period)} must"
        f" start in the first {days(study, max(case.due - case.lead, 0))}. The plan starts"
        f" {figure(missing)} of them after that."
    )
    return Cause(kind="starts_too_late", lots=late, title="Starts come too late", evidence=evidence)


def _out_of_reach(case: Case, missing: float, late: float) -> Cause:
    evidence = (
        f"A lot takes about {days(case.study, case.lead)}, and these are due after"
        f" {days(case.study, case.due)}. Stock and the lots already in the fab fall"
        f" {count(missing)} short."
    )
    title = "No start could arrive in time"
    return Cause(kind="out_of_reach", lots=late, title=title, evidence=evidence)


def _overload(case: Case, missing: float, late: float) -> Cause:
    study, strain = case.study, overloaded(case)
    name, other, whose = study.stations[strain.station].name, None, ""
    title = f'"{name}" is overloaded'
    if strain.flooded_by is not None:
        other = study.products[strain.flooded_by].name
        lots = case.as_written.starts[strain.flooded_by, strain.period]
        load = lots * load_per_lot(study)[strain.station, strain.flooded_by]
        title, whose = f'{title} by "{other}"', f', and "{other}" alone {load:.0%}'
    evidence = (
        f"The starts of {when(study, strain.period)} need {strain.share:.0%} of its time{whose}."
        f" Without the queue, {count(missing, 'more lot')} would be finished in time."
    )
    return Cause(
        kind="station", lots=late, title=title, evidence=evidence, station=name, flooded_by=other
    )


def _full(obstacle: Obstacle | None, case: Case, missing: float, late: float) -> Cause:
    assert obstacle
    evidence = (
        f"Demand needs more of it than it has. With all the starts that it can take, output still"
        f" falls {count(missing)} short by {when(case.study, case.period)}."
    )
    title = f'"{obstacle.name}" is overloaded'
    return Cause(kind="station", lots=late, title=title, evidence=evidence, station=obstacle.name)


def _downtime(case: Case, missing: float, late: float) -> Cause:
    strain = closed(case)
    name = case.study.stations[strain.station].name
    evidence = (
        f"It loses {strain.share:.0%} of its time in {when(case.study, strain.period)}. With no"
        f" downtime or holiday, {count(missing, 'more lot')} would be finished in time."
    )
    title = f'"{name}" is down'
    return Cause(kind="station", lots=late, title=title, evidence=evidence, station=name, down=True)


def _unfed(case: Case, missing: float, late: float) -> Cause:
    study, found = case.study, shortages(case.study, case.lots)
    used = study.products[case.product].bill_of_materials
    own = [each for each in found if used.get(each.component)] or list(found)
    lacking = scarcest(case, case.lots, {each.component for each in own})
    first = next(each for each in own if each.component == lacking)
    evidence = (
        f"It is {count(first.units, 'unit')} short in {when(study, first.period - 1)}, whatever is"
        f" ordered. With enough of it, {count(missing, 'more lot')} would be finished in time."
    )
    title = f'"{lacking}" runs out'
    return Cause(kind="component", lots=late, title=title, evidence=evidence, component=lacking)


def _cap(obstacle: Obstacle | None, case: Case, missing: float, late: float) -> Cause:
    assert obstacle
    evidence = (
        "With all the starts that its supply can feed, output still falls"
        f" {count(missing)} short by {when(case.study, case.period)}."
    )
    name = obstacle.name
    title = f'"{name}" runs out'
    return Cause(kind="component", lots=late, title=title, evidence=evidence, component=name)


def _demand(case: Case, found: Shares, late: float) -> Cause:
    total = case.run.asked[case.run.periods <= case.period, case.product].sum(axis=0, dtype=float)
    low, high = np.quantile(total, [0.05, 0.95])
    evidence = (
        f"Demand up to {when(case.study, case.period)} is {figure(low)} to {count(high)} in 9"
        f" futures of 10. If it were firm, {count(found.late_if_firm)} would be late."
    )
    return Cause(kind="demand_variability", lots=late, title="Demand varies", evidence=evidence)


def _fab(case: Case, found: Shares, late: float) -> Cause:
    run, upto = case.run, case.run.periods <= case.period
    asked = run.asked[upto, case.product].sum(axis=0, dtype=float)
    stock = case.study.products[case.product].initial_stock
    low, high = np.quantile(asked - stock - run.backlog[upto, case.product][-1], [0.05, 0.95])
    evidence = (
        f"Output up to {when(case.study, case.period)} is {figure(low)} to {count(high)} in 9"
        f" futures of 10. If it were steady, {count(found.late_if_steady)} would be late."
    )
    title = "The fab's own output varies"
    return Cause(kind="fab_variability", lots=late, title=title, evidence=evidence)
