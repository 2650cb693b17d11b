from itertools import product as combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.des.model import Simulation
from engine.errors import Cancelled, InputError, NoFigure
from engine.mcs.sample_scorer import SampleScorer
from engine.mcs.total_cost import total_costs
from engine.planning.best_plan import best_plan
from engine.planning.bounds import Bounds
from engine.planning.prices import suggested_late_costs, with_late_costs
from engine.planning.release_problem import ReleaseProblem
from engine.supply.shortage import shortages
from tests.builders import build_study, product, station
from tests.small_fab import small_study, small_tables

QUICK = {"budget": 4000, "batch": 32}


@pytest.fixture
def model(small_project):
    return small_project.metamodels["flow"]


def priced(tables=None):
    tables = tables or small_tables()
    for each in tables["product"]:
        each.update(late_cost=30, start_cost=2)
    return engine.Study.from_dict(tables)


def mean_totals(study, model, plans, replications):
    plans = np.array(plans, float)
    samples = SampleScorer(study, model).samples(plans, range(replications), engine.Progress())
    return [total_costs(study, *pair).mean() for pair in zip(plans, samples, strict=True)]


def test_from_a_poor_start_it_finds_what_brute_force_finds():
    slow = product(demand=[2, 5, 3], most_release=6, late_cost=20, start_cost=1)
    study = build_study([station(minutes=200)], [slow], releases="even")
    every = mean_totals(study, Simulation(), [[x] for x in combinations(range(7), repeat=3)], 1)
    best = best_plan(study, Simulation(), budget=800, batch=1, start=[[6, 6, 6]])
    assert best.total_cost.value == pytest.approx(min(every))


def test_it_is_no_dearer_than_the_front_at_the_same_prices(model):
    study = priced()
    front = engine.search(study, model, population=16, generations=8, replications=64)
    best = best_plan(study, model, budget=20_000, batch=32)
    plans = [best.releases, *(point.releases for point in front.points)]
    ours, *theirs = mean_totals(study, model, plans, 1024)
    assert ours <= min(theirs)


def test_the_result_adds_up_and_follows_its_partial_results(model):
    study, partial = priced(), []
    best = best_plan(study, model, progress=engine.Progress(on_partial=partial.append), **QUICK)
    parts = (best.score.wip_cost, best.score.stock_cost, best.late_cost)
    assert best.total_cost.value == pytest.approx(sum(x.value for x in parts) + best.start_cost)
    assert best.start_cost == 2 * np.sum(best.releases)
    assert [each.trace for each in partial] == [best.trace[: n + 1] for n in range(len(best.trace))]
    assert (np.diff([point.runs for point in best.trace]) > 0).all()
    assert best.rescored and not partial[-1].rescored
    assert best.score.seed != partial[-1].score.seed
    assert best.is_current(study) and not best.is_current(with_late_costs(study, [30, 31]))


def test_a_seed_gives_one_plan_on_any_number_of_threads(model):
    one, three = (best_plan(priced(), model, threads=n, **QUICK) for n in (1, 3))
    assert one == three != best_plan(priced(), model, seed=2, **QUICK)


class Wary(Simulation):
    """Counts its runs, refuses a first release over 9, and distrusts a second over 8."""

    def __init__(self):
        self.runs = 0

    def refusal(self, study, releases):
        return "too many" if releases[0, 0] > 9 else None

    def overreach(self, study, releases):
        return max(releases[0, 1] / 8 - 1, 0)

    def sampler(self, study, seed, replications):
        sample = super().sampler(study, seed, replications)

        def counted(releases, progress):
            self.runs += len(replications)
            return sample(releases, progress)

        return counted


def test_it_keeps_to_its_budget_and_to_what_the_model_can_answer():
    study, wary = priced(), Wary()
    best = best_plan(study, wary, budget=600, batch=2)
    assert wary.runs - best.score.replications <= best.runs <= 600
    assert best.releases[0][0] <= 9 and best.releases[0][1] <= 8
    with pytest.raises(NoFigure, match="too many"):
        best_plan(study, wary, start=study.plan("ahead"))


def test_it_keeps_to_bounds_frozen_releases_and_supply(model):
    tables = small_tables()
    tables["component"] = [{"name": "Wafer", "initial_stock": 22, "lead_days": 30}]
    tables["product"][0].update(frozen_releases=[7.5], bill_of_materials={"Wafer": 1})
    tables["product"][1].update(most_release=3)
    study = priced(tables)
    logic, memory = releases = best_plan(study, model, **QUICK).releases
    assert logic[0] == 7.5 and sum(logic) == 21.5 and not shortages(study, releases)
    assert max(memory) == 3 and memory[1] >= 1


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.integers(0, 10**6))
def test_the_projection_is_the_nearest_point_within_the_bounds(seed):
    random = np.random.default_rng(seed)
    least = random.integers(0, 5, (2, 3)).astype(float)
    bounds = Bounds(least, least + random.integers(0, 3, (2, 3)) ** 3)
    problem = ReleaseProblem(SampleScorer(small_study(), Simulation()), bounds, engine.Progress())
    point = random.normal(8, 10, (2, 3))
    for row, projected, low, high in zip(point, problem.project(point), *bounds[:2], strict=True):
        lots = np.diff(projected, prepend=0)
        assert lots == pytest.approx(np.clip(lots, low, high))
        # A point of a polytope is the nearest if the way to no corner leads any nearer.
        corners = np.cumsum(list(combinations(*zip(low, high, strict=True))), axis=1)
        assert ((corners - projected) @ (row - projected)).max() < 1e-4


def test_suggested_late_costs_buy_high_service_and_none_is_refused(model):
    study = small_study()
    with pytest.raises(InputError, match="late cost"):
        best_plan(study, model)
    best = best_plan(with_late_costs(study, suggested_late_costs(study)), model, **QUICK)
    assert best.score.fill_rate.value > 0.8


def test_it_can_be_cancelled(model):
    progress = engine.Progress(on_partial=lambda _: progress.cancel())
    with pytest.raises(Cancelled):
        best_plan(priced(), model, budget=10**6, start=[[8] * 3] * 2, progress=progress)
