"""The nested CVaR by direct sampling: the second stage is run from every first-stage path."""

import numpy as np

from engine.compiled.threads import map_in_order, slices
from engine.progress import Progress
from engine.risk.two_stage import DRAWS, NestedRisk, TwoStageProblem, check_budget, stage_seed
from engine.stats.tail import cvar
from engine.stats.tail_error import cvar_errors

_RUNS_AT_ONCE = 500


def direct_cvar(
    problem: TwoStageProblem,
    *,
    level: float = 0.95,
    paths: int = 1_000,
    runs: int = 200,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> NestedRisk:
    """The interval holds both stages' sampling error, but not the bias of few `runs`."""
    check_budget(level, seed, paths, runs)
    progress = progress or Progress()
    first = problem.first_stage(paths, seed, threads, progress.part(0, 0.05, "To the revision"))

    def inner(piece: range) -> list[float]:
        results = (
            problem.second_stage(first.states[path], path, runs, stage_seed(seed, path))
            for path in piece
        )
        return [float(cvar(costs, level)) for costs in results]

    pieces = slices(range(paths), max(_RUNS_AT_ONCE // runs, 1))
    done = map_in_order(inner, pieces, threads, progress.part(0.05, 1, "After the revision"))
    totals = first.costs + np.concatenate(list(done))
    estimate = float(cvar(totals, level))
    errors = cvar_errors(totals, level, DRAWS, np.random.default_rng([seed, 2]))
    return NestedRisk(estimate, estimate + errors, errors, totals, level, paths, runs, seed)
