"""The components of a study, as arrays."""

from typing import NamedTuple

import numpy as np

from engine.study import Study
from engine.study.remembered import per_study

# In binary, three lots that use 0.1 each need a little more than 0.3.
_ROUNDING = 1e-12
_NEGLIGIBLE_UNITS = 1e-9


class Terms(NamedTuple):
    """By (component, period), unless a comment says otherwise."""

    per_lot: np.ndarray  # units by (component, product)
    multiples: np.ndarray  # by (component, 1)
    lead_periods: np.ndarray  # by component
    initial_stock: np.ndarray  # by (component, 1)
    on_order: np.ndarray
    most_arriving: np.ndarray  # multiples that new orders can bring at the period's start
    prices: np.ndarray
    holding_costs: np.ndarray  # for a unit and a day

    def secured(self) -> np.ndarray:
        """The units that stock and open orders provide up to each period."""
        return self.initial_stock + self.on_order.cumsum(axis=1)

    def obtainable(self) -> np.ndarray:
        """The same, with every order as large as it may be. Infinite once no limit binds."""
        return self.secured() + self.most_arriving.cumsum(axis=1) * self.multiples


@per_study
def supply_terms(study: Study) -> Terms:
    components, periods = study.components, study.horizon.periods
    per_lot = np.zeros((len(components), len(study.products)))
    on_order, arriving, prices, holding = np.zeros((4, len(components), periods))
    leads = np.array([each.lead_periods(study.horizon.period_days) for each in components], int)
    for index, (each, lead) in enumerate(zip(components, leads, strict=True)):
        per_lot[index] = [product.bill_of_materials.get(each.name, 0) for product in study.products]
        on_order[index, : len(each.on_order)] = each.on_order[:periods]
        limits = np.full(periods, np.inf if each.supply_limit is None else each.supply_limit)
        orderable = np.floor(limits / each.order_multiple * (1 + _ROUNDING))
        arriving[index, lead:] = orderable[: max(periods - lead, 0)]
        prices[index], holding[index] = each.price, each.holding_cost_per_day
    multiples = np.array([each.order_multiple for each in components])[:, None]
    stock = np.array([each.initial_stock for each in components])[:, None]
    return Terms(per_lot, multiples, leads, stock, on_order, arriving, prices, holding)


def leeway(units: np.ndarray) -> np.ndarray:
    """How far a need may exceed so many units through rounding alone."""
    return _ROUNDING * units + _NEGLIGIBLE_UNITS
