"""A plan's cost with lateness and starts priced in."""

import numpy as np

from engine.mcs.ledger import COST, LATE_COST
from engine.study import Study


def start_cost(study: Study, lots: np.ndarray) -> float:
    """Of releases by (product, period). Those of a look-ahead are not the plan's, and are free."""
    prices = [product.start_cost for product in study.products]
    return float(prices @ lots[:, : study.horizon.periods].sum(axis=1))


def total_costs(study: Study, lots: np.ndarray, outcomes: np.ndarray) -> np.ndarray:
    """By replication, from the ledger's outcomes."""
    return outcomes[COST] + outcomes[LATE_COST] + start_cost(study, lots)
