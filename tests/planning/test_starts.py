from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from engine.planning.bounds import Bounds, release_bounds
from engine.planning.starts import fractional_factorial, published_starts
from tests.builders import reference_study


def test_eight_factors_in_64_runs_have_resolution_five():
    signs = fractional_factorial(8, 6)
    for size in range(1, 5):
        assert not any(signs[:, some].prod(axis=1).sum() for some in combinations(range(8), size))


@pytest.mark.parametrize(("factors", "base"), [(3, 3), (13, 6), (40, 6), (63, 6)])
def test_columns_are_balanced_and_orthogonal(factors, base):
    signs = fractional_factorial(factors, base)
    assert not signs.sum(axis=0).any()
    assert np.array_equal(signs.T @ signs, 2**base * np.eye(factors))


def test_the_published_start_is_64_corners_and_11_space_filling_plans():
    study = reference_study()
    bounds = release_bounds(study)
    plans = published_starts(study, bounds, 75, np.random.default_rng(1))[:, 0]
    assert np.unique(plans[:64]) == pytest.approx([0.55 * 126, 0.95 * 126])
    strata = np.floor(11 * plans[64:] / bounds.most)
    assert (np.arange(11) == np.sort(strata, axis=0).T).all()


@given(arrays(float, (2, 9), elements=st.floats(-5, 30)))
def test_snapping_gives_whole_lots_in_bounds_and_keeps_the_running_total(lots):
    snapped = Bounds(np.full((2, 9), 2.0), np.full((2, 9), 20.0)).snap(lots)
    assert (snapped == snapped.round()).all() and snapped.min() >= 2 and snapped.max() <= 20
    assert np.abs((snapped - lots.clip(2, 20)).cumsum(axis=1)).max() <= 0.5 + 1e-9
