"""The prices that turn lateness and starts into cost."""

from collections.abc import Sequence

import numpy as np

from engine.study import Study
from engine.study.capacity import raw_calendar_minutes
from engine.study.operations import yields

_SHORT_CHANCE = 0.05
_CYCLE_TIME_FACTOR = 2
_MOST_PRICE = 1e12


def has_late_cost(study: Study) -> bool:
    """Without one, the cheapest plan is to start nothing."""
    return any(product.late_cost for product in study.products)


def suggested_late_costs(study: Study) -> tuple[float, ...]:
    """By product, to two digits: a late cost at which it pays to deliver nearly all lots on time.

    It is twice what a good lot costs to make, plus the newsvendor's price of running short at one
    delivery in twenty.
    """
    cycle_days = _CYCLE_TIME_FACTOR * raw_calendar_minutes(study) / (24 * 60)
    wip, stock = (study.by_period(f"{key}_cost_per_day").mean(axis=1) for key in ("wip", "stock"))
    making = (wip * cycle_days + [each.start_cost for each in study.products]) / yields(study)
    deliveries = np.array([each.demand.deliveries_per_period for each in study.products])
    holding = stock * study.horizon.period_days / deliveries
    prices = np.minimum(2 * making + holding / _SHORT_CHANCE, _MOST_PRICE)
    return tuple(float(f"{price:.2g}") or 1.0 for price in prices)


def with_late_costs(study: Study, prices: Sequence[float]) -> Study:
    """`prices` are in the order of the study's products."""
    tables = study.to_dict()
    for product, price in zip(tables["product"], prices, strict=True):
        product["late_cost"] = price
    return Study.from_dict(tables)
