"""Demand for three drugs in a clinical trial (Xie, Zhang and Ryzhov 2018, section 4.1).

Patients arrive at a rate that switches between three levels. Each takes one drug, a dose a
period, until the treatment succeeds or they drop out.
"""

from dataclasses import dataclass

import numpy as np

from engine.compiled.streams import DEFAULT_SEED, child_seed
from engine.demand.history import History, Series
from engine.errors import InputError

DRUGS = ("Drug 1", "Drug 2", "Drug 3")
ARRIVAL_RATES = np.array([5.0, 10.0, 50.0])
TRANSITIONS = np.array([[0.9, 0.1, 0.0], [0.1, 0.8, 0.1], [0.0, 0.1, 0.9]])
DRUG_SHARES = np.array([0.2, 0.3, 0.5])
SUCCESS, DROP_OUT = 0.9, 0.5
# The paper's N(1, 0.1) is read as a mean and a variance, as in its equation (1).
DOSE_VARIANCE = 0.1

_WARM_UP = 10
_PAST, _FUTURE = range(2)


@dataclass(frozen=True, eq=False)
class ClinicalDemand:
    """A history, with the hidden state that its true future depends on."""

    values: np.ndarray
    """By (drug, period)."""
    levels: np.ndarray
    """Each period's index into `ARRIVAL_RATES`."""
    patients: np.ndarray
    """By drug: those treated in the last period."""

    @property
    def history(self) -> History:
        return History(
            series=tuple(
                Series(product=drug, values=row, life=(0, len(row)))
                for drug, row in zip(DRUGS, self.values.tolist(), strict=True)
            )
        )

    def continuations(self, periods: int, paths: int, seed: int = DEFAULT_SEED) -> np.ndarray:
        """True future demand, by (path, drug, period)."""
        generator = np.random.default_rng(child_seed(seed, _FUTURE))
        level, patients = np.full(paths, self.levels[-1]), np.tile(self.patients, (paths, 1))
        return _simulate(level, patients, periods, generator)[0]


def clinical_demand(periods: int, seed: int = DEFAULT_SEED) -> ClinicalDemand:
    """A history of a trial that is already in its steady state."""
    if periods < 1:
        raise InputError(f"a history needs at least 1 period, not {periods}")
    generator = np.random.default_rng(child_seed(seed, _PAST))
    # The transitions are symmetric, so in the long run the levels are equally likely.
    level = generator.integers(len(ARRIVAL_RATES), size=1)
    nobody = np.zeros((1, len(DRUGS)), int)
    demand, levels, patients = _simulate(level, nobody, _WARM_UP + periods, generator)
    return ClinicalDemand(demand[0, :, _WARM_UP:].copy(), levels[0, _WARM_UP:], patients[0])


def _simulate(
    level: np.ndarray, patients: np.ndarray, periods: int, generator: np.random.Generator
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    demand = np.empty((*patients.shape, periods))
    levels = np.empty((len(level), periods), int)
    edges = TRANSITIONS.cumsum(axis=1)[:, :-1]
    for period in range(periods):
        level = (generator.random((len(level), 1)) >= edges[level]).sum(axis=1)
        staying = generator.binomial(patients, (1 - SUCCESS) * (1 - DROP_OUT))
        patients = staying + generator.poisson(ARRIVAL_RATES[level, None] * DRUG_SHARES)
        doses = generator.normal(patients, np.sqrt(DOSE_VARIANCE * patients))
        demand[:, :, period], levels[:, period] = np.maximum(doses, 0), level
    return demand, levels, patients
