"""Runs the periods after the revision, from one state."""

from collections.abc import Iterator, Sequence

import numpy as np

from engine.compiled.threads import slices
from engine.demand.model import Deliveries
from engine.fab_model import Paths
from engine.progress import Progress
from engine.risk.account import Account, Totals
from engine.risk.placing import Placing
from engine.risk.plan_runs import Case, FirstStage, States
from engine.risk.rule import Rule
from engine.risk.spans import later_periods
from engine.study import Study

FROZEN, REVISED = POLICIES = (0, 1)


class SecondStage:
    def __init__(self, case: Case, first: FirstStage, placing: Placing) -> None:
        self.case, self.first, self.rule = case, first, Rule(case, first)
        self.study = later_periods(case.scored, first.periods)
        self.weights = case.weights[first.periods :]
        self.planned = case.study.horizon.periods - first.periods
        self._placing = placing
        self._lots = case.lots[:, first.periods :].copy()
        self._carried = _carried_fractions(case, first.periods)
        self._slice_size = case.model.slice_size(self.study)

    def releases(self, state: States, policy: int) -> np.ndarray:
        """Through any look-ahead, whose releases are not the plan's and are not revised."""
        lots = self._lots.copy()
        if policy == REVISED:
            lots[:, : self.planned] += self.rule.changes(state)[:, :, 0]
        return np.maximum(lots, 0)

    def run(
        self, state: States, policies: Sequence[int], count: int, seed: int, progress: Progress
    ) -> list[Totals]:
        """By policy, on common random numbers."""
        study = self.started(state)
        account = self.account(study)
        plans = [self.releases(state, policy) for policy in policies]
        totals = [
            [account.totals(*each, asked, size) for each in zip(plans, paths, strict=True)]
            for paths, asked, size in self.paths(study, state, plans, count, seed, progress)
        ]
        return [Totals.joined(list(each)) for each in zip(*totals, strict=True)]

    def account(self, study: Study) -> Account:
        return Account(study, self.weights, self.planned)

    def started(self, state: States) -> Study:
        """The later periods, as a study that starts with this state's lots and stock."""
        products = tuple(
            product.model_copy(update={"initial_stock": stock})
            for product, stock in zip(
                self.study.products, state.net_stock[:, 0].tolist(), strict=True
            )
        )
        snapshot = self._placing.snapshot(np.rint(np.maximum(state.wip[:, 0], 0)).astype(int))
        return self.study.model_copy(update={"products": products, "snapshot": snapshot})

    def paths(
        self,
        study: Study,
        state: States,
        plans: Sequence[np.ndarray],
        count: int,
        seed: int,
        progress: Progress,
    ) -> Iterator[tuple[list[Paths], Deliveries, int]]:
        """For each slice: every plan's paths, the demand, and the number of replications."""
        case = self.case
        rates = [lots.copy() for lots in plans]
        for lots in rates:
            lots[:, 0] = np.maximum(lots[:, 0] + self._carried * (lots[:, 0] > 0), 0)
        for part in slices(range(count), self._slice_size):
            progress.check()
            sample = case.model.sampler(study, seed, part)
            fresh = case.demand.deliveries(case.scored, seed, part)
            asked = self.first.belief.given(state.signals[:, 0], fresh)
            yield [sample(lots, progress) for lots in rates], asked, len(part)


def _carried_fractions(case: Case, periods: int) -> np.ndarray:
    """By product: the part of a lot by which even releases are behind their rate."""
    study = case.study
    if study.horizon.releases != "even":
        return np.zeros(len(case.lots))
    warm_up = np.array([product.warm_up_rate for product in study.products])
    due = warm_up * study.warm_up_days / study.horizon.period_days
    due += case.lots[:, :periods].sum(axis=1)
    return due - np.floor(due + 0.5 + 1e-9)
