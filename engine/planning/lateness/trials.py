"""Runs plans on common random numbers, and keeps what each delivery found waiting for it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from engine.compiled.lanes import LANES
from engine.compiled.threads import map_in_order, slices
from engine.fab_model import FabModel
from engine.mcs.ledger import COST, FILL_RATE, PRODUCT_FILL
from engine.mcs.scorer import Scorer
from engine.planning.lateness.result import Standing
from engine.planning.lateness.words import count
from engine.planning.release_problem import silent
from engine.progress import Progress
from engine.study import Study
from engine.study.capacity import raw_calendar_minutes
from engine.supply.allowance import allowance

# A model's slices shrink as its fab grows, so a few of them are a budget that fits any fab.
_SLICES, _SLICES_OF_A_LARGE_FAB, _FEWEST_REPLICATIONS = 12, 2, 4
_HALVINGS = 24
_DEMAND_DRAWS, _DRAWS_AT_ONCE = 1024, 128


@dataclass(frozen=True)
class Run:
    """One plan's outcome. Time is in periods, and goes on through any look-ahead."""

    starts: np.ndarray  # by (product, period)
    times: np.ndarray  # of the deliveries
    asked: np.ndarray  # by (delivery, product, replication)
    backlog: np.ndarray  # the same, just after the delivery; negative for stock
    wip: np.ndarray  # means by (time step, product)
    output: np.ndarray
    outcomes: np.ndarray  # means by ledger row

    @cached_property
    def periods(self) -> np.ndarray:
        """Of the deliveries, from 0."""
        return np.ceil(self.times - 1e-9).astype(int) - 1

    @cached_property
    def late_by_delivery(self) -> np.ndarray:
        return np.clip(self.backlog, 0, self.asked).mean(axis=2, dtype=float)

    @cached_property
    def late(self) -> np.ndarray:
        return self._by_period(self.late_by_delivery)

    @cached_property
    def demand(self) -> np.ndarray:
        return self._by_period(self.asked.mean(axis=2, dtype=float))

    @cached_property
    def owed(self) -> np.ndarray:
        """By (delivery, product): the mean backlog. Unlike late lots, it has no ceiling."""
        return np.maximum(self.backlog, 0).mean(axis=2, dtype=float)

    def _by_period(self, lots: np.ndarray) -> np.ndarray:
        table = np.zeros(self.starts.shape[::-1])
        np.add.at(table, self.periods, lots)
        return table.T

    def due(self, product: int, period: int) -> float:
        """When a period's late lots fall due, on average."""
        rows = self.periods == period
        return float(
            np.average(self.times[rows], weights=self.late_by_delivery[rows, product] + 1e-12)
        )

    def lots_short(self, product: int, period: int, target: float) -> float:
        """How many more finished lots would just meet the target. Negative if some are spare."""
        rows = self.periods == period
        backlog, asked = self.backlog[rows, product], self.asked[rows, product]
        allowed = (1 - target) * asked.sum(dtype=float)
        low, high = float((backlog - asked).min()), float(backlog.max())
        for _ in range(_HALVINGS):
            middle = (low + high) / 2
            enough = np.clip(backlog - middle, 0, asked).sum(dtype=float) <= allowed
            low, high = (low, middle) if enough else (middle, high)
        return high

    def missed(self, target: float | np.ndarray) -> np.ndarray:
        return self.late > (1 - target) * self.demand + 1e-6

    def standing(self, study: Study, product: int, period: int) -> Standing:
        late, names = self.late[product, period], [each.name for each in study.products]
        return Standing(
            late_lots=late,
            period_fill_rate=1 - late / max(self.demand[product, period], 1e-9),
            cost_mean=self.outcomes[COST],
            fill_rate=self.outcomes[FILL_RATE],
            product_fill_rates=dict(zip(names, self.outcomes[PRODUCT_FILL:].tolist(), strict=True)),
        )


class Trials(Scorer):
    def __init__(
        self,
        study: Study,
        model: FabModel,
        replications: int | None,
        seed: int,
        threads: int | None,
        progress: Progress,
    ) -> None:
        super().__init__(study, model, seed=seed, threads=threads, keep_draws=True)
        if replications is None:
            pieces = _SLICES if self.slice_size > LANES else _SLICES_OF_A_LARGE_FAB
            replications = max(pieces * self.slice_size, _FEWEST_REPLICATIONS)
        self.replications, self._progress = replications, silent(progress)
        self._parts = slices(range(replications), self.slice_size)

    @property
    def scored(self) -> Study:
        """The study with its look-ahead."""
        return self._scored

    def of(self, study: Study) -> "Trials":
        """The same futures in a study that differs."""
        return Trials(
            study, self.model, self.replications, self.seed, self._threads, self._progress
        )

    def expected_demand(self, product: int) -> np.ndarray:
        """By delivery. Demand alone is cheap to draw, so this rests on more futures than a run."""
        total = []
        for part in slices(range(max(_DEMAND_DRAWS, self.replications)), _DRAWS_AT_ONCE):
            self._progress.check()
            lots = self._demand.deliveries(self._scored, self.seed, part).lots
            total.append(lots[:, product, : len(part)].sum(axis=1, dtype=float))
        return np.sum(total, axis=0) / max(_DEMAND_DRAWS, self.replications)

    def cautions(self, lots: np.ndarray) -> tuple[str, ...]:
        few = f"This rests on only {count(self.replications, 'run')}, so chance may have a say."
        doubts = self.model.cautions(self._scored, self._carried_on(lots))
        return (*doubts, few) if self.replications < LANES else doubts

    def run(self, lots: np.ndarray) -> Run:
        starts = self._scorable(lots)

        def work(part: range) -> tuple[np.ndarray, ...]:
            (sample, due), size = self._draws(part), len(part)
            paths = sample(starts, self._progress)
            finished = np.add.reduceat(paths.output, np.append(0, due.steps[:-1] + 1), axis=0)
            backlog = (due.lots - finished)[..., :size].cumsum(axis=0)
            wip, output = (curve[..., :size].sum(axis=2) for curve in paths)
            outcomes = self._ledger.outcomes(paths, due, size).sum(axis=1)
            return due.steps, due.lots[..., :size], backlog, wip, output, outcomes

        results = map_in_order(work, self._parts, self._threads, self._progress)
        steps, asked, backlog, *sums = zip(*results, strict=True)
        stock = np.array([each.initial_stock for each in self.study.products], np.float32)
        return Run(
            starts,
            (steps[0] + 1) / self.study.horizon.steps_per_period,
            np.concatenate(asked, axis=2),
            np.concatenate(backlog, axis=2) - stock[:, None],
            *(np.sum(each, axis=0, dtype=float) / self.replications for each in sums),
        )


def as_fed(study: Study, lots: np.ndarray) -> np.ndarray:
    """The plan as it would happen: a lot whose components are missing waits for them."""
    supply = allowance(study, np.zeros_like(lots), lots) if study.components else None
    if supply is None:
        return lots
    return np.maximum(supply.repaired(lots, np.full_like(lots, np.inf)), 0)


def cycle_periods(study: Study, run: Run, product: int) -> float:
    """By Little's law, and at least the raw process time."""
    raw = float(raw_calendar_minutes(study)[product]) / study.horizon.period_minutes
    wip = run.wip[:, product]
    passed = (run.output[:, product].sum() + run.starts[product].sum()) / 2
    return max(wip.sum() / study.horizon.steps_per_period / passed, raw) if passed >= 1 else raw
