from concurrent.futures import ThreadPoolExecutor

import numpy as np

import engine
from engine.planning.bounds import Bounds
from engine.planning.breeding import Population
from tests.small_fab import small_study


def population(size, most=9):
    bounds = Bounds(np.zeros((1, 1)), np.full((1, 1), float(most)))
    return Population(size, bounds, np.random.default_rng(1))


def test_plans_rank_by_violation_then_by_front_then_by_elbow_room():
    objectives = [(0, 0), (0, 0), (6, 6), (2, 8), (5, 5), (1, 9), (9, 1)]
    parents = population(6)
    parents.admit(np.arange(7.0).reshape(7, 1, 1), np.array(objectives), np.array([2, 1] + [0] * 5))
    first, second, *rest = parents.plans.ravel()
    assert {first, second} == {5, 6} and rest == [4, 3, 2, 1]


def test_children_are_new_and_end_when_the_bounds_leave_no_more():
    parents = population(8, most=2)
    parents.admit(np.arange(2.0).reshape(2, 1, 1), np.eye(2), np.zeros(2))
    assert parents.children().tolist() == [[[2]]]
    parents.admit(np.full((1, 1, 1), 2.0), np.ones((1, 2)), np.ones(1))
    assert not len(parents.children())


def test_searches_share_no_state_with_each_other_or_with_the_global_generator(small_project):
    def search(seed):
        settings = {"population": 8, "generations": 4, "replications": 64, "seed": seed}
        return engine.search(small_study(), small_project.metamodels["flow"], **settings)

    before = np.random.get_state()[1:3]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(search, (1, 2))) == [search(1), search(2)]
    np.testing.assert_equal(np.random.get_state()[1:3], before)
