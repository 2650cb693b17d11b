"""What to order for a plan, and when."""

from dataclasses import dataclass

import numpy as np

from engine.study.study import Releases, Study
from engine.supply.shortage import Shortage, shortages
from engine.supply.terms import Terms, leeway, supply_terms


@dataclass(frozen=True)
class PurchaseSchedule:
    """Arrays are by (component, period). Orders and receipts fall at a period's start."""

    used: np.ndarray
    orders: np.ndarray
    receipts: np.ndarray
    """Of new orders, and of those that were on their way."""
    stock: np.ndarray
    """At the period's end. Negative where the plan cannot be fed."""
    purchase_costs: np.ndarray
    """Of new orders, in the period in which they are placed."""
    holding_costs: np.ndarray
    shortages: tuple[Shortage, ...]

    @property
    def purchase_cost(self) -> float:
        return float(self.purchase_costs.sum())

    @property
    def holding_cost(self) -> float:
        return float(self.holding_costs.sum())


def purchase_schedule(study: Study, releases: Releases) -> PurchaseSchedule:
    """The fewest whole multiples, each ordered as late as lead times and supply limits allow.

    What cannot come in time comes as soon as it can.
    """
    terms, lots = supply_terms(study), study.release_array(releases)
    used = terms.per_lot @ lots
    bought = _multiples_arriving(terms, used) * terms.multiples
    orders = np.zeros_like(bought)
    for ordered, arriving, lead in zip(orders, bought, terms.lead_periods, strict=True):
        ordered[: len(arriving[lead:])] = arriving[lead:]
    receipts = bought + terms.on_order
    provided = terms.initial_stock + receipts.cumsum(axis=1)
    stock = provided - used.cumsum(axis=1)
    stock[np.abs(stock) <= leeway(provided)] = 0
    return PurchaseSchedule(
        used=used,
        orders=orders,
        receipts=receipts,
        stock=stock,
        purchase_costs=orders * terms.prices,
        holding_costs=_mean_stock(stock, used) * terms.holding_costs * study.horizon.period_days,
        shortages=shortages(study, lots),
    )


def _multiples_arriving(terms: Terms, used: np.ndarray) -> np.ndarray:
    total = used.cumsum(axis=1)
    uncovered = np.maximum(total - terms.secured() - leeway(total), 0)
    needed = np.maximum.accumulate(np.ceil(uncovered / terms.multiples), axis=1)
    possible = np.minimum(terms.most_arriving, needed[:, -1:]).cumsum(axis=1)
    # A period may leave unused only as much of the supply as every later one can do without.
    spare = np.minimum.accumulate((possible - needed)[:, ::-1], axis=1)[:, ::-1]
    return np.diff(possible - np.maximum(spare, 0), axis=1, prepend=0)


def _mean_stock(closing: np.ndarray, used: np.ndarray) -> np.ndarray:
    """Stock falls evenly through a period, and costs nothing once it has run out."""
    opening, left = np.maximum(closing + used, 0), np.maximum(closing, 0)
    lasting = np.divide(opening, used, out=np.ones_like(used), where=(closing < 0) & (used > 0))
    return (opening + left) / 2 * lasting
