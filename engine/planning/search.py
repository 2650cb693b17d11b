"""The search for the trade-off between expected cost and fill rate, by NSGA-II."""

import math
from typing import Any, Literal

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.des.model import Simulation
from engine.errors import InputError, NoFigure
from engine.fab_model import FabModel
from engine.mcs.sample_scorer import SampleScorer
from engine.planning.bounds import Bounds, check_supply, release_bounds
from engine.planning.candidate import Candidate, judge, shortfall, thinned, unbeaten, with_midpoints
from engine.planning.front import Front, FrontPoint, whole_lots
from engine.planning.polish import polished, runs_needed
from engine.planning.starts import demand_starts, published_starts
from engine.progress import Progress
from engine.study import Study

DEFAULT_POPULATION = 64
DEFAULT_GENERATIONS = 40
_SLICES_PER_PLAN, _RESCORING_FACTOR = 2, 8
# A full-size fab is slow to score, and its many lots make its scores steady.
_MANY_STEPS, _LARGE_RESCORING_FACTOR = 700, 2
# The front may hold this many plans for each in the population; fewer if it is to be simulated.
_FRONT_PER_PLAN, _SIMULATED_PLANS, _SIMULATED_SLICES = 2, 40, 32
# The search keeps this many standard errors above a least fill rate, as its own scores flatter.
_MARGIN = 1.5
MOST_CVAR_LEVEL = 0.999
# A CVaR rests on at least this many outcomes beyond its level.
_TAIL_OUTCOMES = 6
# Polishing gets this share of the runs that breeding had. It pays from so many releases on.
_POLISH_SHARE, _MANY_RELEASES = 0.3, 24
_SEARCH, _RESCORING, _POLISHING = range(3)


