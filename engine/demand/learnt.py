"""Demand whose scenarios come from a model of each product's history."""

import numpy as np

from engine.compiled.jit import kernel
from engine.compiled.streams import DEMAND, child_seed, open_uniform, random_bits, stream
from engine.demand.ar_garch import StatedDemand
from engine.demand.model import Deliveries, DemandModel, delivery_steps
from engine.demand.study_fits import fits_of
from engine.limits import MOST_LOTS
from engine.study import Study

MOST_STRETCH = 4.0
"""What a mean has beyond this multiple of the model's is firm, or a rare order would grow vast."""
_SCENARIOS, _ROUNDING = 101, 102


def demand_model_of(study: Study) -> DemandModel:
    """Nothing is fitted until deliveries are first asked for."""
    return LearntDemand() if learnt_products(study) else StatedDemand()


def learnt_products(study: Study) -> list[int]:
    return [at for at, product in enumerate(study.products) if product.demand.model]


class LearntDemand:
    """Scenarios are scaled to the study's means. Products with no history keep stated demand."""

    def deliveries(self, study: Study, seed: int, replications: range) -> Deliveries:
        steps, lots = StatedDemand().deliveries(study, seed, replications)
        periods, means = study.horizon.periods, study.mean_demand()
        rounding = child_seed(seed, _ROUNDING)
        for own, fit, expected in fits_of(study, periods):
            paths = fit.scenarios(periods, child_seed(seed, _SCENARIOS, own[0]), replications)
            scale = np.minimum(means[own] / np.maximum(expected, 1e-12), MOST_STRETCH)
            firm = np.maximum(means[own] - scale * expected, 0)
            paths = np.minimum(paths * scale + firm, MOST_STRETCH * MOST_LOTS)
            for at, product in enumerate(own):
                count = study.products[product].demand.deliveries_per_period
                rows = np.searchsorted(steps, delivery_steps(study, count))
                lots[:, product] = 0
                demand = np.ascontiguousarray(paths[:, at])
                _split(demand, rows, rounding, replications.start, product, lots)
        return Deliveries(steps, lots)


@kernel
def _split(
    demand: np.ndarray,
    rows: np.ndarray,
    seed: int,
    first_replication: int,
    product: int,
    lots: np.ndarray,
) -> None:
    """Whole lots from `demand`, by (replication, period).

    Fractions carry over from a uniform start, so that each delivery has exactly its mean, and the
    running total is always within one lot of the scenario's.
    """
    count = len(rows) // demand.shape[1]
    for column in range(demand.shape[0]):
        key = stream(seed, first_replication + column, DEMAND, product)
        owed = open_uniform(random_bits(key, 0))
        for delivery in range(len(rows)):
            owed += demand[column, delivery // count] / count
            size = np.floor(owed)
            owed -= size
            lots[rows[delivery], product, column] += size
