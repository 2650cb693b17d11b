import numpy as np
import pytest

import engine
from engine.planning.bounds import release_bounds
from tests.small_fab import small_study

ROUGH = {"start": "paper", "population": 16, "generations": 1, "replications": 32}


def area(front, dearest):
    """The mean best fill rate over a range of budgets."""
    figures = np.array([(p.cost.value, p.score.fill_rate.value) for p in front.points])
    costs = np.linspace(0, dearest, 200)
    return np.mean([figures[figures[:, 0] <= cost, 1].max(initial=0) for cost in costs])


@pytest.mark.parametrize("cvar_level", [None, 0.8])
def test_polishing_moves_a_rough_front_forward(small_project, monkeypatch, cvar_level):
    monkeypatch.setattr("engine.planning.search._POLISH_SHARE", 16)
    study, model = small_study(), small_project.metamodels["flow"]
    plain, one, three = (
        engine.search(study, model, polish=polish, cvar_level=cvar_level, threads=n, **ROUGH)
        for polish, n in ((False, 1), (True, 1), (True, 3))
    )
    dearest = plain.points[-1].cost.value
    assert one == three and area(one, dearest) > 1.01 * area(plain, dearest)
    lots, bounds = np.array([point.releases for point in one.points]), release_bounds(study)
    assert ((lots >= bounds.least) & (lots <= bounds.most) & (lots % 1 == 0)).all()
