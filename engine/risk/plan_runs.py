"""Runs of a whole plan, and where each stands at the revision."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from engine.compiled.streams import child_seed
from engine.compiled.threads import map_in_order, slices
from engine.demand.learnt import demand_model_of
from engine.demand.model import Deliveries, DemandModel
from engine.fab_model import FabModel, Paths
from engine.progress import Progress
from engine.risk.account import Account, Totals
from engine.risk.belief import Belief
from engine.risk.spans import first_periods
from engine.study import Study
from engine.study.look_ahead import LookAhead
from engine.study.study import Releases

_BELIEF = 200


@dataclass(frozen=True)
class Case:
    """A plan, and all that it is run on."""

    study: Study
    scored: Study  # carried on through any look-ahead, as `lots` and `weights` are
    lots: np.ndarray
    weights: np.ndarray  # by period: its discount
    model: FabModel
    demand: DemandModel
    threads: int | None


class States(NamedTuple):
    """The fab at the revision, by (product or signal, run)."""

    wip: np.ndarray
    net_stock: np.ndarray
    signals: np.ndarray

    def at(self, run: int) -> "States":
        return States(*(rows[:, run : run + 1] for rows in self))


class FirstStage(NamedTuple):
    periods: int
    belief: Belief
    totals: Totals
    states: States


def case_of(
    study: Study, model: FabModel, plan: Releases, discount: float = 1, threads: int | None = None
) -> Case:
    ahead = LookAhead(study)
    lots = ahead.releases(study.release_array(plan))
    weights = float(discount) ** np.arange(lots.shape[1])
    return Case(study, ahead.study, lots, weights, model, demand_model_of(study), threads)


def belief_at(case: Case, periods: int, seed: int, progress: Progress) -> Belief:
    cut = periods * case.study.horizon.steps_per_period
    return Belief(case.scored, case.demand, cut, child_seed(seed, _BELIEF), progress)


def run_whole(case: Case, count: int, seed: int, progress: Progress) -> Totals:
    return _run(case, None, count, seed, progress)[0]


def run_to_revision(
    case: Case, periods: int, belief: Belief, count: int, seed: int, progress: Progress
) -> tuple[Totals, FirstStage]:
    """The same runs as `run_whole`, and their first periods."""
    whole, early = _run(case, (periods, belief), count, seed, progress)
    totals, states = zip(*early, strict=True)
    joined = States(*(np.hstack(rows, dtype=float) for rows in zip(*states, strict=True)))
    return whole, FirstStage(periods, belief, Totals.joined(list(totals)), joined)


def _run(
    case: Case, revision: tuple[int, Belief] | None, count: int, seed: int, progress: Progress
) -> tuple[Totals, list[tuple[Totals, States]]]:
    study, periods = case.scored, revision[0] if revision else 1
    account = Account(study, case.weights, case.study.horizon.periods)
    early = Account(first_periods(study, periods), case.weights[:periods], periods)
    cut = periods * study.horizon.steps_per_period

    def work(part: range) -> tuple[Totals, list[tuple[Totals, States]]]:
        paths = case.model.sampler(study, seed, part)(case.lots, progress)
        asked = case.demand.deliveries(study, seed, part)
        whole = account.totals(case.lots, paths, asked, len(part))
        if not revision:
            return whole, []
        due = np.searchsorted(asked.steps, cut)
        seen = Paths(paths.wip[:cut], paths.output[:cut]), Deliveries(*(x[:due] for x in asked))
        state = paths.wip[cut - 1], early.ledger.net_stock(*seen)[-1], revision[1].signals(asked)
        states = States(*(rows[:, : len(part)].copy() for rows in state))
        return whole, [(early.totals(case.lots[:, :periods], *seen, len(part)), states)]

    parts = slices(range(count), case.model.slice_size(study))
    done = list(map_in_order(work, parts, case.threads, progress))
    return Totals.joined([whole for whole, _ in done]), [x for _, each in done for x in each]
