"""The simulation against queueing theory. Service takes an hour on average."""

import math

import pytest

from engine.des.steady import simulate
from tests.builders import build_study, constant, exponential, product, reference_study, station

DAYS, WARM_UP, REPLICATIONS = 2050, 50, 32
MEASURED_HOURS = (DAYS - WARM_UP) * 24 * REPLICATIONS


def steady(stations, lots_per_hour, route="A"):
    study = build_study(stations, [product("P", route, [24 * lots_per_hour])])
    return simulate(study, DAYS, warm_up_days=WARM_UP, replications=REPLICATIONS)


def assert_meets(estimate, exact):
    assert estimate.standard_error < 0.01 * exact
    assert estimate.value == pytest.approx(exact, abs=4 * estimate.standard_error)


def test_mm1():
    report = steady([station("A", exponential(60))], 0.7)
    lots = report.products["P"]
    assert_meets(lots.cycle_time_days, 1 / (1 - 0.7) / 24)
    assert_meets(report.wip_mean, 0.7 / (1 - 0.7))
    assert_meets(report.lots_per_day, 0.7 * 24)
    queue = report.stations["A"].queue_mean
    assert queue == pytest.approx(0.7**2 / (1 - 0.7), abs=4 * report.wip_mean.standard_error)
    # Work arrives as a compound Poisson process, with variance 0.7 x 2 an hour.
    assert report.stations["A"].busy == pytest.approx(0.7, abs=4 * math.sqrt(1.4 / MEASURED_HOURS))
    # First in, first out, the time is exponential. Its sd is estimated less well than its mean.
    error = 2 * lots.cycle_time_days.standard_error
    assert lots.cycle_time_sd_days == pytest.approx(1 / (1 - 0.7) / 24, abs=4 * error)


@pytest.mark.parametrize(
    ("family", "sd"),
    [("constant", 0), ("uniform", 30), ("gamma", 90), ("lognormal", 70), ("weibull", 40)],
)
def test_mg1_meets_pollaczek_khinchine(family, sd):
    minutes = {"dist": family, "mean": 60, "sd": sd} if sd else constant(60)
    report = steady([station("A", minutes)], 0.6)
    wait = 0.6 * (1 + (sd / 60) ** 2) / (2 * (1 - 0.6))
    assert_meets(report.products["P"].cycle_time_days, (1 + wait) / 24)


@pytest.mark.parametrize(("machines", "load"), [(2, 1.4), (5, 4.0)])
def test_mmc_meets_erlang_c(machines, load):
    report = steady([station("A", exponential(60), machines=machines)], load)
    full = load**machines / math.factorial(machines) / (1 - load / machines)
    waits = full / (full + sum(load**n / math.factorial(n) for n in range(machines)))
    assert_meets(report.products["P"].cycle_time_days, (1 + waits / (machines - load)) / 24)


def test_a_re_entrant_line_has_the_product_form():
    report = steady([station("A", exponential(60)), station("B", exponential(60))], 0.3, "ABA")
    assert_meets(report.wip_mean, 0.6 / (1 - 0.6) + 0.3 / (1 - 0.3))


def test_mm1_with_breakdowns_meets_avi_itzhak_and_naor():
    spells = {"minutes_to_failure": exponential(480), "minutes_to_repair": exponential(120)}
    report = steady([station("A", exponential(60), **spells)], 0.5)
    availability, repair = 0.8, 2
    hours = (1 + (1 - availability) * availability * repair) / (availability - 0.5)
    assert_meets(report.products["P"].cycle_time_days, hours / 24)


@pytest.mark.parametrize("lots_per_hour", [0, 1.2])
def test_availability_does_not_depend_on_load(lots_per_hour):
    spells = {"minutes_to_failure": exponential(480), "minutes_to_repair": constant(120)}
    shares = steady([station("A", 60, machines=2, **spells)], lots_per_hour).stations["A"]
    # A renewal process: 2 hours down in each cycle of mean 10 and variance 64.
    down_error = math.sqrt(2**2 * 64 / 10**3 / (2 * MEASURED_HOURS))
    busy_error = math.sqrt(lots_per_hour / MEASURED_HOURS) / 2
    assert shares.down == pytest.approx(0.2, abs=4 * down_error)
    assert shares.busy == pytest.approx(lots_per_hour / 2, abs=4 * busy_error)
    assert shares.utilization == pytest.approx(shares.busy / 0.8, abs=4 * down_error)
    assert shares.busy + shares.down + shares.idle == pytest.approx(1)


def test_littles_law_holds_on_the_reference_fab():
    report = simulate(reference_study(), 730, replications=16)
    little = report.lots_per_day.value * report.products["Wafer"].cycle_time_days.value
    # Both sides come from the same lots, so they differ by less than the error of either.
    assert report.wip_mean.value == pytest.approx(little, abs=report.wip_mean.standard_error)
