import threading

import pytest

from engine.des.steady import simulate, simulate_plan
from engine.errors import Cancelled, InputError
from engine.progress import Progress
from tests.builders import build_study, constant, product, reference_study, station


def two_lines(**horizon):
    """P passes A every two hours, and stays one. Q enters B every hour, and is batched in pairs."""
    stations = [station("A", 60), station("B", 30, batch=[2, 2]), station("Spare")]
    products = [product("P", "A", [12]), product("Q", "B", [0], warm_up_lots_per_period=24)]
    return build_study(stations, products, releases="even", **horizon)


def test_the_report_of_a_fab_without_chance():
    report = simulate(two_lines(), 11, warm_up_days=1, replications=2)
    assert (report.days, report.warm_up_days, report.replications) == (11, 1, 2)
    assert report.lots_per_day.value == pytest.approx(36)
    # WIP is read at 2,003 instants, so it may be out by a few readings.
    assert report.wip_mean.value == pytest.approx(1.5, abs=5 / 2003)
    single, paired = report.products["P"], report.products["Q"]
    assert single.wip_mean.value == pytest.approx(0.5, abs=5 / 2003)
    assert single.cycle_time_days.value == pytest.approx(1 / 24)
    assert single.cycle_time_sd_days == pytest.approx(0, abs=1e-8)
    assert paired.cycle_time_days.value == pytest.approx(1 / 24)
    assert paired.cycle_time_sd_days == pytest.approx(0.5 / 24)
    expected = {"queue_mean": 0.5, "busy": 0.25, "down": 0, "idle": 0.75, "utilization": 0.25}
    expected |= {"setup": 0, "maintenance": 0, "closed": 0}
    assert report.stations["B"].model_dump() == pytest.approx(expected)
    assert report.stations["Spare"].idle == 1


def test_a_plan_is_reported_over_the_horizon():
    report = simulate_plan(two_lines(warm_up_days=2), {"P": [6], "Q": [0]}, replications=1)
    assert (report.days, report.warm_up_days) == (3, 2)
    assert report.stations["A"].busy == pytest.approx(0.25)
    assert report.products["P"].lots_per_day.value == pytest.approx(6)
    assert report.products["Q"].cycle_time_days is None
    assert report.products["Q"].cycle_time_sd_days is None


def test_a_station_that_is_never_up_has_no_utilization():
    spells = {"minutes_to_failure": constant(1), "minutes_to_repair": constant(1e6)}
    shares = simulate(build_study([station(**spells)]), 3, warm_up_days=1).stations["A"]
    assert (shares.down, shares.utilization) == pytest.approx((1, 0))


@pytest.mark.parametrize(("days", "warm_up"), [(30, 14), (14, 7), (4, 2)])
def test_the_studys_warm_up_is_used_where_it_fits(days, warm_up):
    assert simulate(reference_study(), days, replications=1).warm_up_days == warm_up


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"days": 0}, "days must be at least"),
        ({"days": float("nan")}, "days must be a number"),
        ({"days": float("inf")}, "days must be at most"),
        ({"warm_up_days": -1}, "warm-up must be at least 0"),
        ({"warm_up_days": 10}, "must be shorter"),
        ({"replications": 0}, "replications must be from 1"),
        ({"replications": 2.5}, "replications must be a whole number"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        simulate(two_lines(), **{"days": 10} | arguments)


def test_a_seed_gives_one_report_on_any_number_of_threads():
    study = reference_study()
    one, three = (simulate(study, 30, replications=100, threads=count) for count in (1, 3))
    assert one == three
    assert one.wip_mean != simulate(study, 30, replications=100, seed=2).wip_mean


def test_a_run_that_would_not_end_is_refused():
    spells = {"minutes_to_failure": constant(0.1), "minutes_to_repair": constant(0.1)}
    with pytest.raises(InputError, match="days: one run would stop machines"):
        simulate(build_study([station(machines=200, **spells)]), 40_000)


def test_cancel_stops_a_replication_under_way(monkeypatch):
    # Let through and left to run, these 100 billion failures would take an hour.
    monkeypatch.setattr("engine.des.steady.check_steady_run", lambda *_: None)
    spells = {"minutes_to_failure": constant(0.1), "minutes_to_repair": constant(0.1)}
    study, progress = build_study([station(machines=200, **spells)]), Progress()
    simulate(study, 0.01, replications=1)  # so that the cancel does not land in the compiler
    timer = threading.Timer(0.1, progress.cancel)
    timer.start()
    with pytest.raises(Cancelled):
        simulate(study, 40_000, replications=1, progress=progress)
    timer.join()
