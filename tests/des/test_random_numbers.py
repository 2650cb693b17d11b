"""Releases are Poisson, and plans meet the same luck."""

import numpy as np
import pytest
from scipy import stats

from engine.compiled.jit import kernel
from engine.compiled.streams import FAILURES, stream
from engine.des.floor import DOWN
from engine.des.layout import draw_minutes, lay_out
from engine.errors import InputError
from tests.builders import build_study, exponential, product, reference_study, station
from tests.des.runs import tally


def test_poisson_releases_have_each_periods_rate_and_are_independent():
    rates, count = np.array([3.5, 0, 40]), 4000
    study = build_study([station("A", 0)], [product(demand=rates.tolist())], step_hours=12)
    lots = tally(study, replications=range(count)).output[:, 0, :count].astype(float)
    assert not lots[2:4].any()
    lots, means = lots[[0, 1, 4, 5]], rates[[0, 0, 2, 2]] / 2
    assert (abs(lots.mean(axis=1) - means) < 4 * np.sqrt(means / count)).all()
    assert (abs(lots.var(axis=1) - means) < 4 * np.sqrt((means + 2 * means**2) / count)).all()
    assert abs(np.corrcoef(lots) - np.eye(4)).max() < 4 / np.sqrt(count)


def test_each_visit_draws_its_own_process_time():
    study = build_study(
        [station("A", exponential(10))], [product("P", "AAA", [1])], releases="even"
    )
    cycles = tally(study, replications=range(4000)).cycle_minutes[:, 0, 0]
    assert stats.kstest(cycles, stats.gamma(3, scale=10).cdf).pvalue > 1e-3


def test_plans_that_start_alike_run_alike_until_they_part():
    study = reference_study()
    one, other = (tally(study, [[100] * 4 + [late] * 4]).wip[:, 0, 0] for late in (60, 120))
    np.testing.assert_array_equal(one[:336], other[:336])
    assert one[336:].mean() < other[336:].mean()


def test_a_products_lots_draw_the_same_times_whatever_other_products_release():
    stations = [station("A", exponential(60)), station("B", exponential(60))]
    study = build_study(stations, [product("P", "A"), product("Q", "B")])
    few, many = (tally(study, [[lots], [15]]).cycle_minutes[0, :, 0] for lots in (5, 50))
    assert few[0] != many[0]
    assert few[1] == many[1] > 0


@kernel
def draw_spells(layout, seed, replication, machine, spells):
    key, home = stream(seed, replication, FAILURES, machine), layout.stations[1]
    for number in range(len(spells)):
        duration = home.to_repair if number % 2 else home.to_failure
        spells[number] = draw_minutes(layout, duration, key, number)


@pytest.mark.parametrize("lots", [0, 30])
def test_failures_come_from_the_machines_own_stream_under_any_plan(lots):
    """The flow metamodel relies on this to replay a simulation's outages."""
    times = {"minutes_to_failure": exponential(200), "minutes_to_repair": exponential(50)}
    stations = [station("A", machines=2), station("B", **times)]
    study, spells = build_study(stations, [product("P", "AB")], warm_up_days=1), np.empty(100)
    draw_spells(lay_out(study), 7, 3, 2, spells)
    switches = np.minimum(spells.cumsum(), 2 * 1440)
    measured = tally(study, [[lots]], seed=7, replications=range(3, 4))
    down = measured.gauge_minutes[0, -1, 1, DOWN]
    assert down == pytest.approx((switches[1::2] - switches[::2]).sum())


def test_a_run_with_too_many_lots_is_refused():
    with pytest.raises(InputError, match="would release 11,000,000 lots"):
        tally(build_study(products=[product(demand=[1e6] * 11)]))
