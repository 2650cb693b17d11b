from functools import partial

import numpy as np
import pytest

from benchmarks.nested_reference import Formula
from engine.errors import Cancelled, InputError
from engine.progress import Progress
from engine.risk.design import covering_paths
from engine.risk.direct import direct_cvar
from engine.risk.nested import nested_cvar

SMALL = [
    partial(nested_cvar, paths=400, points=12, runs=40),
    partial(direct_cvar, paths=60, runs=40),
]


def standard_error(risk):
    return risk.draws.std()


@pytest.mark.parametrize(("dimensions", "hidden"), [(2, 0), (10, 0), (4, 5)])
def test_kriging_meets_the_formula_on_awkward_coordinates(dimensions, hidden):
    problem = Formula(dimensions, hidden)
    truth = problem.exact(paths=200_000)
    risk = nested_cvar(problem, points=80, runs=400)
    assert risk.cvar == pytest.approx(truth, abs=3 * standard_error(risk))
    assert risk.low < risk.cvar < risk.high < risk.low + 0.04 * truth


def test_direct_sampling_meets_the_formula():
    problem = Formula(3)
    truth = problem.exact(0.9, paths=200_000)
    risk = direct_cvar(problem, level=0.9, paths=1_500, runs=500)
    assert risk.cvar == pytest.approx(truth, abs=3 * standard_error(risk))


def test_the_interval_holds_the_error_of_few_paths():
    problem = Formula(2)
    truth = problem.exact(paths=200_000)
    risks = [nested_cvar(problem, paths=300, points=16, runs=1_000, seed=s) for s in range(16)]
    # At a true 90%, 11 or fewer of 16 has a chance of 2%.
    assert sum(risk.low < truth < risk.high for risk in risks) >= 12


@pytest.mark.parametrize("estimate", SMALL)
def test_the_seed_decides_and_the_threads_do_not(estimate):
    one, three = (estimate(Formula(3), seed=4, threads=threads) for threads in (1, 3))
    assert (one.cvar, one.low) == (three.cvar, three.low)
    assert estimate(Formula(3), seed=5).cvar != one.cvar
    assert "of the 40 runs" in one.cautions[-1]


@pytest.mark.parametrize("estimate", SMALL)
def test_progress_rises_to_one_and_can_be_cancelled(estimate):
    shares = []
    estimate(Formula(2), progress=Progress(lambda share, _: shares.append(share)))
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)
    progress = Progress(lambda *_: progress.cancel())
    with pytest.raises(Cancelled):
        estimate(Formula(2), progress=progress)


@pytest.mark.parametrize(
    ("name", "value"),
    [("level", 95), ("level", np.nan), ("paths", 19), ("runs", 1e3), ("points", 2), ("seed", -1)],
)
def test_a_bad_budget_is_refused(name, value):
    with pytest.raises(InputError, match=name):
        nested_cvar(Formula(2), **{name: value})


def test_the_design_spreads_along_correlated_states():
    generator = np.random.default_rng(0)
    line = generator.uniform(size=3_000)
    states = np.column_stack([line, -1e5 * line, np.ones(3_000)])
    chosen = covering_paths(states, np.flatnonzero(line > 0.5), 10, generator)
    assert np.sort(line[chosen]) == pytest.approx(np.linspace(0.525, 0.975, 10), abs=0.015)


def test_the_design_repeats_paths_only_when_it_must():
    chosen = covering_paths(np.ones((9, 2)), np.array([2, 5, 7]), 6, np.random.default_rng(0))
    assert sorted(chosen) == [2, 2, 5, 5, 7, 7]
