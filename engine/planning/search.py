"""The search for the trade-off between expected cost and fill rate, by NSGA-II."""

from typing import Literal

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.errors import InputError
from engine.fab_model import FabModel
from engine.mcs.score import Score
from engine.mcs.scorer import Scorer
from engine.planning.bounds import Bounds, release_bounds
from engine.planning.front import Front, unbeaten
from engine.planning.starts import demand_starts, published_starts
from engine.progress import Progress
from engine.study import Study

DEFAULT_POPULATION = 64
DEFAULT_GENERATIONS = 60
_SLICES_PER_PLAN = 2
_RESCORING_FACTOR = 10
_SEARCH, _RESCORING = range(2)


def search(
    study: Study,
    model: FabModel,
    *,
    start: Literal["demand", "paper"] = "demand",
    population: int = DEFAULT_POPULATION,
    generations: int = DEFAULT_GENERATIONS,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> Front:
    """Search whole-lot plans within the study's release bounds.

    `start="paper"` begins from Li's (2015) design alone; "demand" adds plans that follow demand,
    and the study's own. All plans meet the same `replications`. Each generation publishes its
    `Front` to `progress`; the one returned is scored afresh, on other random numbers.
    """
    from pymoo.algorithms.moo.nsga2 import NSGA2
    from pymoo.core.problem import Problem

    from engine.planning.breeding import PlanBreeding

    _check_settings(start, population, generations)
    progress = progress or Progress()
    search_seed = child_seed(seed, _SEARCH)
    scorer = Scorer(study, model, seed=search_seed, threads=threads, keep_draws=True)
    if replications is None:
        replications = _SLICES_PER_PLAN * model.slice_size(study)
    bounds, random = release_bounds(study), np.random.default_rng(search_seed)
    starts = _starts(study, bounds, start, population, random)
    algorithm = NSGA2(
        pop_size=population,
        sampling=starts.reshape(len(starts), -1),
        mating=PlanBreeding(bounds, random),
        eliminate_duplicates=False,
    )
    problem = Problem(n_var=bounds.least.size, n_obj=2, n_ieq_constr=1)
    algorithm.setup(problem, termination=("n_gen", generations), seed=search_seed)

    def front(plans: list, scores: list[Score], done: int, rescored: bool) -> Front:
        points, made_for = unbeaten(plans, scores), study.score_hash()
        return Front(
            points=points, score_hash=made_for, seed=seed, generations=done, rescored=rescored
        )

    breeding, done = progress.part(0, 0.85, "Searching"), 0
    while done < generations and (children := algorithm.ask()) is not None:
        plans = list(children.get("X").reshape(-1, *bounds.least.shape))
        part = breeding.part(done / generations, (done + 1) / generations)
        scores = scorer.scores(plans, replications, progress=part)
        for child, plan, score in zip(children, plans, scores, strict=True):
            violation = np.array([model.overreach(study, plan)])
            child.set_by_dict(F=_objectives(score), G=violation, plan=plan, score=score)
        algorithm.tell(infills=children)
        done += 1
        # Where the bounds leave no feasible plan, the least infeasible stand, with their cautions.
        least = algorithm.pop.get("CV").min()
        best = [one for one in algorithm.pop if one.CV[0] <= least]
        finalists = [one.get("plan") for one in best]
        progress.publish(front(finalists, [one.get("score") for one in best], done, False))

    judge = Scorer(study, model, seed=child_seed(seed, _RESCORING), threads=threads)
    rescoring = progress.part(0.85, 1, "Scoring the front afresh")
    scores = judge.scores(finalists, _RESCORING_FACTOR * replications, progress=rescoring)
    return front(finalists, scores, done, True)


def _objectives(score: Score) -> np.ndarray:
    """The logarithm ranks plans as fill rate does, but spreads them over high service levels."""
    return np.array([score.cost_mean.value, np.log(1.01 - score.fill_rate.value)])


def _starts(
    study: Study, bounds: Bounds, start: str, population: int, random: np.random.Generator
) -> np.ndarray:
    groups = [published_starts(study, bounds, population, random)]
    if start == "demand":
        groups.append(demand_starts(study, population, random))
        groups += [study.release_array(plan)[None] for plan in study.plans]
    return np.unique(bounds.snap(np.concatenate(groups)), axis=0)


def _check_settings(start: str, population: int, generations: int) -> None:
    if start not in ("demand", "paper"):
        raise InputError(f'the start must be "demand" or "paper", not "{start}"')
    if not 4 <= population <= 2_000:
        raise InputError(f"the population must be from 4 to 2,000 plans, not {population}")
    if not 1 <= generations <= 100_000:
        raise InputError(f"the number of generations must be from 1 to 100,000, not {generations}")
