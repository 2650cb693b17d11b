"""The total cost of some of a study's periods, discounted to its first."""

from typing import NamedTuple

import numpy as np

from engine.demand.model import Deliveries
from engine.fab_model import Paths
from engine.mcs.ledger import COST, FILL_RATE, LATE_COST, PRODUCT_FILL, Ledger
from engine.mcs.total_cost import start_cost
from engine.study import Study


class Totals(NamedTuple):
    """By replication, which is the last axis."""

    cost: np.ndarray
    late: np.ndarray  # lots, of all products
    asked: np.ndarray
    product_fill_rates: np.ndarray

    @property
    def fill_rate(self) -> np.ndarray:
        return fill_rate(self.late, self.asked)

    @classmethod
    def joined(cls, slices: list["Totals"]) -> "Totals":
        return cls(*(np.concatenate(rows, axis=-1) for rows in zip(*slices, strict=True)))


def fill_rate(late: np.ndarray, asked: np.ndarray) -> np.ndarray:
    return 1 - late / np.maximum(asked, 1)


class Account:
    def __init__(self, study: Study, weights: np.ndarray, planned: int) -> None:
        """`weights` discount each period. Those after the first `planned` are a look-ahead."""
        self._study, self._weights, self._planned = study, weights, planned
        keys = ("wip_cost_per_day", "stock_cost_per_day")
        prices = {key: (study.by_period(key) * weights).tolist() for key in keys}
        products = tuple(
            product.model_copy(update={key: tuple(prices[key][index]) for key in keys})
            for index, product in enumerate(study.products)
        )
        self.ledger = Ledger(study.model_copy(update={"products": products}))
        self._late_price = np.array([product.late_cost for product in study.products])

    def totals(self, lots: np.ndarray, paths: Paths, deliveries: Deliveries, count: int) -> Totals:
        outcomes = self.ledger.outcomes(paths, deliveries, count)
        lateness = outcomes[LATE_COST]
        if lateness.any() and (self._weights != 1).any():
            lateness = self._discounted_lateness(paths, deliveries)[:count]
        starts = start_cost(self._study, (lots * self._weights)[:, : self._planned])
        asked = deliveries.lots[:, :, :count].sum(axis=(0, 1), dtype=float)
        late = (1 - outcomes[FILL_RATE]) * np.maximum(asked, 1)
        return Totals(outcomes[COST] + lateness + starts, late, asked, outcomes[PRODUCT_FILL:])

    def _discounted_lateness(self, paths: Paths, deliveries: Deliveries) -> np.ndarray:
        """The ledger has one price for a late lot, whatever its period."""
        backlog = -self.ledger.net_stock(paths, deliveries)[deliveries.steps]
        weights = self._weights[deliveries.steps // self._study.horizon.steps_per_period]
        late = np.clip(backlog, 0, deliveries.lots)
        return np.einsum("d,p,dpr->r", weights, self._late_price, late)
