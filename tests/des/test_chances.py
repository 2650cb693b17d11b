"""The rules of a full-size fab against queueing theory and probability, to four standard errors."""

import math

import numpy as np
import pytest

from engine.des.floor import BUSY, REGULAR, SETUP
from engine.des.steady import simulate
from tests.builders import build_study, constant, exponential, product, station
from tests.des.runs import step, tally, with_tables

DAYS, WARM_UP, REPLICATIONS = 1050, 50, 32
LOTS = 40_000
DELAYS = [station("A", 1, delay=True), station("B", 1, delay=True)]


def steady(study):
    return simulate(study, DAYS, warm_up_days=WARM_UP, replications=REPLICATIONS, threads=1)


def assert_meets(estimate, exact):
    assert estimate.standard_error < 0.015 * exact
    assert estimate.value == pytest.approx(exact, abs=4 * estimate.standard_error)


def assert_mean(total, mean, variance, count=LOTS):
    assert total / count == pytest.approx(mean, abs=4 * math.sqrt(variance / count))


def drained(route, stations=DELAYS, **tables):
    """Exactly `LOTS` lots go through. On `DELAYS`, each visit adds a minute to the busy gauge."""
    study = build_study(stations, [product("P", route, [LOTS, 0])], releases="even", period_days=99)
    return tally(with_tables(study, **tables))


def visits(measured):
    return measured.gauge_minutes[0, -1, :, BUSY]


def test_hot_lots_meet_cobhams_formula_for_priorities():
    # Hot lots are spread evenly, so only a whole product of them is a Poisson stream.
    hot = product("Hot", demand=[24 * 0.3], hot_lots=[{"share": 1, "priority": 1}])
    tool = station("A", exponential(60), dispatch="priority")
    lots = steady(build_study([tool], [product(demand=[24 * 0.4]), hot])).products
    assert_meets(lots["Hot"].hot_cycle_time_days, (1 + 0.7 / (1 - 0.3)) / 24)
    assert_meets(lots["P"].cycle_time_days, (1 + 0.7 / (1 - 0.3) / (1 - 0.7)) / 24)


def test_a_pure_delay_is_an_mg_infinity_queue():
    delay = station("A", {"dist": "lognormal", "mean": 600, "sd": 300}, delay=True)
    study = build_study([delay], [product(demand=[24] * 5)])
    report = steady(study)
    assert_meets(report.wip_mean, 10)
    assert_meets(report.products["P"].cycle_time_days, 10 / 24)
    assert report.stations["A"].queue_mean == pytest.approx(
        10, abs=4 * report.wip_mean.standard_error
    )
    # The number present is Poisson: its variance is its mean.
    present = tally(study, steps=1, replications=range(2000)).wip[-1, 0, :2000]
    assert_mean(((present - 10) ** 2).sum(), 10, 10 + 2 * 10**2, count=2000)


def test_a_time_per_wafer_is_one_draw_for_the_whole_lot():
    # 25 times one exponential draw is exponential, so this is M/M/1.
    study = build_study([station("A", exponential(60 / 25), per="wafer")], [product(demand=[12])])
    assert_meets(steady(study).products["P"].cycle_time_days, 2 / 24)


@pytest.mark.parametrize("sd", [0.5, 4, 10 / math.sqrt(3)])
def test_moves_and_steps_are_drawn_independently_with_their_own_spread(sd):
    minutes = {"dist": "uniform", "mean": 10, "sd": sd}
    measured = drained("AA", [station("A", minutes, delay=True)], transport=[{"minutes": minutes}])
    total, squares = measured.cycle_minutes[0, 0, REGULAR], measured.cycle_squares[0, 0, REGULAR]
    assert_mean(total, 30, 3 * sd**2)
    assert_mean(squares - total**2 / LOTS, 3 * sd**2, 2 * (3 * sd**2) ** 2)


def test_sampling_is_binomial_and_independent_from_step_to_step():
    measured = drained([step(sample_share=0.3), step("B", sample_share=0.3)])
    for count in visits(measured):
        assert_mean(count, 0.3, 0.3 * 0.7)
    # A lot takes 0, 1 or 2 minutes, and t (t - 1) / 2 counts those that did both.
    both = (measured.cycle_squares - measured.cycle_minutes)[0, 0, REGULAR] / 2
    assert_mean(both, 0.09, 0.09 * 0.91)


def test_only_a_lot_that_did_the_step_is_scrapped_and_it_goes_no_further():
    measured = drained([step(sample_share=0.5, scrap_share=0.4), "B"])
    assert_mean(measured.scrapped[0, 0], 0.2, 0.2 * 0.8)
    left = LOTS - measured.scrapped[0, 0]
    assert measured.output.sum() == measured.timed.sum() == left
    assert visits(measured)[1] == pytest.approx(left)
    assert measured.wip[-1, 0, 0] == 0


def test_rework_is_geometric_and_follows_the_route():
    measured = drained(["A", step("B", rework_share=0.4, rework_to=1)])
    assert_mean(visits(measured)[0], 1 / 0.6, 0.4 / 0.6**2)
    assert visits(measured)[1] == pytest.approx(visits(measured)[0])


def test_scrap_comes_before_rework_on_every_lap():
    measured = drained([step(scrap_share=0.2, rework_share=0.5, rework_to=1)])
    assert_mean(measured.scrapped[0, 0], 0.2 / (1 - 0.8 * 0.5), 1 / 3 * 2 / 3)


def test_each_lap_draws_a_new_time():
    # A geometric sum of exponential times is exponential: here with a mean of 2.
    delay = station("A", exponential(1), delay=True)
    measured = drained([step(rework_share=0.5, rework_to=1)], [delay])
    assert_mean(measured.cycle_squares[0, 0, REGULAR], 2 * 2**2, 20 * 2**4)


def test_first_in_first_out_changes_setup_whenever_the_product_changes():
    routes = [[step(setup=name, setup_minutes=1)] for name in "XY"]
    products = [product(f"P{n}", routes[n], [lots]) for n, lots in enumerate([10_000, 30_000])]
    measured = tally(build_study([station("A", 1)], products, period_days=200, step_hours=24))
    # Neighbouring changes are correlated, which gives a variance of 4 p q (1 - 3 p q).
    changes, pq = measured.gauge_minutes[0, -1, 0, SETUP], 0.25 * 0.75
    assert_mean(changes, 2 * pq, 4 * pq * (1 - 3 * pq), count=measured.finished.sum())


def test_utilization_is_over_the_time_that_maintenance_leaves():
    maintenance = [
        {"minutes": exponential(144), "every_days": 1},
        {"minutes": constant(60), "every_wafers": 250},
    ]
    tool = station("A", 60, machines=2, maintenance=maintenance)
    shares = steady(build_study([tool], [product(demand=[24])], releases="even")).stations["A"]
    # Only the daily maintenance is random, with an sd of a tenth of a day. The ends add a little.
    error = 4 * 0.1 / np.sqrt(2 * (DAYS - WARM_UP) * REPLICATIONS) + 1e-4
    assert shares.maintenance == pytest.approx(0.1 + 0.05, abs=error)
    assert shares.busy == pytest.approx(0.5, abs=1e-3)
    assert shares.utilization == pytest.approx(0.5 / 0.85, abs=error)
