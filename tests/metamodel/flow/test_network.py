"""The fluid network with nothing fitted, against answers that are known without it."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine.des import floor
from engine.des import model as des
from engine.des.layout import lay_out
from engine.des.releases import release_schedule
from engine.errors import InputError
from engine.metamodel.flow.clock import make_clock
from engine.metamodel.flow.outages import draw_outages
from engine.metamodel.flow.parameters import ROUNDING_VARIANCE, ProductFit
from engine.progress import Progress
from tests.builders import build_study, exponential, product, reference_study, station
from tests.metamodel.flow.runs import NO_DITHER, des_paths, flow_paths
from tests.small_fab import small_study


def test_a_station_with_room_to_spare_is_a_pure_delay():
    study = build_study(
        [station(minutes=300, machines=50)], [product(demand=[24, 48])], releases="even"
    )
    paths = flow_paths(study, [[24, 48]], tick_minutes=60.0, products=(NO_DITHER,))
    assert paths.output[:, 0, 0].tolist() == [0] * 5 + [1] * 24 + [2] * 19


def test_a_flooded_station_works_at_its_capacity():
    study = build_study([station(machines=2)], [product(demand=[200, 0, 0])], releases="even")
    by_day = flow_paths(study, [[200, 0, 0]]).output[:, 0].reshape(3, 24, -1).sum(axis=1)
    assert by_day[1:].mean(axis=1) == pytest.approx([48, 48], abs=0.2)


def test_lots_leave_a_long_queue_in_about_the_order_that_they_came():
    """Three days of work come on the first day. A mixed queue would pass a fifth of B too soon."""
    products = [product(name, demand=[0] * 5) for name in ("First", "Second")]
    study = build_study(products=products, releases="even")
    output = flow_paths(study, [[72, 0, 0, 0, 0], [0, 24, 0, 0, 0]]).output.mean(axis=2)
    assert output[:48, 1].sum() < 2
    assert output[:, 1].sum() == 24


def long_repairs():
    repairs = {"dist": "lognormal", "mean": 900, "sd": 1200}
    failing = station(machines=130, minutes_to_failure=exponential(2000), minutes_to_repair=repairs)
    return build_study([failing], [product(demand=[10] * 20)], warm_up_days=0.9)


@pytest.mark.parametrize("fab", [reference_study, long_repairs])
def test_it_meets_the_same_failures_as_the_simulation(fab):
    study = fab()
    layout, clock = lay_out(study), make_clock(study, 240.0)
    schedule = release_schedule(study, study.mean_demand())
    tally = des.run(layout, schedule, 1, 1, 5, range(32), Progress())
    simulated = np.diff(tally.gauge_minutes[..., floor.DOWN], axis=1)[:, 0]
    down = draw_outages(study, clock, 5, range(32))[0, clock.zero :].sum(axis=0)
    assert pytest.approx(simulated[:, simulated.any(axis=0)], rel=1e-3) == down.T


def test_a_replication_does_not_depend_on_its_lane():
    study = small_study()
    whole, part = (flow_paths(study, study.plans[0], span) for span in (range(64), range(37, 40)))
    assert np.array_equal(whole.wip[:, :, 37:40], part.wip[:, :, :3])


@settings(max_examples=30)
@given(
    lots=st.lists(st.floats(0, 80), min_size=6, max_size=6),
    tick=st.sampled_from([7.0, 60.0, 480.0]),
    delay=st.floats(-300, 3000),
    jitter=st.floats(-ROUNDING_VARIANCE, 20),
    sway=st.floats(0, 1e5),
)
def test_whole_lots_are_conserved_for_each_product(lots, tick, delay, jitter, sway):
    """Whatever the parameters, WIP changes by the simulation's own releases, less the output."""
    study, releases = small_study(), np.reshape(lots, (2, 3))
    fits = (ProductFit(delay_minutes=delay, jitter_variance=jitter),) * 2
    flow = flow_paths(study, releases, tick_minutes=tick, products=fits, sway_variance=sway)
    simulated = des_paths(study, releases)
    for counts in flow:
        assert (counts >= 0).all() and (counts == counts.round()).all()
    own, true = (
        paths.wip - paths.wip[0] + paths.output.cumsum(axis=0) - paths.output[0]
        for paths in (flow, simulated)
    )
    # In float32, about one release in 100,000 falls on the other side of a step's edge.
    assert np.abs(own - true).max() <= 1 and np.count_nonzero(own != true) <= 1


def test_everything_that_enters_an_empty_fab_leaves_in_the_end():
    stations = [station("A", exponential(30)), station("B", exponential(20), machines=2)]
    products = [product("P", "ABA", [0] * 6), product("Q", "BAB", [0] * 6)]
    study = build_study(stations, products, releases="even")
    paths = flow_paths(study, [[20, 9, 0, 0, 0, 0], [7, 10, 0, 0, 0, 0]])
    assert (paths.output.sum(axis=0).T == [29, 17]).all() and not paths.wip[-1].any()


def test_a_horizon_of_too_many_ticks_is_refused():
    study = build_study(period_days=3000, step_hours=72_000)
    with pytest.raises(InputError, match=r"500,000; shorten horizon\.periods"):
        make_clock(study, 1.0)
    wide = build_study([station(f"S{n}") for n in range(99)], [product(route=["S0"])])
    with pytest.raises(InputError, match="the limit for this fab is 160,000"):
        make_clock(wide, 0.005)


def test_smoothing_spreads_a_burst_of_output_evenly_about_its_time():
    delay = {"name": "A", "delay": True, "process_minutes": {"dist": "constant", "mean": 720}}
    study = build_study([delay], [product(demand=[0] * 48)], period_days=1 / 24, releases="even")
    fit = NO_DITHER.model_copy(update={"smoothing_minutes": 240.0})
    paths = flow_paths(study, [[90] + [0] * 47], tick_minutes=60.0, products=(fit,))
    assert paths.output[:, 0, 0].tolist() == [0] * 8 + [10] * 9 + [0] * 31
