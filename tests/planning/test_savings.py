"""Tuning the plans to beat, and what the front saves against them."""

import numpy as np
import pytest

from engine.des.model import Simulation
from engine.errors import InputError
from engine.mcs.scorer import Scorer
from engine.planning.baselines.adding import with_baselines
from engine.planning.baselines.result import MRP, NAMES
from engine.planning.baselines.savings import savings
from engine.planning.baselines.tuning import baselines
from engine.planning.baselines.wording import verdict
from engine.planning.front import Front, FrontPoint
from engine.study import Plan
from tests.builders import build_study, product, station


def front_of(study, model, plans, level=None):
    scores = Scorer(study, model).scores(plans, 64)
    points = [FrontPoint(releases=p, score=s) for p, s in zip(plans, scores, strict=True)]
    keys = {"seed": 0, "generations": 1, "rescored": True, "cvar_level": level}
    return Front(points=points, score_hash=study.score_hash(), **keys)


def test_savings_in_a_fab_where_nothing_is_random():
    # Lots take a minute, and a day is one step. Only a lot held overnight costs anything: 2.
    wanted = product(demand=[0, 0, 10], wip_cost_per_day=0)
    study = build_study([station(minutes=1)], [wanted], step_hours=24, releases="even")
    front = front_of(study, Simulation(), [[[0, 0, 4]], [[0, 8, 0]]])  # 0 at 40%, 16 at 80%
    plans = {"early": [6, 0, 0], "lean": [0, 0, 6], "full": [0, 0, 10], "low": [2, 0, 0]}
    found = savings(study, Simulation(), front, plans | {"same": [0, 8, 0]}, replications=2)
    said = {k: verdict(s, 0.6, "{:.0f}".format, "{:.0%}".format) for k, s in found.items()}
    assert said == {
        "early": "At 60%, the front saves 16 ± 0, or 67%.",
        "lean": "At 60%, the front saves nothing: it costs 8 ± 0 more.",
        "full": "At 100%, the front has no plan: its best reaches 80%.",
        "low": "It gets only to 20%, where the front saves 8 ± 0, or 100%, and delivers 40%.",
        "same": "At 80%, the front saves nothing: it costs the same.",
    }
    with pytest.raises(InputError, match="out of date"):
        savings(build_study(), Simulation(), front, {})


@pytest.mark.parametrize("level", [None, 0.8])
def test_the_error_of_a_saving_is_its_spread_over_seeds(small_project, level):
    study, model = small_project.study, small_project.current_metamodel()
    front = front_of(study, model, [[[n, n, n], [5, 5, 5]] for n in range(8, 15)], level)
    plan = {"front-loaded": [[15, 10, 6], [6, 4, 4]]}
    found = [
        savings(study, model, front, plan, replications=256, seed=seed, threads=1)["front-loaded"]
        for seed in range(40)
    ]
    values, errors = np.array([(s.amount.value, s.amount.standard_error) for s in found]).T
    assert values.std(ddof=1) == pytest.approx(errors.mean(), rel=3 / np.sqrt(2 * 39))
    assert (found[0].score.cost_cvar is None) == (level is None)


def test_each_curve_is_tuned_for_the_fill_rate_and_spares_the_planners_edits(small_project):
    study, model = small_project.study, small_project.current_metamodel()
    made, again = (
        baselines(study, model, fill_rate=0.85, replications=128, threads=n) for n in (1, 2)
    )
    assert made == again and tuple(made.plans()) == NAMES
    for curve in made.curves:
        assert 0.85 <= curve.at(0.85).score.fill_rate.value < 0.88
    added = with_baselines(study, made)
    assert with_baselines(added, made, made) == added
    edited = Plan(name=MRP, releases=study.plans[0].releases)
    kept = with_baselines(study.model_copy(update={"plans": (edited,)}), made, made)
    assert kept.plan(MRP) == edited and kept.plan("MRP 2").releases == added.plan(MRP).releases
