"""The nested CVaR, with the inner CVaR kriged over the state (Xie and Yi, section 3.3)."""

from numbers import Integral

import numpy as np

from engine.compiled.threads import map_in_order
from engine.errors import InputError
from engine.progress import Progress
from engine.risk.design import covering_paths, standardised
from engine.risk.surface import fit_surface, surface_at
from engine.risk.two_stage import (
    DRAWS,
    NestedRisk,
    Reached,
    TwoStageProblem,
    check_budget,
    stage_seed,
)
from engine.stats.kriging import Kriging
from engine.stats.tail import cvar, value_at_risk
from engine.stats.tail_error import bootstrap_cvar, cvar_errors

_FEWEST_POINTS, _MOST_POINTS = 6, 400
_FIRST_ROUND = 0.4  # of the points
_TAIL_STRATA, _BODY_STRATA = 250, 100


def nested_cvar(
    problem: TwoStageProblem,
    *,
    level: float = 0.95,
    paths: int = 10_000,
    points: int = 60,
    runs: int = 1_000,
    seed: int = 0,
    threads: int | None = None,
    progress: Progress | None = None,
) -> NestedRisk:
    """From `paths` of the first stage, and `runs` of the second from each of `points` states.

    A first round of points covers all the states, and a second those that it puts in the tail.
    """
    check_budget(level, seed, paths, runs)
    if not isinstance(points, Integral) or not _FEWEST_POINTS <= points <= _MOST_POINTS:
        raise InputError(
            f"the number of points must be from {_FEWEST_POINTS} to {_MOST_POINTS}, not {points}"
        )
    progress = progress or Progress()
    designing, drawing, resampling = np.random.default_rng([seed, 2]).spawn(3)
    first = problem.first_stage(paths, seed, threads, progress.part(0, 0.25, "To the revision"))
    states = standardised(first.states)
    design = _Design(problem, first, level, runs, seed, threads)

    def surveyed(among: np.ndarray, worst: np.intp, count: int, part: Progress) -> Kriging:
        # The worst path is among them, as kriging is poor beyond its last point.
        design.run([worst, *covering_paths(states, among, count - 1, designing)], part)
        return fit_surface(states[design.paths], design.cvars, design.variances, runs * (1 - level))

    early = max(round(_FIRST_ROUND * points), 4)
    part = progress.part(0.25, 0.5, "After the revision")
    surface = surveyed(np.arange(paths), first.costs.argmax(), early, part)
    totals = first.costs + surface_at(surface, states)
    # Twice the tail's share, since this surface may still put states on the wrong side.
    bad = np.flatnonzero(totals >= value_at_risk(totals, max(2 * level - 1, 0)))
    part = progress.part(0.5, 0.9, "After the revision, in the bad cases")
    surface = surveyed(bad, totals.argmax(), points - early, part)
    progress.check()
    totals = first.costs + surface_at(surface, states)

    shifts = _surface_errors(surface, states, totals, level, drawing)
    plain = float(cvar(totals, level))
    # Kriging's mean is smoother than the truth, which would make the tail of `plain` too thin.
    estimate = plain + float(shifts.mean())
    path_errors = cvar_errors(totals, level, DRAWS, resampling)
    draws = plain + shifts + path_errors
    progress.report(1)
    return NestedRisk(estimate, draws, path_errors, totals, level, points, runs, seed)


class _Design:
    """The paths whose states the second stage has been run from, and what it gave."""

    def __init__(
        self,
        problem: TwoStageProblem,
        first: Reached,
        level: float,
        runs: int,
        seed: int,
        threads: int | None,
    ) -> None:
        self._problem, self._first, self._level = problem, first, level
        self._runs, self._seed, self._threads = runs, seed, threads
        self.paths: list[int] = []
        self.cvars = self.variances = np.empty(0)

    def run(self, paths: list[np.intp], progress: Progress) -> None:
        slots = range(len(self.paths), len(self.paths) + len(paths))
        self.paths += map(int, paths)
        results = list(map_in_order(self._second_stage, slots, self._threads, progress))
        cvars, variances = bootstrap_cvar(
            np.array(results),
            self._level,
            np.random.default_rng([self._seed, 3, slots.start]),
        )
        self.cvars = np.append(self.cvars, cvars)
        self.variances = np.append(self.variances, variances)

    def _second_stage(self, slot: int) -> np.ndarray:
        path, seed = self.paths[slot], stage_seed(self._seed, slot)
        return self._problem.second_stage(self._first.states[path], path, self._runs, seed)


def _surface_errors(
    surface: Kriging,
    states: np.ndarray,
    totals: np.ndarray,
    level: float,
    generator: np.random.Generator,
) -> np.ndarray:
    """How the outer CVaR moves under draws of the surface from its posterior.

    A joint draw at every path would be too large, so the paths are ranked and cut into strata,
    fine in and near the tail, and each stratum's middle path stands for it.
    """
    near = min(round(2 * (1 - level) * len(totals)), len(totals))
    cuts = np.append(
        np.linspace(0, near, _TAIL_STRATA + 1), np.geomspace(near, len(totals), _BODY_STRATA + 1)
    )
    edges = np.unique(cuts.round().astype(int))
    standing = np.argsort(-totals)[(edges[:-1] + edges[1:]) // 2]
    shares = np.diff(edges) / len(totals)

    def outer(costs: np.ndarray) -> np.ndarray:
        order = np.argsort(-costs, axis=1)
        weights = np.diff(np.minimum(shares[order].cumsum(axis=1), 1 - level), prepend=0)
        return (weights * np.take_along_axis(costs, order, axis=1)).sum(axis=1) / (1 - level)

    at = states[standing]
    errors = surface.draws(at, DRAWS // 2, generator) - surface.mean(at)
    # Mirrored draws keep sampling noise out of the mean shift.
    return outer(totals[standing] + np.vstack([errors, -errors])) - outer(totals[None, standing])
