"""The one place where paths become cost and fill rate (Li 2015, equations 6.3 to 6.7)."""

import numpy as np

from engine.compiled.jit import kernel
from engine.compiled.lanes import LANES, load, maximum, minimum, spread, store
from engine.demand.model import Deliveries
from engine.fab_model import Paths
from engine.study import Study

# The rows of an outcome. Each product's fill rate follows, from PRODUCT_FILL on.
COST, WIP_COST, STOCK_COST, FILL_RATE, LATE_COST, PRODUCT_FILL = range(6)

_WIP, _STOCK, _LATE = range(3)


class Ledger:
    def __init__(self, study: Study) -> None:
        step_days = study.horizon.period_days / study.horizon.steps_per_period
        self._wip_price = study.by_period("wip_cost_per_day") * step_days
        self._stock_price = study.by_period("stock_cost_per_day") * step_days
        self._late_price = np.array([product.late_cost for product in study.products])
        self._initial_stock = np.array([product.initial_stock for product in study.products])

    def outcomes(self, paths: Paths, deliveries: Deliveries, replications: int) -> np.ndarray:
        """Measures by (row, replication)."""
        products, width = paths.wip.shape[1:]
        totals = np.zeros((3, products, width))
        scratch = np.empty((3, LANES), np.float32)
        prices = (self._wip_price, self._stock_price)
        _add_up(paths, deliveries, prices, self._initial_stock, scratch, totals)
        wip, stock, late = totals.sum(axis=1)
        asked = deliveries.lots.sum(axis=0, dtype=float)
        rows = np.empty((PRODUCT_FILL + products, width))
        rows[COST], rows[WIP_COST], rows[STOCK_COST] = wip + stock, wip, stock
        rows[LATE_COST] = self._late_price @ totals[_LATE]
        # Demand is in whole lots, and where there is none nothing is late.
        rows[FILL_RATE] = 1 - late / np.maximum(asked.sum(axis=0), 1)
        rows[PRODUCT_FILL:] = 1 - totals[_LATE] / np.maximum(asked, 1)
        return rows[:, :replications]

    def net_stock(self, paths: Paths, deliveries: Deliveries) -> np.ndarray:
        """Stock, or minus the backlog, at each step's end; shaped like the paths."""
        change = paths.output.copy()
        change[deliveries.steps] -= deliveries.lots
        change[0] += self._initial_stock[:, None]
        return change.cumsum(axis=0, out=change)


@kernel
def _add_up(
    paths: Paths,
    deliveries: Deliveries,
    prices: tuple[np.ndarray, np.ndarray],
    initial_stock: np.ndarray,
    scratch: np.ndarray,
    totals: np.ndarray,
) -> None:
    """Lots are summed in float32 within a period, and priced and totalled in float64."""
    wip_price, stock_price = prices
    products, periods = wip_price.shape
    steps_per_period = len(paths.wip) // periods
    for column in range(0, paths.wip.shape[2], LANES):
        for product in range(products):
            net, due = spread(initial_stock[product]), 0
            for period in range(periods):
                wip = stock = late = spread(0)
                for step in range(period * steps_per_period, (period + 1) * steps_per_period):
                    net += load(paths.output, (step, product, column))
                    if due < len(deliveries.steps) and deliveries.steps[due] == step:
                        size = load(deliveries.lots, (due, product, column))
                        net -= size
                        late += minimum(size, maximum(0 - net, 0))
                        due += 1
                    wip += load(paths.wip, (step, product, column))
                    stock += maximum(net, 0)
                store(scratch, _WIP, wip)
                store(scratch, _STOCK, stock)
                store(scratch, _LATE, late)
                factors = (wip_price[product, period], stock_price[product, period], 1.0)
                for part in range(3):
                    for lane in range(LANES):
                        totals[part, product, column + lane] += factors[part] * scratch[part, lane]
