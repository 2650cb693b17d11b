import pytest

import engine
from engine.mcs.scorer import Scorer
from engine.study.look_ahead import LookAhead, look_ahead_periods
from tests.builders import build_study, product, reference_study, station


def test_it_is_off_where_the_key_is_missing():
    study = reference_study()
    assert look_ahead_periods(study) == 0 and LookAhead(study).study is study
    assert "look_ahead_periods" not in study.to_dict()["horizon"]


@pytest.mark.parametrize(("hours", "periods"), [(1, 1), (30, 3), (9999, 8)])
def test_auto_covers_twice_the_raw_time_up_to_twice_the_horizon(hours, periods):
    stations, products = [station(minutes=60 * hours)], [product(demand=[1] * 4)]
    assert look_ahead_periods(build_study(stations, products, look_ahead_periods="auto")) == periods


def test_a_plan_scores_as_it_would_over_the_longer_horizon():
    """The station makes 24 lots a day, so later releases follow a demand of 30 only that far."""

    def score(mean, beyond, costs, lots, **horizon):
        demand = {"mean": mean, "beyond": beyond}
        study = build_study(products=[product(demand=demand, wip_cost_per_day=costs)], **horizon)
        return Scorer(study, engine.Simulation()).scores([[lots]], 50)

    ahead = score([5, 8], [30, 4], [1, 3], [9, 9], look_ahead_periods=3)
    assert ahead == score([5, 8, 30, 4, 4], [], [1, 3, 3, 3, 3], [9, 9, 24, 4, 4])


@pytest.mark.parametrize("setting", [True, "yes", -1, 1.5, 201])
def test_a_bad_setting_is_named(setting):
    with pytest.raises(engine.InputError, match=r"horizon\.look_ahead_periods"):
        build_study(look_ahead_periods=setting)


def test_it_cannot_add_more_steps_than_memory_holds():
    assert build_study(step_hours=0.001, look_ahead_periods=16)
    with pytest.raises(engine.InputError, match="look_ahead_periods: adds 4,800,000 time steps"):
        build_study(step_hours=0.001, look_ahead_periods=200)
