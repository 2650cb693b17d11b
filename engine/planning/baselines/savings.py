"""What the front saves against another plan, at that plan's own fill rate."""

from collections.abc import Callable, Mapping
from functools import cache

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.compiled.threads import checked_replications
from engine.errors import InputError
from engine.estimate import Estimate
from engine.fab_model import FabModel
from engine.mcs.ledger import COST, FILL_RATE
from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.score import Score, cvar_estimate
from engine.planning.baselines.tuning import usual_replications
from engine.planning.front import Front
from engine.planning.release_problem import silent
from engine.progress import Progress
from engine.stats.paired import mean_gap
from engine.stats.tail import excesses, value_at_risk
from engine.study.fields import Record
from engine.study.study import Releases, Study

# A stream that neither the search nor the tuning has seen, so that neither is flattered.
_COMPARING = 71
_REPLICATIONS_FACTOR = 3
# Between plans so close in fill rate, the front is as good as straight.
_CLOSE = 0.01


class Saving(Record):
    score: Score
    """Of the plan that the front is set against."""
    amount: Estimate | None
    """Negative if the front costs more. None if the front does not reach the plan's fill rate."""
    front_fill_rate: float
    """The plan's own, unless all of the front lies above or below that."""
    cautions: tuple[str, ...] = ()
    """Of either side's figures."""

    @property
    def share(self) -> float | None:
        """Of the plan's cost."""
        cost = self.score.ranked_cost.value
        return None if self.amount is None else self.amount.value / cost if cost else 0.0


def savings(
    study: Study,
    model: FabModel,
    front: Front,
    plans: Mapping[str, Releases],
    *,
    replications: int | None = None,
    seed: int = DEFAULT_SEED,
    threads: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Saving]:
    """By name, in the front's own measure of cost. Plans that the model refuses are left out.

    Each plan and the front's nearest ones are scored afresh, on common random numbers. The front's
    cost is read on the line between the two that lie either side of the plan's fill rate.
    """
    if not front.is_current(study):
        raise InputError("the front is out of date; search again")
    progress, level = progress or Progress(), front.cvar_level
    scorer = SampleScorer(study, model, seed=child_seed(seed, _COMPARING), threads=threads)
    if replications is None:
        replications = _REPLICATIONS_FACTOR * usual_replications(scorer, level)
    runs = range(checked_replications(replications))
    points = [point for point in front.points if scorer.refusal(point.releases) is None]
    fills = np.array([point.score.fill_rate.value for point in points])
    costs = np.array([point.cost.value for point in points])

    def run(plan: Releases) -> tuple[Score, np.ndarray]:
        lots = study.release_array(plan)
        outcomes = scorer.samples([lots], runs, silent(progress))[0]
        score, cost = scorer.score_of(lots, outcomes), outcomes[COST]
        if level is not None:
            score = score.model_copy(update={"cost_cvar": cvar_estimate(cost, level)})
            cost = value_at_risk(cost, level) + excesses(cost, level)  # its mean is the CVaR
        return score, np.array([cost, outcomes[FILL_RATE]])

    on_front = cache(lambda at: run(points[at].releases))
    found = {}
    for done, (name, plan) in enumerate(plans.items()):
        progress.part(0, 1, f"Comparing: {name}").report(done / len(plans))
        if not points or scorer.refusal(plan):
            continue
        score, own = run(plan)
        fill = score.fill_rate.value
        below, above = _either_side(fills, fill, lambda at: on_front(at)[0].fill_rate.value)
        ends = [on_front(at) for at in (max(below, 0), min(above, len(points) - 1))]
        (low, low_runs), (high, high_runs) = ends
        start, width = low.fill_rate.value, high.fill_rate.value - low.fill_rate.value
        weight = (fill - start) / width if width else 0.0
        cost_gaps, fill_gaps = own - (1 - weight) * low_runs - weight * high_runs
        # An error in the fill rates moves the place at which the front is read (the delta method).
        gaps = cost_gaps - (_slope(fills, costs, below, above) * fill_gaps if width else 0)
        found[name] = Saving(
            score=score,
            amount=mean_gap(gaps) if above < len(points) else None,
            front_fill_rate=fill if width else start,
            cautions=tuple(dict.fromkeys(score.cautions + low.cautions + high.cautions)),
        )
    progress.report(1)
    return found


def _either_side(stored: np.ndarray, aim: float, fresh: Callable[[int], float]) -> tuple[int, int]:
    """Places on the front with fresh fill rates below the aim and not below it, scoring few.

    Either may be one past its end.
    """
    below, above, shift = -1, len(stored), 0.0
    while above - below > 1:
        if below >= 0 and above < len(stored) and fresh(above) - fresh(below) < _CLOSE:
            break
        at = int(np.clip(np.searchsorted(stored, aim - shift), below + 1, above - 1))
        shift = fresh(at) - stored[at]
        below, above = (below, at) if fresh(at) >= aim else (at, above)
    return below, above


def _slope(fills: np.ndarray, costs: np.ndarray, below: int, above: int) -> float:
    """Over a stretch of the stored front, since that between two neighbours is mostly chance."""
    ends = np.clip([fills[below] - _CLOSE / 2, fills[above] + _CLOSE / 2], fills[0], fills[-1])
    return float(np.ptp(np.interp(ends, fills, costs)) / max(np.ptp(ends), 1e-12))
