from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import betaprime

from benchmarks.nested_reference import brute_force
from engine.errors import InputError
from engine.progress import Progress
from engine.risk.inventory import Belief, Inventory
from engine.risk.inventory_policies import compare_policies, inventory_cvar

EXAMPLE = Inventory(Belief.after([300] * 20))
QUICK = {"paths": 20_000, "points": 30, "runs": 2_000}


@pytest.mark.parametrize(("seen", "truth", "error"), [(10, 53_770, 150), (100, 30_535, 26)])
def test_the_papers_example(seen, truth, error):
    risk = inventory_cvar(Inventory(Belief.after([300] * seen)))
    assert risk.cvar == pytest.approx(truth, abs=3 * np.hypot(error, risk.draws.std()))
    assert risk.high - risk.low < 0.025 * truth


@pytest.mark.parametrize(
    "changes",
    [
        {"reorder_point": 900, "quantity": 500, "lead_days": 4, "discount": 0.9},
        {"reorder_point": 50, "quantity": 1_500, "lead_days": 1, "replan_after": 5},
        {"replan_after": 0},
        {"replan_after": 10},
    ],
)
def test_other_settings_meet_brute_force(changes):
    case = replace(EXAMPLE, **changes)
    risk = inventory_cvar(case, **QUICK)
    truth = brute_force(case, paths=100_000, strata=500, runs=2_000)
    # The brute force's own standard error is under 0.5%.
    assert risk.cvar == pytest.approx(truth, abs=3 * np.hypot(risk.draws.std(), 0.005 * truth))


def test_with_no_stock_the_cost_is_that_of_predicted_demand():
    case = replace(EXAMPLE, quantity=0, stock=0, replan_after=0)
    demand = betaprime(10, 20, scale=6_000.5)
    risk = inventory_cvar(case, **QUICK)
    truth = 5 * demand.expect(lb=demand.ppf(0.95), conditional=True)
    assert risk.cvar == pytest.approx(truth, abs=3 * risk.draws.std())


@pytest.mark.parametrize(("reorder_point", "cost", "due"), [(100, 390, 200), (99, 150, 0)])
def test_day_zero_applies_the_policy(reorder_point, cost, due):
    case = replace(EXAMPLE, reorder_point=reorder_point, replan_after=0)
    first = case.first_stage(1, 0, 1, Progress())
    assert (first.costs.tolist(), first.states.tolist()) == ([cost], [[100, 0, due, 6_000.5]])


def test_with_no_demand_only_the_discounted_stock_costs():
    risk = inventory_cvar(Inventory(Belief.after([0] * 500), discount=0.9), **QUICK)
    held = [100] + [300] * 9
    assert risk.cvar == pytest.approx(390 + 1.5 * 0.9 ** np.arange(1, 11) @ held, abs=0.2)


@settings(max_examples=12)
@given(
    st.lists(st.floats(0, 1e9), min_size=2, max_size=5),
    st.sampled_from([0, 100, 1e7]),
    st.sampled_from([0, 0.1, 200]),
    st.integers(0, 4),
    st.integers(1, 6),
)
def test_any_case_has_an_ordered_finite_answer(demands, reorder_point, quantity, replan, lead):
    case = Inventory(Belief.after(demands), reorder_point, quantity, replan, 4, lead)
    risk = inventory_cvar(case, paths=200, points=10, runs=100)
    assert risk.cvar >= 150
    assert -np.inf < risk.low <= risk.cvar <= risk.high < np.inf


def test_policies_share_their_random_numbers():
    budget = {"paths": 2_000, "points": 20, "runs": 4_000}
    (best, other), risk = compare_policies(EXAMPLE, [100, 100], [200, 240], **budget)
    assert (best.quantity, best.cvar, best.excess_high) == (240, risk.cvar, 0)
    assert other.cvar == inventory_cvar(EXAMPLE, **budget).cvar
    assert other.low < best.high
    assert 0 < other.excess_low < other.cvar - best.cvar < other.excess_high


@pytest.mark.parametrize("demands", [[], [300], [1, -1], [1, np.nan]])
def test_a_history_that_gives_no_belief_is_refused(demands):
    with pytest.raises(InputError):
        Belief.after(demands)


def test_every_bad_setting_is_named():
    with pytest.raises(InputError) as caught:
        replace(EXAMPLE, stock=np.nan, replan_after=11, lead_days=0, discount=0)
    named = [fault.place for fault in caught.value.faults]
    assert named == ["stock", "replan_after", "lead_days", "discount"]
