"""The search for the trade-off between expected cost and fill rate, by NSGA-II."""

import math
from typing import Literal

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.compiled.threads import checked_count, checked_replications
from engine.des.model import Simulation
from engine.errors import InputError, NoFigure
from engine.fab_model import FabModel
from engine.limits import LEAST_POPULATION, MOST_GENERATIONS, MOST_POPULATION
from engine.mcs.sample_scorer import SampleScorer
from engine.planning.beaten import CLEAR
from engine.planning.bounds import Bounds, check_supply, release_bounds
from engine.planning.breeding import Population
from engine.planning.candidate import Candidate, judge, shortfall, thinned, unbeaten, with_midpoints
from engine.planning.front import Front, FrontPoint, whole_lots
from engine.planning.polish import polished, runs_needed
from engine.planning.race import Race, tail_replications
from engine.planning.starts import demand_starts, published_starts
from engine.progress import Progress
from engine.study import Study

DEFAULT_POPULATION = 64
DEFAULT_GENERATIONS = 40
_SLICES_PER_PLAN, _AMPLE_REPLICATIONS, _RESCORING_FACTOR = 2, 256, 8
# A full-size fab is slow to score, and its many lots make its scores steady.
_MANY_STEPS, _LARGE_RESCORING_FACTOR = 700, 2
# The front may hold this many plans for each in the population; fewer if it is to be simulated.
_FRONT_PER_PLAN, _SIMULATED_PLANS, _SIMULATED_SLICES = 2, 40, 32
# The search keeps this many standard errors above a least fill rate, as its own scores flatter.
_MARGIN = 1.5
MOST_CVAR_LEVEL = 0.999
# A child drops out when it is this many standard errors behind: the next is cheap to breed.
_HASTY = 0.5
# Polishing gets this share of the runs that breeding would take if no plan dropped out.
_POLISH_SHARE = 0.3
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
    and the study's own. All plans meet the same `replications`, and those that are clearly beaten
    stop early. Each generation publishes its `Front` to `progress`. The one returned is scored
    afresh on other random numbers, and with `confirm` on the full simulation. With a `cvar_level`,
    such as 0.95, the mean cost of the worst 5% of outcomes takes the place of the expected cost.
    `polish` improves the front by SPSA before it is scored afresh; by default, unless the start is
    "paper", the fab is very large or the search is too short for it.
    """
    check_settings(start, population, generations, cvar_level)
    check_supply(study)
    progress = progress or Progress()
    search_seed = child_seed(seed, _SEARCH)
    scorer = SampleScorer(study, model, seed=search_seed, threads=threads, keep_draws=True)
    if replications is None:
        replications = _replications(scorer.slice_size, cvar_level)
    checked_replications(replications)
    bounds, random = release_bounds(study), np.random.default_rng(search_seed)
    starts = _starts(study, bounds, start, population, random)

    large = sum(len(product.route) for product in study.products) > _MANY_STEPS
    budget = int(_POLISH_SHARE * population * generations * replications)
    if polish is None:
        polish = start == "demand" and not large and budget >= runs_needed(bounds.free_releases)

    split, done = 0.4 if confirm else 0.55, 0
    bred = split / (1 + polish)
    searching, room = progress.part(0, bred, "Searching"), _FRONT_PER_PLAN * population
    race = Race(
        scorer, replications, cvar_level=cvar_level, margin=_MARGIN, errors=_HASTY, room=room
    )
    parents = Population(population, bounds, random)
    best: list[Candidate] = []
    while done < generations and len(plans := parents.children() if done else starts):
        part = searching.part(done / generations, (done + 1) / generations)
        standings = race.run(list(plans), best, part)
        parents.admit(plans, standings.objectives, standings.violations)
        best, done = thinned(unbeaten(best + standings.finishers), room), done + 1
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
            count=room,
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
            best = unbeaten(best + race.run(extra, best, part).finishers)
        finalists = [each.lots for each in thinned(best, _SIMULATED_PLANS)]
        count = max(_SIMULATED_SLICES * final.slice_size, tail_replications(cvar_level))
        part = progress.part(split, 1, "Simulating the front")
        best = judge(finalists, final, count, 0, part, cvar_level)
    else:
        finalists = list(np.unique([*with_midpoints(best, bounds), *extra], axis=0))
        count = replications * (_LARGE_RESCORING_FACTOR if large else _RESCORING_FACTOR)
        # The planner takes a plan as it stands, so even a narrow gap in this front costs money.
        race = Race(final, count, cvar_level=cvar_level, margin=0, errors=CLEAR, room=4 * room)
        best = race.run(
            finalists, [], progress.part(split, 1, "Scoring the front afresh")
        ).finishers
    return _front(study, unbeaten(best), seed, done, cvar_level, rescored=True)


def check_settings(
    start: str = "demand",
    population: int = DEFAULT_POPULATION,
    generations: int = DEFAULT_GENERATIONS,
    cvar_level: float | None = None,
) -> None:
    if start not in ("demand", "paper"):
        raise InputError(f'the start must be "demand" or "paper", not "{start}"')
    checked_count("the population", population, LEAST_POPULATION, MOST_POPULATION)
    checked_count("the number of generations", generations, 1, MOST_GENERATIONS)
    if cvar_level is not None and not 0 < cvar_level <= MOST_CVAR_LEVEL:
        wanted = f"above 0 and at most {MOST_CVAR_LEVEL}, such as 0.95"
        raise InputError(f"the level of the CVaR must be {wanted}, not {cvar_level}")


def _replications(slice_size: int, cvar_level: float | None) -> int:
    for_tail = slice_size * math.ceil(tail_replications(cvar_level) / slice_size)
    return max(min(_SLICES_PER_PLAN * slice_size, _AMPLE_REPLICATIONS), for_tail)


def _starts(
    study: Study, bounds: Bounds, start: str, population: int, random: np.random.Generator
) -> np.ndarray:
    groups = [published_starts(study, bounds, population, random)]
    if start == "demand":
        groups.append(demand_starts(study, population, random))
        groups += [study.release_array(plan)[None] for plan in study.plans]
    return np.unique(bounds.snap(np.concatenate(groups)), axis=0)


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
