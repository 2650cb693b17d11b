import numpy as np
import pytest

from engine.demand.clinical import clinical_demand
from engine.errors import InputError
from engine.planning.drugs import DAYS, DrugProblem, optimal_rates, spsa_rates
from engine.planning.spsa import orthogonal_signs, spsa


class Bowl:
    """Least at (3, -2, 5) units, so at (3, 0, 5) within the bounds. Shared noise swamps it."""

    def __init__(self, unit=1.0, price=1.0, cliff=np.inf):
        self.scale, self.price, self.cliff, self.seen = np.full(3, unit), price, cliff, []

    def project(self, point):
        return np.maximum(point, 0)

    def costs(self, points, replications):
        self.seen += [(point, replications) for point in points]
        noise = np.random.default_rng(replications.start).normal(size=(len(replications), 3))
        at = np.array(points)[:, None] / self.scale
        costs = ((at - (3, -2, 5) - noise) ** 2).sum(axis=2).mean(axis=1) + 1e4 * noise[0, 0]
        return np.where(at[:, 0, 2] > self.cliff, np.inf, self.price * costs)


def descend(problem, budget=6000, batch=10, **settings):
    random = np.random.default_rng(1)
    return list(spsa(problem, np.zeros(3), budget=budget, batch=batch, random=random, **settings))


@pytest.mark.parametrize(("unit", "price"), [(1, 1), (1e-3, 1e9), (1e4, 1e-6)])
def test_it_finds_the_bounded_minimum_in_any_units(unit, price):
    (end,) = descend(Bowl(unit, price))
    assert end.point / unit == pytest.approx([3, 0, 5], abs=0.35)


@pytest.mark.parametrize(("budget", "batch"), [(20, 1), (999, 7), (2000, 100)])
def test_every_run_is_feasible_and_counted(budget, batch):
    bowl = Bowl()
    marks = descend(bowl, budget, batch, checkpoints=5)
    spent = sum(len(replications) for _, replications in bowl.seen)
    assert budget - 2 * batch < spent == marks[-1].runs <= budget
    assert len(marks) == 5 and min(point.min() for point, _ in bowl.seen) >= 0


@pytest.mark.parametrize(("size", "cycle"), [(1, 1), (3, 4), (8, 8), (300, 512)])
def test_a_cycle_of_directions_gives_a_linear_costs_gradient_exactly(size, cycle):
    signs, gradient = orthogonal_signs(size, np.random.default_rng(1)), np.arange(size) - 2.5
    for _ in range(2):
        rows = np.array([next(signs) for _ in range(cycle)])
        assert set(rows.flat) <= {-1, 1}
        assert rows @ gradient @ rows / cycle == pytest.approx(gradient)


def test_it_stays_where_there_are_figures():
    (end,) = descend(Bowl(cliff=4))
    assert 3 < end.point[2] <= 4


@pytest.mark.parametrize(("budget", "batch"), [(199, 10), (0, 1), (100, 0), (100.5, 1)])
def test_an_unusable_budget_is_refused(budget, batch):
    with pytest.raises(InputError, match=r"budget|batch"):
        descend(Bowl(), budget, batch)


def drug_problem(seed, scenarios):
    return DrugProblem(clinical_demand(20, seed).continuations(DAYS, scenarios, seed))


def test_the_drugs_cost_follows_the_papers_equations():
    problem, rates, total = drug_problem(1, 20), np.array([2.5, 4, 9]), 0
    for path in problem.scenarios:
        stock = np.zeros(3)
        for demand in path.T:
            short = np.maximum(demand - rates - stock, 0)
            stock = np.maximum(stock + rates - demand, 0)
            total += short @ (20, 15, 10) + stock.sum() + rates.sum()
    assert problem.expected_cost(rates) == pytest.approx(total / 20)


@pytest.mark.parametrize(("seed", "batch"), [(1, 1), (2, 10), (3, 10), (4, 100), (5, 100)])
def test_ten_thousand_runs_end_close_to_the_linear_program(seed, batch):
    problem = drug_problem(seed, 150)
    least = problem.expected_cost(optimal_rates(problem))
    found = problem.expected_cost(spsa_rates(problem, budget=10_000, batch=batch, seed=seed))
    assert least * (1 - 1e-9) <= found <= least * 1.01


@pytest.mark.parametrize("level", [0.1, 1, 8])
def test_a_walk_too_short_for_a_pilot_arrives_from_near_and_far(level):
    demand = np.random.default_rng(1).gamma(2, 1, (100, 3, DAYS)) + level
    problem = DrugProblem(demand)
    found = [problem.expected_cost(spsa_rates(problem, batch=100, seed=n)) for n in range(4)]
    assert max(found) <= 1.01 * problem.expected_cost(optimal_rates(problem))
