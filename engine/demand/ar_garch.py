"""Demand as the study states it: firm, or AR-GARCH around its mean (Li 2015, Appendix I)."""

import math

import numpy as np

from engine.compiled.jit import kernel
from engine.compiled.lanes import padded
from engine.compiled.streams import DEMAND, normal, stream
from engine.demand.model import Deliveries, delivery_steps
from engine.study import Study
from engine.study.remembered import per_study


class StatedDemand:
    """Products are independent of each other."""

    def deliveries(self, study: Study, seed: int, replications: range) -> Deliveries:
        steps, products = _timetable(study)
        lots = np.zeros((len(steps), len(products), padded(len(replications))), np.float32)
        for product, (means, rows, terms) in enumerate(products):
            _add_deliveries(means, rows, terms, seed, replications.start, product, lots)
        return Deliveries(steps, lots)


@per_study
def _timetable(study: Study) -> tuple[np.ndarray, list[tuple]]:
    """The steps with a delivery; and each product's means, rows among those steps, and noise."""
    demands = [product.demand for product in study.products]
    due = [delivery_steps(study, demand.deliveries_per_period) for demand in demands]
    steps, products = np.unique(np.concatenate(due)), []
    for demand, own in zip(demands, due, strict=True):
        count, noise = demand.deliveries_per_period, demand.ar_garch
        terms = (noise.ar, noise.omega, noise.alpha, noise.beta) if noise else (0.0,) * 4
        products.append((np.repeat(demand.mean, count) / count, np.searchsorted(steps, own), terms))
    return steps, products


@kernel
def _add_deliveries(
    means: np.ndarray,
    rows: np.ndarray,
    terms: tuple[float, ...],
    seed: int,
    first_replication: int,
    product: int,
    lots: np.ndarray,
) -> None:
    ar, omega, alpha, beta = terms
    for column in range(lots.shape[2]):
        key = stream(seed, first_replication + column, DEMAND, product)
        deviation, variance = 0.0, omega / (1 - alpha - beta)
        for delivery in range(len(means)):
            error = math.sqrt(variance) * normal(key, delivery) if omega > 0 else 0.0
            deviation = ar * deviation + error
            variance = omega + alpha * error**2 + beta * variance
            size = np.floor(means[delivery] + deviation + 0.5)
            lots[rows[delivery], product, column] += max(size, 0.0)
