"""Runs the chosen plan and a front's plans on the random numbers that all scenarios share."""

import math
from typing import Any, NamedTuple

import numpy as np

from engine.compiled.streams import child_seed
from engine.des.model import Simulation
from engine.fab_model import FabModel
from engine.mcs.ledger import COST, FILL_RATE
from engine.mcs.sample_scorer import SampleScorer
from engine.planning.front import Front
from engine.planning.what_if.pairing import AtFillRate, at_fill_rate, figure
from engine.planning.what_if.result import Terms
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import capacity

SEARCH_NOISE = 0.01
"""As a share of the cost at a fill rate."""
_SLICES, _FEWEST_REPLICATIONS, _MOST_REPLICATIONS = 16, 32, 4096
_USUAL_RUNS = 4
# Far from the labels of the search, so that no plan is judged on the numbers that chose it.
_PAIRING = 1 << 27


class Runs(NamedTuple):
    replications: int
    plan: np.ndarray | None
    """Outcomes by (ledger row, replication)."""
    cheapest: AtFillRate
    cautions: tuple[str, ...]


def measure(
    study: Study,
    metamodel: FabModel,
    front: Front,
    terms: Terms,
    base: Runs | None,
    threads: int | None,
    progress: Progress,
) -> Runs:
    model = Simulation() if terms.confirm else metamodel
    scorer = SampleScorer(study, model, seed=child_seed(terms.seed, _PAIRING), threads=threads)
    usual = min(max(_SLICES * scorer.slice_size, _FEWEST_REPLICATIONS), _MOST_REPLICATIONS)
    count, done = base.replications if base else terms.replications or usual, 0

    def run(releases: Any) -> np.ndarray:
        nonlocal done
        part, done = progress.part(done / _USUAL_RUNS, (done + 1) / _USUAL_RUNS), done + 1
        return scorer.samples([study.release_array(releases)], range(count), part)[0]

    cheapest = at_fill_rate(front, terms.fill_rate, lambda at: run(front.points[at].releases))
    shown = front.points[cheapest.place]
    cautions, plan = () if terms.confirm else shown.score.cautions, None
    if terms.releases is not None:
        plan = run(terms.releases)
        cautions += scorer.score_of(study.release_array(terms.releases), plan).cautions
    return Runs(count, plan, cheapest, tuple(dict.fromkeys(cautions)))


def figures(study: Study, runs: Runs, base: Runs | None) -> dict[str, Any]:
    """The fields of an `Outcome`."""
    found = capacity(study)
    fields: dict[str, Any] = {
        "capacity": found.lots_per_period if math.isfinite(found.lots_per_period) else None,
        "bottleneck": [station.name for station in study.stations].index(found.bottleneck),
        "replications": runs.replications,
        "cautions": runs.cautions,
    }
    if runs.plan is not None:
        other = base.plan if base else None
        for key, row, most in (("plan_cost", COST, math.inf), ("plan_fill_rate", FILL_RATE, 1)):
            fields[key] = figure(runs.plan[row], None if other is None else other[row], most)
    if runs.cheapest.costs is None:
        return fields | {"best_fill_rate": runs.cheapest.fill_rate}
    costs = base.cheapest.costs if base else None
    return fields | {"cheapest_cost": figure(runs.cheapest.costs, costs, search_noise=SEARCH_NOISE)}
