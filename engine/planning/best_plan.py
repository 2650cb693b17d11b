"""The search for the one plan of least expected total cost."""

from collections.abc import Sequence

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.errors import InputError, NoFigure
from engine.estimate import Moments
from engine.fab_model import FabModel
from engine.limits import MOST_BUDGET
from engine.mcs.ledger import LATE_COST
from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.total_cost import start_cost, total_costs
from engine.planning.best_plan_result import BestPlan, TracePoint
from engine.planning.bounds import Bounds, check_supply, release_bounds
from engine.planning.candidate import shortfall
from engine.planning.front import whole_lots
from engine.planning.prices import has_late_cost
from engine.planning.release_problem import ReleaseProblem, silent
from engine.planning.spsa import check_budget, spsa
from engine.planning.starts import demand_starts
from engine.progress import Progress
from engine.study import Study
from engine.study.study import Releases

_DEFAULT_SLICES, _RESCORING_SLICES, _MOST_RESCORING = 1500, 64, 4096
_LEAST_BATCHES = 50
# Shares of the budget: to choose a start, to draw the trace, and to choose among roundings.
_START_SHARE, _TRACE_SHARE, _ROUNDING_SHARE = 0.04, 0.06, 0.08
_STARTS, _CHECKPOINTS, _ROUNDINGS = 24, 30, 8
_DESCENT, _WATCH, _RESCORING = range(3)


