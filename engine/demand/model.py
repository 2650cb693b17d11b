"""The seam between a model of demand and the scorer."""

from typing import NamedTuple, Protocol

import numpy as np

from engine.study import Study


class Deliveries(NamedTuple):
    """What customers ask for in a slice of replications."""

    steps: np.ndarray  # the time steps at whose end something falls due, in order
    lots: np.ndarray  # float32 by (those steps, product, replication), padded like `Paths`


class DemandModel(Protocol):
    def deliveries(self, study: Study, seed: int, replications: range) -> Deliveries:
        """Replication r depends only on the seed and on r."""


def delivery_steps(study: Study, deliveries_per_period: int) -> np.ndarray:
    """For each delivery, the time step in which its share of the period ends."""
    horizon = study.horizon
    number = np.arange(1, horizon.periods * deliveries_per_period + 1)
    return (number * horizon.steps_per_period - 1) // deliveries_per_period
