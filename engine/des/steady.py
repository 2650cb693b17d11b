"""Runs the fab, at steady release rates or under a plan, and reports on it."""

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, checked_seed
from engine.compiled.threads import checked_replications, map_in_order, slices
from engine.des.floor import Tally
from engine.des.layout import lay_out
from engine.des.model import run, slice_size
from engine.des.releases import Schedule, make_schedule, release_schedule
from engine.des.report import FabReport, Totals
from engine.errors import InputError
from engine.limits import LEAST_RUN_DAYS, MOST_DAYS
from engine.progress import Progress
from engine.study import Study
from engine.study.arguments import checked
from engine.study.fields import number
from engine.study.horizon import MINUTES_PER_DAY
from engine.study.run_size import check_steady_run
from engine.study.study import Releases

DEFAULT_REPLICATIONS = 10
DEFAULT_PLAN_REPLICATIONS = 200
# WIP is read this many times. A prime cannot fall into step with evenly spaced releases.
_WIP_READINGS = 2003


def simulate(
    study: Study,
    days: float,
    *,
    warm_up_days: float | None = None,
    replications: int = DEFAULT_REPLICATIONS,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> FabReport:
    """Release every product at its warm-up rate for `days`, which include the warm-up.

    The warm-up is by default the study's, or half the days where that would leave none.
    """
    days = checked("the number of days", number(LEAST_RUN_DAYS, MOST_DAYS), days)
    if warm_up_days is None:
        fits = study.horizon.warm_up_days < days
        warm_up_days = study.horizon.warm_up_days if fits else days / 2
    warm_up_days = checked("the days of warm-up", number(0, MOST_DAYS), warm_up_days)
    if warm_up_days >= days:
        raise InputError(
            f"the warm-up, {warm_up_days:g} days, must be shorter than the {days:g} days"
            " of the run, which include it"
        )
    check_steady_run(study, days, "days")
    edges = np.array([-warm_up_days, 0, days - warm_up_days])
    rates = [product.warm_up_rate / study.horizon.period_days for product in study.products]
    lots = np.outer(rates, np.diff(edges))
    schedule = make_schedule(study, edges * MINUTES_PER_DAY, lots)
    totals = Totals(study, days, warm_up_days)
    return _report(study, schedule, totals, replications, seed, threads, progress or Progress())


def simulate_plan(
    study: Study,
    plan: Releases,
    *,
    replications: int = DEFAULT_PLAN_REPLICATIONS,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> FabReport:
    """Follow a plan over the study's horizon, on the random numbers that score it."""
    horizon, schedule = study.horizon, release_schedule(study, study.release_array(plan))
    days = study.warm_up_days + horizon.periods * horizon.period_days
    totals = Totals(study, days, study.warm_up_days)
    return _report(study, schedule, totals, replications, seed, threads, progress or Progress())


def _report(
    study: Study,
    schedule: Schedule,
    totals: Totals,
    replications: int,
    seed: int,
    threads: int | None,
    progress: Progress,
) -> FabReport:
    layout, seed = lay_out(study), checked_seed(seed)

    def work(part: range) -> Tally:
        return run(layout, schedule, _WIP_READINGS, 1, seed, part, progress)

    parts = slices(range(checked_replications(replications)), slice_size(layout, schedule))
    for tally in map_in_order(work, parts, threads, progress):
        totals.add(tally)
    return totals.report(seed)
