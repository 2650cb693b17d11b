"""Estimates against the known times of a work centre that is simulated apart from the engine."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.scans import plain_least_squares
from benchmarks.work_centre import as_log, in_shifts, scans, serve
from engine.errors import Cancelled, InputError
from engine.progress import Progress
from engine.shopfloor.scans.estimation import operation_times
from engine.shopfloor.scans.fitting import fit_distribution
from engine.shopfloor.scans.hours import describe_hours, open_minutes, parse_hours
from engine.shopfloor.scans.occupancy import Jobs, busy_until, starts, unrivalled
from engine.shopfloor.scans.times import OperationTimes

MEANS = np.array([20, 35, 50])


def rng(seed=1):
    return np.random.default_rng(seed)


def station_of(*columns, machines=None, **options):
    given = {"S": machines} if machines else {}
    return operation_times(as_log(*columns), machines=given, **options).stations["S"]


def assert_near(station, means=MEANS, widest=0.1):
    for time, mean in zip(station.products.values(), means, strict=True):
        assert abs(time.minutes - mean) <= 4 * time.error < 4 * widest * mean


def test_busy_time_counts_no_more_lots_than_machines():
    busy = busy_until(np.array([0, 1, 2.0]), np.array([4, 5, 9.0]), np.array([0, 3, 10.0]), 2)
    assert busy.tolist() == [0, 1 + 2 * 2, 1 + 2 * 4 + 4]


@settings(max_examples=30, derandomize=True, deadline=None)
@given(st.integers(0, 999), st.integers(1, 5), st.booleans())
def test_the_times_that_count_as_known_are_the_true_ones(seed, machines, in_turn):
    random = rng(seed)
    arrival, minutes = random.exponential(1, 60).cumsum(), random.exponential(machines, 60)
    departure = serve(arrival, minutes, machines, arrival if in_turn else random.random(60))
    jobs = Jobs(arrival, departure, np.zeros(60, int))
    start = starts(jobs, machines)
    known = unrivalled(jobs, start) | in_turn
    assert (departure - start)[known] == pytest.approx(minutes[known])
    assert busy_until(arrival, departure, [1e9], machines) == pytest.approx(minutes.sum())


@pytest.mark.parametrize(
    ("case", "method"),
    [
        ({"machines": 1, "order": "lifo"}, "order"),
        ({"machines": 3, "load": 1.05}, "order"),
        ({"machines": 8, "variation": 0}, "order"),
        ({"machines": 2, "load": 0.3, "variation": 1}, "order"),
        ({"machines": 3, "order": "random"}, "buckets"),
        ({"machines": 4, "order": "priority", "variation": 0.1}, "buckets"),
    ],
)
def test_machines_and_times_are_recovered(case, method):
    station = station_of(*scans(rng(), **case))
    assert (station.machines, station.method, station.closed) == (case["machines"], method, ())
    assert station.utilization == pytest.approx(min(case.get("load", 0.8), 1), abs=0.05)
    assert_near(station)


def test_the_regression_is_unbiased_and_covers_where_plain_least_squares_is_not():
    random, ours, plain, held = rng(), [], [], []
    for _ in range(30):
        log = scans(random, load=1.1, variation=1, machines=2, lots=6000)
        times = station_of(*log, machines=2, method="buckets", closed=()).products.values()
        ours.append([time.minutes for time in times])
        plain.append(plain_least_squares(*log, 2))
        held += [time.low <= mean <= time.high for time, mean in zip(times, MEANS, strict=True)]

    def bias(estimates):
        return np.abs(np.mean(estimates, 0) - MEANS) / np.std(estimates, 0) * np.sqrt(30)

    assert bias(ours).max() < 3.5 < bias(plain).max()
    assert np.mean(held) > 0.95 - 3 * np.sqrt(0.95 * 0.05 / 90)


def test_nights_weekends_and_a_holiday_are_not_work():
    product, *times = scans(rng())
    working = np.array(times)
    calendar = in_shifts(working + 960 * (working > 960 * 7))
    station = station_of(product, *calendar)
    assert describe_hours(station.closed) == "Mon-Fri 06:00-22:00"
    assert station.products["P0"].minutes == pytest.approx(
        station_of(product, *times).products["P0"].minutes
    )
    assert station_of(product, *calendar, machines=3, closed=()).products["P0"].minutes > 25


def test_jobs_finished_after_hours_do_not_lengthen_the_times():
    random, free, departure = rng(), 0.0, []
    arrival, product = random.exponential(100, 3000).cumsum(), random.integers(3, size=3000)
    closed = parse_hours("Mon-Fri 6-22")
    for came, minutes in zip(arrival, MEANS[product] * random.gamma(9, 1 / 9, 3000), strict=True):
        day, minute = divmod(max(came, free), 1440)
        day, minute = (day + 1, 360) if minute >= 1320 else (day, max(minute, 360))
        day, minute = (day + 7 - day % 7, 360) if day % 7 > 4 else (day, minute)
        departure.append(free := day * 1440 + minute + minutes)
    for hours in (None, closed):
        assert_near(station_of(product, arrival, np.array(departure), machines=1, closed=hours))


def test_clockwork_is_not_taken_for_closed_hours():
    arrival = np.repeat(np.arange(100) * 720.0, 3)
    departure = serve(arrival, np.full(300, 200.0), 1, np.arange(300))
    station = station_of(np.zeros(300, int), arrival, departure, machines=1)
    assert (station.closed, station.products["P0"].minutes) == ((), 200)


def test_the_work_of_lots_with_a_missing_scan_is_not_laid_on_others():
    product, arrival, departure = scans(rng(), machines=1, variation=0.1, load=0.85)
    lost = rng(2).random(len(product)) < 0.06
    assert_near(station_of(product, arrival, np.where(lost, np.nan, departure)), widest=0.02)
    unaware = station_of(product[~lost], arrival[~lost], departure[~lost], machines=1)
    assert unaware.products["P0"].low > 20


def test_products_that_always_come_together_are_named():
    random = rng()
    kinds, moments = random.random(2000) < 0.5, random.exponential(30, 2000).cumsum()
    product = np.concatenate([[0, 1] if pair else [2] for pair in kinds])
    arrival = np.repeat(moments, 1 + kinds)
    minutes = MEANS[product] * random.gamma(16, 1 / 16, len(product))
    log = as_log(product, arrival, serve(arrival, minutes, 2, np.arange(len(product))))
    times = operation_times(log, machines={"S": 2}, method="buckets")
    first, _, third = times.stations["S"].products.values()
    assert times.stations["S"].inseparable == (("P0", "P1"),)
    assert (first.minutes, first.low, first.high) == (None, None, None)
    assert abs(first.working_minutes - 27.5) < 4 * first.error
    assert abs(third.minutes - 50) < 4 * third.error
    assert "P0 and P1 at S" in times.cautions[0]
    assert OperationTimes.model_validate_json(times.model_dump_json()) == times


def test_a_batch_tool_gives_the_time_of_a_batch():
    station = station_of(*scans(rng(), (120, 120), machines=2, batch=4))
    assert (station.machines, station.batch) == (2, (1, 4))
    assert_near(station, (120, 120))


@pytest.mark.parametrize(("count", "doubted"), [(2, True), (3, False), (5, True)])
def test_a_count_that_the_log_contradicts_is_doubted(count, doubted):
    times = operation_times(as_log(*scans(rng())), machines={"s": count})
    assert any("other machine counts" in caution for caution in times.cautions) == doubted


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 30), st.integers(0, 9)), max_size=25),
    st.sampled_from([1, 700]),
    st.sampled_from(["auto", "buckets"]),
    st.sampled_from([None, 1, 3]),
)
def test_any_small_log_gives_finite_ordered_figures(rows, scale, method, machines):
    product, arrival, stay = np.array([(0, 0, 1), *rows]).T
    columns = product, scale * arrival * 1.0, scale * (arrival + stay) * 1.0
    for time in station_of(*columns, machines=machines, method=method).products.values():
        assert time.minutes is None or 0 <= time.low <= time.minutes <= time.high


@pytest.mark.parametrize(
    ("family", "draw"),
    [
        ("constant", lambda random: np.full(2000, 7.0)),
        ("exponential", lambda random: random.exponential(9, 2000)),
        ("gamma", lambda random: random.gamma(3, 2, 2000)),
        ("lognormal", lambda random: random.lognormal(2, 0.6, 2000)),
        ("uniform", lambda random: random.uniform(5, 9, 2000)),
        ("weibull", lambda random: 9 * random.weibull(4, 2000)),
    ],
)
def test_each_family_is_recognised(family, draw):
    sample = draw(rng())
    assert fit_distribution(sample, sample.mean(), 0.5, 0).dist == family


def test_working_hours_read_back_and_stop_the_clock():
    closed = parse_hours("mon - fri 22:00-6:00, Sunday 8-12")
    assert parse_hours(describe_hours(closed)) == closed
    assert open_minutes(np.array([7 * 1440.0]), closed) == 5 * 480 + 240
    with pytest.raises(InputError, match="working hours read like"):
        parse_hours("Mon-Fri 25-26")


def test_an_unknown_station_is_refused_and_a_cancel_is_heard():
    log, progress = as_log(*scans(rng(), lots=50)), Progress()
    with pytest.raises(InputError, match='no station "Etch"'):
        operation_times(log, machines={"Etch": 2})
    progress.cancel()
    with pytest.raises(Cancelled):
        operation_times(log, progress=progress)
