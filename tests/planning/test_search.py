from itertools import product as combinations

import numpy as np
import pytest

import engine
from engine.des.model import Simulation
from engine.errors import NoFigure
from engine.mcs.scorer import Scorer
from engine.planning.bounds import Bounds, release_bounds
from engine.planning.candidate import Candidate, with_midpoints
from tests.builders import build_study, product, station
from tests.small_fab import small_study, small_tables

QUICK = {"population": 16, "generations": 8, "replications": 64}


@pytest.fixture
def model(small_project):
    return small_project.metamodels["flow"]


def figures(scores):
    return [(score.cost_mean.value, score.fill_rate.value) for score in scores]


def test_it_finds_the_front_that_brute_force_finds():
    """With no randomness, the 343 plans of a three-day horizon can all be scored exactly."""
    slow = product(demand=[2, 5, 3], most_release=6)
    study = build_study([station(minutes=300)], [slow], releases="even")
    plans = [[lots] for lots in combinations(range(7), repeat=3)]
    every = set(figures(Scorer(study, Simulation()).scores(plans, 1)))
    best = {a for a in every if not any(b != a and b[0] <= a[0] and b[1] >= a[1] for b in every)}
    front = engine.search(study, Simulation(), population=24, generations=15, replications=1)
    assert figures(point.score for point in front.points) == sorted(best)


@pytest.mark.parametrize("start", ["demand", "paper"])
def test_the_front_rises_within_the_bounds_and_is_scored_afresh(model, start):
    study, partial = small_study(), []
    progress = engine.Progress(on_partial=partial.append)
    front = engine.search(study, model, start=start, progress=progress, **QUICK)
    assert (np.diff(figures(point.score for point in front.points), axis=0) > 0).all()
    lots, bounds = np.array([point.releases for point in front.points]), release_bounds(study)
    assert ((lots >= bounds.least) & (lots <= bounds.most)).all()
    assert lots[:, 0].max() <= 16 and lots[:, 1, 1].min() >= 1
    assert [each.generations for each in partial] == list(range(1, 9))
    assert front.rescored and not partial[-1].rescored
    assert front.points[0].score.seed != partial[-1].points[0].score.seed


def test_a_seed_gives_one_front_on_any_number_of_threads(model):
    one, three = (engine.search(small_study(), model, threads=n, **QUICK) for n in (1, 3))
    assert one == three != engine.search(small_study(), model, seed=2, **QUICK)


def test_cheapest_is_the_first_plan_with_the_fill_rate(model):
    front = engine.search(small_study(), model, **QUICK)
    enough = [point for point in front.points if point.score.fill_rate.value >= 0.8]
    assert front.cheapest(0.8) == min(enough, key=lambda point: point.score.cost_mean.value)
    assert front.cheapest(1.01) is None


def test_it_can_end_on_the_simulation(model):
    study = small_study()
    point = engine.search(study, model, confirm=True, **QUICK).points[-1]
    scorer = Scorer(study, Simulation(), seed=point.score.seed)
    assert [point.score] == scorer.scores([point.releases], point.score.replications)


def with_least_fill_rate(rate, **keys):
    tables = small_tables()
    tables["product"][1].update(least_fill_rate=rate, **keys)
    return engine.Study.from_dict(tables)


def test_every_plan_gives_a_product_its_least_fill_rate(model):
    free, bound = (
        engine.search(study, model, **QUICK) for study in (small_study(), with_least_fill_rate(0.7))
    )
    assert free.points[0].score.product_fill_rates[1].value < 0.7
    assert len(bound.points) > 3
    assert all(point.score.product_fill_rates[1].value >= 0.7 for point in bound.points)


def test_a_least_fill_rate_out_of_reach_is_said_to_be(model):
    front = engine.search(with_least_fill_rate(0.99, most_release=2), model, **QUICK)
    assert all("least fill rate" in point.score.cautions[-1] for point in front.points)


def test_it_keeps_to_the_trained_range(model):
    narrow = model.trained_range.model_copy(update={"peak_load": 0.5})
    tables = small_tables()
    tables["horizon"]["warm_up_days"] = 0
    study = engine.Study.from_dict(tables)
    front = engine.search(study, model.model_copy(update={"trained_range": narrow}), **QUICK)
    assert max(np.sum(point.releases, axis=0).max() for point in front.points) <= 12


class Fussy(Simulation):
    def __init__(self, most):
        self.most = most

    def refusal(self, study, releases):
        return "too many lots" if releases.sum() > self.most else None


def test_it_is_not_drawn_to_plans_without_figures():
    front = engine.search(small_study(), Fussy(25), population=8, generations=4, replications=4)
    assert 15 < max(np.sum(point.releases) for point in front.points) <= 25
    with pytest.raises(NoFigure, match="too many lots"):
        engine.search(small_study(), Fussy(-1), population=8, generations=2, replications=4)


def test_bounds_that_leave_one_plan_give_that_plan():
    study = build_study(products=[product(demand=[0, 0], least_release=3, most_release=3)])
    front = engine.search(study, Simulation(), replications=2)
    assert [point.releases for point in front.points] == [((3, 3),)]


def test_with_no_demand_the_best_plan_releases_nothing():
    study = build_study(products=[product(demand=[0, 0])])
    [point] = engine.search(study, Simulation(), replications=2).points
    assert point.releases == ((0, 0),) and point.score.fill_rate.value == 1


def test_the_look_ahead_keeps_the_fab_from_running_empty():
    """A lot takes two days, so the last two days' releases serve only what comes after."""

    def last_releases(**horizon):
        stations, products = [station(minutes=2880, machines=99)], [product(demand=[6] * 4)]
        study = build_study(stations, products, releases="even", warm_up_days=3, **horizon)
        plan = engine.search(study, Simulation(), replications=1).cheapest(1)
        return sum(plan.releases[0][-2:])

    assert last_releases() == 0
    assert last_releases(look_ahead_periods="auto") == 12


def test_it_builds_ahead_for_a_product_whose_demand_starts_past_the_horizon():
    """The station makes 24 lots a day, so a first order of 40 needs a start inside the horizon."""
    launch = product(demand={"mean": [0, 0], "beyond": [40]})
    study = build_study(products=[launch], look_ahead_periods=1, releases="even")
    assert engine.search(study, Simulation(), **QUICK).cheapest(0.95)


def test_averages_are_added_between_neighbours_at_high_service(small_project):
    score = small_project.front.points[0].score

    def candidate(lots, fill):
        rate = score.fill_rate.model_copy(update={"value": fill})
        return Candidate(np.array([lots], float), score.model_copy(update={"fill_rate": rate}), 0)

    front = [candidate([0, 0], 0.5), candidate([4, 8], 0.92), candidate([8, 10], 0.98)]
    plans = with_midpoints(front, Bounds(np.zeros((1, 2)), np.full((1, 2), 20)))
    assert [plan[0].tolist() for plan in plans] == [[0, 0], [4, 8], [6, 9], [8, 10]]
