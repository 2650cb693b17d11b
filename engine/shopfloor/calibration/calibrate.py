"""Calibrates a study to observed cycle times, from the design to the cautions."""

from collections.abc import Sequence
from typing import get_args

import numpy as np
from numpy.typing import ArrayLike

from engine.compiled.streams import DEFAULT_SEED, checked_seed, child_seed
from engine.compiled.threads import map_in_order
from engine.errors import InputError
from engine.limits import MOST_EVENTS, MOST_MINUTES
from engine.progress import Progress
from engine.shopfloor.calibration import cautions
from engine.shopfloor.calibration.beliefs import belief
from engine.shopfloor.calibration.comparison import compare
from engine.shopfloor.calibration.experiment import of_start, size_design
from engine.shopfloor.calibration.narrowing import MOST_ROUNDS, narrow_down
from engine.shopfloor.calibration.parameters import Parameter, check_parameters
from engine.shopfloor.calibration.posterior import Posterior
from engine.shopfloor.calibration.prediction import predict_next
from engine.shopfloor.calibration.result import DEFAULT_EVENTS, Calibration, Effort, Start, at_means
from engine.shopfloor.calibration.runs import plan_runs
from engine.study import Study
from engine.study.arguments import checked
from engine.study.fields import number

LEAST_OBSERVATIONS = 5
_ROUNDS_PAID_FOR = 3
_MOST_SHOWN_RUNS = 100


def calibrate(
    study: Study,
    cycle_minutes: ArrayLike,
    parameters: Sequence[Parameter],
    *,
    plan: str | None = None,
    product: str | None = None,
    start: Start = "auto",
    events: float = DEFAULT_EVENTS,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Calibration:
    """`cycle_minutes` are in order of completion: those of `product`, or else of all lots.

    The fab runs at its warm-up rates unless a `plan` is named. `events` is the budget of simulated
    events, which only a fab too large for the least design exceeds.
    """
    observed, seed, progress = (
        checked_series(cycle_minutes),
        checked_seed(seed),
        progress or Progress(),
    )
    check_parameters(study, parameters)
    if start not in get_args(Start):
        raise InputError(f'the start must be auto, steady or empty, not "{start}"')
    checked("the budget of events", number(0, MOST_EVENTS, above=True), events)
    runs = plan_runs(study, len(observed), float(observed.mean()), plan, product)
    runs = runs.rounded_like(observed)
    # A plan says itself how the fab starts, and in a long series the start is forgotten.
    start = "steady" if plan is not None or runs.blocks > 1 else start
    design = size_design(runs, parameters, events / _ROUNDS_PAID_FOR)
    if design.thin:
        design = size_design(runs, parameters, events)
    runs, blocks = design.runs, runs.cut(observed)
    rounds = int(np.clip(events / design.events + 0.01, 1, MOST_ROUNDS))
    outcome = narrow_down(
        design, blocks, start, rounds, child_seed(seed, 0), threads, progress.part(0, 0.95)
    )

    draws, explained = (
        outcome.posterior.draws,
        outcome.posterior.explained and not outcome.level_only,
    )
    beliefs = tuple(belief(study, *pair) for pair in zip(parameters, draws.T, strict=True))
    tuned, last = at_means(study, beliefs), progress.part(0.95, 1, "Comparing before and after")
    shown = int(np.clip(design.run_count / 12, 3, _MOST_SHOWN_RUNS))

    def series_of(fab: Study) -> np.ndarray:
        series = runs.simulate(fab, child_seed(seed, 1), shown, last)
        return of_start(series, outcome.empty).reshape(-1, runs.length)

    comparison = compare(blocks, *map_in_order(series_of, (study, tuned), threads, last))
    model = outcome.inference.model
    upcoming, discrepancy = predict_next(model, Posterior(draws, explained), blocks)
    run_count = outcome.rounds * design.run_count + 2 * shown
    return Calibration(
        fab_hash=study.fab_hash(),
        calibrated_hash=tuned.fab_hash(),
        plan=plan,
        product=product,
        started_empty=outcome.empty,
        seed=seed,
        observations=len(observed),
        parameters=beliefs,
        next_cycle_minutes=upcoming,
        comparison=comparison,
        discrepancy=discrepancy,
        explained=explained,
        effort=Effort(
            rounds=outcome.rounds,
            design_points=outcome.rounds * design.points,
            runs=run_count,
            events=round(run_count * runs.events),
            series_length=runs.length,
            ar_order=model.order,
            widening=outcome.inference.likelihood.power**-0.5,
            held_out_coverage=outcome.inference.likelihood.coverage,
        ),
        cautions=(
            *cautions.on_fit(outcome, comparison),
            *cautions.on_parameters(beliefs, draws),
            *cautions.on_evidence(design, outcome, observed),
            *cautions.on_load(design, tuned),
        ),
    )


def checked_series(cycle_minutes: ArrayLike) -> np.ndarray:
    try:
        observed = np.array(cycle_minutes, float)
    except (TypeError, ValueError):
        raise InputError("the cycle times must be numbers of minutes") from None
    if observed.ndim != 1:
        raise InputError("the cycle times must be one list of numbers")
    if len(observed) < LEAST_OBSERVATIONS:
        raise InputError(
            f"calibration needs at least {LEAST_OBSERVATIONS} cycle times, not {len(observed)}"
        )
    if len(faulty := np.flatnonzero(~((observed >= 0) & (observed <= MOST_MINUTES)))):
        raise InputError(
            f"cycle time {faulty[0] + 1:,} must be from 0 to {MOST_MINUTES:,.0f} minutes,"
            f" not {observed[faulty[0]]:g}"
        )
    if not observed.any():
        raise InputError("every cycle time is 0")
    return observed