def search(
    study: Study,
    model: FabModel,
    *,
    start: Literal["demand", "paper"] = "demand",
    population: int = DEFAULT_POPULATION,
    generations: int = DEFAULT_GENERATIONS,
    replications: int | None = None,
    confirm: bool = False,
    cvar_level: float | None = None,
    polish: bool | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Front:
    """Search whole-lot plans within the study's release bounds, supply and least fill rates.

    Frozen releases are kept exactly. Raises `InputError` if no plan can be fed.
    `start="paper"` begins from Li's (2015) design alone; "demand" adds plans that follow demand,
    and the study's own. All plans meet the same `replications`. Each generation publishes its
    `Front` to `progress`. The one returned is scored afresh on other random numbers, and with
    `confirm` on the full simulation. With a `cvar_level`, such as 0.95, the mean cost of the worst
    5% of outcomes takes the place of the expected cost. `polish` improves the front by SPSA before
    it is scored afresh; by default, only where there are many releases to choose.
    """
    check_settings(start, population, generations, cvar_level)
    check_supply(study)
    progress = progress or Progress()
    search_seed = child_seed(seed, _SEARCH)
    scorer = SampleScorer(study, model, seed=search_seed, threads=threads, keep_draws=True)
    if replications is None:
        replications = _replications(scorer.slice_size, cvar_level)
    bounds, random = release_bounds(study), np.random.default_rng(search_seed)
    starts = _starts(study, bounds, start, population, random)
    algorithm = _nsga2(starts, bounds, population, generations, random, search_seed)

    large = sum(len(product.route) for product in study.products) > _MANY_STEPS
    budget = int(_POLISH_SHARE * population * generations * replications)
    if polish is None:
        polish = start == "demand" and not large and _polishing_pays(bounds, budget)

    split, done = 0.4 if confirm else 0.65, 0
    bred = split / (1 + _POLISH_SHARE * polish)
    searching = progress.part(0, bred, "Searching")
    best: list[Candidate] = []
    while done < generations and (children := algorithm.ask()) is not None:
        plans = list(children.get("X").reshape(-1, *bounds.least.shape))
        part = searching.part(done / generations, (done + 1) / generations)
        judged = judge(plans, scorer, replications, _MARGIN, part, cvar_level)
        for child, candidate in zip(children, judged, strict=True):
            child.set_by_dict(F=candidate.objectives(), G=np.array([candidate.violation]))
        algorithm.tell(infills=children)
        best, done = thinned(unbeaten(best + judged), _FRONT_PER_PLAN * population), done + 1
        if best:
            progress.publish(_front(study, best, seed, done, cvar_level, rescored=False))
    if not best:
        raise NoFigure(f"no plan within the bounds has figures: {scorer.refusal(starts[0])}")

    extra = []
    if polish:
        extra = polished(
            study,
            model,
            best,
            bounds,
            budget=budget,
            cvar_level=cvar_level,
            seed=child_seed(seed, _POLISHING),
            threads=threads,
            progress=progress.part(bred, split, "Polishing the front"),
        )

    final_model = Simulation() if confirm else model
    final = SampleScorer(study, final_model, seed=child_seed(seed, _RESCORING), threads=threads)
    if confirm:
        if extra:
            part = progress.part(split, split, "Polishing the front")
            best = unbeaten(best + judge(extra, scorer, replications, _MARGIN, part, cvar_level))
        plans = [each.lots for each in thinned(best, _SIMULATED_PLANS)]
        count = max(_SIMULATED_SLICES * final.slice_size, _tail_replications(cvar_level))
    else:
        plans = with_midpoints(best, bounds) + extra
        count = replications * (_LARGE_RESCORING_FACTOR if large else _RESCORING_FACTOR)
    stage = "Simulating the front" if confirm else "Scoring the front afresh"
    best = judge(plans, final, count, 0, progress.part(split, 1, stage), cvar_level)
    return _front(study, unbeaten(best), seed, done, cvar_level, rescored=True)


def check_settings(
    start: str = "demand",
    population: int = DEFAULT_POPULATION,
    generations: int = DEFAULT_GENERATIONS,
    cvar_level: float | None = None,
) -> None:
    if start not in ("demand", "paper"):
        raise InputError(f'the start must be "demand" or "paper", not "{start}"')
    if not 4 <= population <= 2_000:
        raise InputError(f"the population must be from 4 to 2,000 plans, not {population}")
    if not 1 <= generations <= 100_000:
        raise InputError(f"the number of generations must be from 1 to 100,000, not {generations}")
    if cvar_level is not None and not 0 < cvar_level <= MOST_CVAR_LEVEL:
        wanted = f"above 0 and at most {MOST_CVAR_LEVEL}, such as 0.95"
        raise InputError(f"the level of the CVaR must be {wanted}, not {cvar_level}")


def _polishing_pays(bounds: Bounds, budget: int) -> bool:
    releases = int((bounds.least < bounds.most).sum())
    return releases >= _MANY_RELEASES and budget >= runs_needed(releases)


def _replications(slice_size: int, cvar_level: float | None) -> int:
    return slice_size * max(
        _SLICES_PER_PLAN, math.ceil(_tail_replications(cvar_level) / slice_size)
    )


def _tail_replications(cvar_level: float | None) -> int:
    return 0 if cvar_level is None else round(_TAIL_OUTCOMES / (1 - cvar_level))


def _starts(
    study: Study, bounds: Bounds, start: str, population: int, random: np.random.Generator
) -> np.ndarray:
    groups = [published_starts(study, bounds, population, random)]
    if start == "demand":
        groups.append(demand_starts(study, population, random))
        groups += [study.release_array(plan)[None] for plan in study.plans]
    return np.unique(bounds.snap(np.concatenate(groups)), axis=0)


def _nsga2(
    starts: np.ndarray,
    bounds: Bounds,
    population: int,
    generations: int,
    random: np.random.Generator,
    seed: int,
) -> Any:
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem

    from engine.planning.breeding import PlanBreeding

    algorithm = NSGA2(
        pop_size=population,
        sampling=starts.reshape(len(starts), -1),
        mating=PlanBreeding(bounds, random),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=bounds.least.size, n_obj=2, n_ieq_constr=1)
    return algorithm.setup(problem, termination=("n_gen", generations), seed=seed)


def _front(
    study: Study,
    best: list[Candidate],
    seed: int,
    done: int,
    cvar_level: float | None,
    rescored: bool,
) -> Front:
    points = []
    for lots, score, _ in best:
        assert score is not None
        if shortfall(study, score):
            caution = "No plan found gives every product its least fill rate; this comes closest."
            score = score.model_copy(update={"cautions": (*score.cautions, caution)})
        points.append(FrontPoint(releases=whole_lots(lots), score=score))
    return Front(
        points=tuple(points),
        score_hash=study.score_hash(),
        seed=seed,
        generations=done,
        rescored=rescored,
        cvar_level=cvar_level,
    )
