import numpy as np
import pytest

from engine.demand.clinical import ClinicalDemand, clinical_demand
from engine.errors import InputError

SHARES = np.array([0.2, 0.3, 0.5])


def assert_mean(draws, expected):
    error = draws.std(axis=0) / np.sqrt(len(draws))
    assert np.all(np.abs(draws.mean(axis=0) - expected) < 4 * error)


def test_the_future_follows_from_the_level_and_the_patients_in_treatment():
    patients = np.array([100, 0, 40])
    demand = ClinicalDemand(np.zeros((3, 1)), np.array([1]), patients)
    paths = demand.continuations(60, 5000)
    assert_mean(paths[:, :, 0], 0.05 * patients + SHARES * (0.1 * 5 + 0.8 * 10 + 0.1 * 50))
    assert_mean(paths[:, :, -1], SHARES * (5 + 10 + 50) / 3 / 0.95)


def test_a_history_is_seeded_and_its_levels_move_one_step_at_a_time():
    demand = clinical_demand(2000, seed=4)
    assert set(np.diff(demand.levels)) == {-1, 0, 1}
    assert demand.values[2, demand.levels == 2].mean() == pytest.approx(25 / 0.95, abs=1)
    assert np.array_equal(demand.history.values, clinical_demand(2000, seed=4).values)
    assert not np.array_equal(demand.values, clinical_demand(2000, seed=5).values)


def test_an_empty_history_is_refused():
    with pytest.raises(InputError, match="at least 1 period"):
        clinical_demand(0)
