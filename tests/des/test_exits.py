import numpy as np
import pytest

from engine.des.exits import simulate_exits
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.des.runner import run
from engine.progress import Progress
from tests.builders import build_study, exponential, product, station


def prepared(study):
    return lay_out(study), release_schedule(study, study.mean_demand())


def test_a_growing_queue_adds_the_same_wait_to_each_lot():
    study = build_study([station(minutes=90)], [product(demand=[24])], releases="even")
    (exits,) = simulate_exits(*prepared(study), 0, range(1), Progress())
    assert exits.finished_at == pytest.approx(30 + 90 * np.arange(1, 16))
    assert exits.cycle_minutes == pytest.approx(90 + 30 * np.arange(15))


@pytest.mark.parametrize("step", ["A", {"station": "A", "scrap_share": 0.3}])
def test_exits_add_up_to_the_tally_of_an_ordinary_run(step):
    products = [product("P", [step], [30]), product("Q", ["A", "A"], [20])]
    fab = prepared(
        build_study([station(minutes=exponential(50), machines=3)], products, warm_up_days=1)
    )
    tally = run(*fab, 1, 1, 7, range(2, 5), Progress())
    assert not tally.exits.size
    for index in range(2):
        for column, exits in enumerate(simulate_exits(*fab, 7, range(2, 5), Progress(), index)):
            assert (np.diff(exits.finished_at) >= 0).all()
            counted = exits.cycle_minutes[exits.finished_at > 0]
            assert len(counted) == tally.finished[column, index] < len(exits.cycle_minutes)
            assert counted.sum() == pytest.approx(tally.cycle_minutes[column, index].sum())
