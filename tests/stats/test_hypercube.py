import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist
from scipy.stats import qmc

from engine.stats.hypercube import maximin_hypercube


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.integers(1, 20), st.integers(1, 6))
def test_each_input_has_one_point_in_each_cell(points, inputs):
    design = maximin_hypercube(points, inputs, np.random.default_rng(0))
    assert (np.arange(points) == np.sort((design * points).astype(int), axis=0).T).all()


def test_points_lie_further_apart_than_in_the_best_of_many_random_designs():
    random = qmc.LatinHypercube(3, scramble=False, seed=0)
    best = max(pdist(random.random(40)).min() for _ in range(100))
    assert pdist(maximin_hypercube(40, 3, np.random.default_rng(0))).min() > best