def best_plan(
    study: Study,
    model: FabModel,
    *,
    budget: int | None = None,
    batch: int | None = None,
    start: Releases | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> BestPlan:
    """Minimise the expected cost of WIP, stock, late lots and starts, by mini-batch SPSA.

    The plan keeps to the study's release bounds, frozen periods and supply. `budget` counts
    simulation runs, and an update takes two for each of `batch` replications. Without a `start`,
    it begins from the best of the study's plans and some that follow demand. The best plan so far
    is published to `progress`, with its trace.
    """
    check_request(study, budget, batch)
    progress = progress or Progress()
    descent, watch, final = (
        SampleScorer(study, model, seed=child_seed(seed, use), threads=threads)
        for use in (_DESCENT, _WATCH, _RESCORING)
    )
    budget, batch = _effort(descent.slice_size, budget, batch)
    bounds, random = release_bounds(study), np.random.default_rng(descent.seed)
    searching = progress.part(0, 0.95, "Searching")
    judge = _Judge(watch, bounds, batch, searching)
    starts = _starts(study, random) if start is None else study.release_array(start)[None]
    first = judge.best(bounds.snap(starts), int(_START_SHARE * budget))

    looks = max(int(_TRACE_SHARE * budget) // batch, 2)
    checkpoints = min(_CHECKPOINTS, looks - 1)
    watched = range(looks // (checkpoints + 2) * batch or batch)
    trace: list[TracePoint] = []

    def show(lots: np.ndarray, runs: int) -> None:
        if watch.refusal(lots) is None:
            outcomes = judge.sample(lots, watched)
            cost = float(total_costs(study, lots, outcomes).mean())
            trace.append(TracePoint(runs=runs + judge.runs, total_cost=cost))
            progress.publish(_result(watch, lots, outcomes, trace, budget, batch, seed))

    show(first, 0)
    for_rounding = max(int(_ROUNDING_SHARE * budget), 2 * batch)
    left = budget - judge.runs - (checkpoints + 1) * len(watched) - for_rounding
    problem = ReleaseProblem(descent, bounds, searching)
    settings = {"budget": left, "batch": batch, "checkpoints": checkpoints}
    for runs, point in spsa(
        problem, first.cumsum(axis=1), random=random, progress=searching, **settings
    ):
        show(bounds.snap(problem.releases(point)), runs)
    lots = judge.best(_roundings(problem.releases(point), first, bounds, random), for_rounding)
    show(lots, runs)

    count = min(_RESCORING_SLICES * final.slice_size, _MOST_RESCORING)
    (outcomes,) = final.samples([lots], range(count), progress.part(0.95, 1, "Scoring it afresh"))
    return _result(final, lots, outcomes, trace, budget, batch, seed, rescored=True)


def check_request(study: Study, budget: int | None = None, batch: int | None = None) -> None:
    """Raises `InputError` for what `best_plan` would refuse on any model."""
    if not has_late_cost(study):
        raise InputError("no product has a late cost, so the cheapest plan is to start nothing")
    check_budget(
        MOST_BUDGET if budget is None else budget, 1 if batch is None else batch, _LEAST_BATCHES
    )
    check_supply(study)


def _effort(slice_size: int, budget: int | None, batch: int | None) -> tuple[int, int]:
    """A metamodel computes a vector of replications at once, so a smaller batch saves no time."""
    if budget is None:
        budget = max(_DEFAULT_SLICES * slice_size, _LEAST_BATCHES * (batch or 1))
    if batch is None:
        batch = max(min(slice_size, LANES, budget // (8 * _LEAST_BATCHES)), 1)
    return budget, batch


def _starts(study: Study, random: np.random.Generator) -> np.ndarray:
    """The likeliest first, since a small budget tries only some."""
    own = [study.release_array(plan) for plan in study.plans]
    following = random.permutation(demand_starts(study, _STARTS, random))
    return np.array([study.mean_demand(), *own, *following])


def _roundings(
    lots: np.ndarray, first: np.ndarray, bounds: Bounds, random: np.random.Generator
) -> np.ndarray:
    """Whole-lot plans near `lots`; the start; and some between, should `lots` not be trusted."""
    nudges = random.uniform(-0.5, 0.5, (_ROUNDINGS, len(lots), 1)) * np.ones_like(lots)
    near = lots + np.diff(nudges, axis=2, prepend=0)
    between = [lots + share * (first - lots) for share in (0.05, 0.25)]
    return bounds.snap(np.array([lots, first, *between, *near]))


class _Judge:
    """Compares whole plans on random numbers that the descent never sees, and counts the runs."""

    def __init__(
        self, scorer: SampleScorer, bounds: Bounds, batch: int, progress: Progress
    ) -> None:
        self._scorer, self._batch, self._silent = scorer, batch, silent(progress)
        self._problem = ReleaseProblem(scorer, bounds, progress)
        self.runs = 0

    def sample(self, lots: np.ndarray, replications: range) -> np.ndarray:
        self.runs += len(replications)
        return self._scorer.samples([lots], replications, self._silent)[0]

    def best(self, plans: np.ndarray, budget: int) -> np.ndarray:
        """The cheapest of the most trusted, or of as many of the first as the budget allows."""
        distinct = {lots.tobytes(): lots for lots in plans}.values()
        answered = [lots for lots in distinct if self._scorer.refusal(lots) is None]
        if not answered:
            raise NoFigure(f"no plan to start from has figures: {self._scorer.refusal(plans[0])}")
        beyond = np.array([self._scorer.overreach(lots) for lots in answered])
        batches = budget // self._batch
        rivals = [answered[at] for at in np.flatnonzero(beyond == beyond.min())][: batches or 1]
        if len(rivals) == 1:
            return rivals[0]
        count = batches // len(rivals) * self._batch
        self.runs += count * len(rivals)
        return rivals[self._problem.plan_costs(rivals, range(count)).argmin()]


def _result(
    scorer: SampleScorer,
    lots: np.ndarray,
    outcomes: np.ndarray,
    trace: Sequence[TracePoint],
    budget: int,
    batch: int,
    seed: int,
    rescored: bool = False,
) -> BestPlan:
    study, score, costs = scorer.study, scorer.score_of(lots, outcomes), Moments()
    costs.add(np.array([total_costs(study, lots, outcomes), outcomes[LATE_COST]]))
    if shortfall(study, score):
        caution = "At these prices a product misses its least fill rate. Raise its late cost."
        score = score.model_copy(update={"cautions": (*score.cautions, caution)})
    return BestPlan(
        releases=whole_lots(lots),
        score=score,
        total_cost=costs.mean(0),
        late_cost=costs.mean(1),
        start_cost=start_cost(study, lots),
        late_prices=tuple(product.late_cost for product in study.products),
        start_prices=tuple(product.start_cost for product in study.products),
        trace=tuple(trace),
        budget=budget,
        batch=batch,
        seed=seed,
        score_hash=study.score_hash(),
        rescored=rescored,
    )
