"""The one place where paths become cost and fill rate (Li 2015, equations 6.3 to 6.7)."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined, kernel
from engine.compiled.lanes import LANES, accumulate, load, maximum, minimum, spread, store
from engine.demand.model import Deliveries
from engine.fab_model import Paths, Sampler
from engine.progress import Progress
from engine.study import Study

# The rows of an outcome. Each product's fill rate follows, from PRODUCT_FILL on.
COST, WIP_COST, STOCK_COST, FILL_RATE, LATE_COST, PRODUCT_FILL = range(6)

_LATE, _ASKED, _ALL_LATE, _ALL_ASKED = range(4)


class Prices(NamedTuple):
    wip: np.ndarray  # of a lot for a time step, by (product, period)
    stock: np.ndarray
    late: np.ndarray  # by product
    initial_stock: np.ndarray


class Account(NamedTuple):
    """All that a kernel needs to score a slice's paths."""

    prices: Prices
    deliveries: Deliveries
    outcomes: np.ndarray  # by (row, replication), from zeros
    counts: np.ndarray  # scratch, for one group of lanes


NO_ACCOUNT = Account(
    Prices(np.empty((0, 0)), np.empty((0, 0)), np.empty(0), np.empty(0)),
    Deliveries(np.empty(0, np.int64), np.empty((0, 0, 0), np.float32)),
    np.empty((0, 0)),
    np.empty((0, 0)),
)


class FusedSampler(ABC):
    """A `Sampler` whose kernel can call `settle_group` itself, and so need keep no paths."""

    @abstractmethod
    def __call__(self, releases: np.ndarray, progress: Progress) -> Paths: ...

    @abstractmethod
    def settle(self, releases: np.ndarray, account: Account, progress: Progress) -> None: ...


class Ledger:
    def __init__(self, study: Study) -> None:
        step_days = study.horizon.period_days / study.horizon.steps_per_period
        self._prices = Prices(
            np.ascontiguousarray(study.by_period("wip_cost_per_day") * step_days),
            np.ascontiguousarray(study.by_period("stock_cost_per_day") * step_days),
            np.array([product.late_cost for product in study.products], float),
            np.array([product.initial_stock for product in study.products], float),
        )

    def outcomes(self, paths: Paths, deliveries: Deliveries, replications: int) -> np.ndarray:
        """Measures by (row, replication)."""
        _check_fit(paths, deliveries)
        account = self._account(deliveries)
        settle(paths, account)
        return account.outcomes[:, :replications]

    def outcomes_of_plan(
        self,
        sample: Sampler,
        releases: np.ndarray,
        deliveries: Deliveries,
        replications: int,
        progress: Progress,
    ) -> np.ndarray:
        """The same as `outcomes`, for a caller that has no use for the paths."""
        if not isinstance(sample, FusedSampler):
            return self.outcomes(sample(releases, progress), deliveries, replications)
        account = self._account(deliveries)
        sample.settle(releases, account, progress)
        return account.outcomes[:, :replications]

    def net_stock(self, paths: Paths, deliveries: Deliveries) -> np.ndarray:
        """Stock, or minus the backlog, at each step's end; shaped like the paths."""
        _check_fit(paths, deliveries)
        net = np.empty_like(paths.output)
        _run_stock(paths.output, deliveries, self._prices.initial_stock, net)
        return net

    def _account(self, deliveries: Deliveries) -> Account:
        products, width = deliveries.lots.shape[1:]
        outcomes = np.zeros((PRODUCT_FILL + products, width))
        return Account(self._prices, deliveries, outcomes, np.empty((_ALL_ASKED + 1, LANES)))


def _check_fit(paths: Paths, deliveries: Deliveries) -> None:
    if paths.output.shape[1:] != deliveries.lots.shape[1:]:
        raise ValueError("the paths and the deliveries are of different slices or studies")


@kernel
def settle(paths: Paths, account: Account) -> None:
    for column in range(0, paths.wip.shape[2], LANES):
        settle_group(paths, column, account, column)


@inlined
def settle_group(paths: Paths, source: int, account: Account, column: int) -> None:
    """Score the group of lanes at `source` in the paths as the one at `column` in the slice."""
    outcomes, counts = account.outcomes, account.counts
    for lane in range(LANES):
        counts[_ALL_LATE, lane] = counts[_ALL_ASKED, lane] = 0
    for product in range(len(account.prices.late)):
        _add_up(paths, source, account, column, product)
        for lane in range(LANES):
            late, asked = counts[_LATE, lane], counts[_ASKED, lane]
            outcomes[LATE_COST, column + lane] += account.prices.late[product] * late
            # Demand is in whole lots, and where there is none nothing is late.
            outcomes[PRODUCT_FILL + product, column + lane] = 1 - late / max(asked, 1.0)
            counts[_ALL_LATE, lane] += late
            counts[_ALL_ASKED, lane] += asked
    for lane in range(LANES):
        own = column + lane
        outcomes[COST, own] = outcomes[WIP_COST, own] + outcomes[STOCK_COST, own]
        outcomes[FILL_RATE, own] = 1 - counts[_ALL_LATE, lane] / max(counts[_ALL_ASKED, lane], 1.0)


@inlined
def _add_up(paths: Paths, source: int, account: Account, column: int, product: int) -> None:
    """Lots are summed in float32 within a period, and priced and totalled in float64."""
    prices, deliveries, outcomes, counts = account
    periods = prices.wip.shape[1]
    steps_per_period = len(paths.wip) // periods
    for lane in range(LANES):
        counts[_LATE, lane] = counts[_ASKED, lane] = 0
    net, due = spread(prices.initial_stock[product]), 0
    for period in range(periods):
        wip = stock = late = asked = spread(0)
        for step in range(period * steps_per_period, (period + 1) * steps_per_period):
            net += load(paths.output, (step, product, source))
            if due < len(deliveries.steps) and deliveries.steps[due] == step:
                size = load(deliveries.lots, (due, product, column))
                net -= size
                asked += size
                late += minimum(size, maximum(0 - net, 0))
                due += 1
            wip += load(paths.wip, (step, product, source))
            stock += maximum(net, 0)
        accumulate(outcomes, (WIP_COST, column), wip, prices.wip[product, period])
        accumulate(outcomes, (STOCK_COST, column), stock, prices.stock[product, period])
        accumulate(counts, _LATE, late, 1.0)
        accumulate(counts, _ASKED, asked, 1.0)


@kernel
def _run_stock(
    output: np.ndarray, deliveries: Deliveries, initial_stock: np.ndarray, net: np.ndarray
) -> None:
    for product in range(output.shape[1]):
        for column in range(0, output.shape[2], LANES):
            stock, due = spread(initial_stock[product]), 0
            for step in range(len(output)):
                stock += load(output, (step, product, column))
                if due < len(deliveries.steps) and deliveries.steps[due] == step:
                    stock -= load(deliveries.lots, (due, product, column))
                    due += 1
                store(net, (step, product, column), stock)
