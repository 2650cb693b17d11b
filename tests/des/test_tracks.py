"""Replications of a plain fab that run abreast."""

import numpy as np
import pytest

from engine.compiled.jit import kernel
from engine.des.layout import lay_out
from engine.des.plain import floors
from engine.des.plain.agendas import book, clear, find_firsts, new_agendas
from engine.des.plain.tracks import TRACKS
from engine.des.releases import release_schedule
from engine.des.run_slice import needs_full_rules, run_slice
from engine.progress import Progress
from tests.builders import build_study, constant, exponential, product, reference_study, station
from tests.des.runs import tally


@kernel
def follow(agendas, sources, times, first_times, first_sources):
    clear(agendas)
    for change in range(len(sources)):
        book(agendas, sources[change], times[change])
        find_firsts(agendas, TRACKS)
        for track in range(TRACKS):
            first_times[change, track] = agendas.times[track]
            first_sources[change, track] = agendas.sources[track]


@pytest.mark.parametrize("count", [1, 16, 17, 100])
def test_on_each_track_the_earliest_comes_first_and_ties_go_to_the_lower_source(count):
    random = np.random.default_rng(count)
    sources = random.integers(count * TRACKS, size=4000)
    times = random.choice([-7.5, -1e-300, 0, 3, 3 + 1e-15, 1e9, np.inf], size=4000)
    first_times, first_sources = np.empty((4000, TRACKS)), np.empty((4000, TRACKS), int)
    follow(new_agendas(count), sources, times, first_times, first_sources)
    pending = np.full((count, TRACKS), np.inf)
    for change, source in enumerate(sources):
        pending.flat[source] = times[change]
        wanted, booked = pending.argmin(axis=0), np.isfinite(first_times[change])
        assert (first_times[change] == pending.min(axis=0)).all()
        assert (first_sources[change] == wanted * TRACKS + np.arange(TRACKS))[booked].all()


def assert_as_under_the_full_rules(study, replications):
    layout, schedule = lay_out(study), release_schedule(study, study.mean_demand())
    assert not needs_full_rules(layout, schedule)
    plain, full = (
        run_slice(
            each, schedule._replace(logged=True), 24, 2, 1, replications, Progress().stop_flag
        )
        for each in (layout, layout._replace(plain=False))
    )
    assert plain.finished.all()
    np.testing.assert_array_equal(plain.exits, full.exits)
    np.testing.assert_array_equal(plain.wip, full.wip)
    np.testing.assert_allclose(plain.gauge_minutes, full.gauge_minutes, atol=1e-4)


def test_more_replications_than_tracks_take_turns():
    assert_as_under_the_full_rules(reference_study(), range(5, 2 * TRACKS + 8))


def test_fewer_tracks_are_used_where_lots_are_many(monkeypatch):
    study = reference_study()
    schedule = release_schedule(study, study.mean_demand())
    monkeypatch.setattr(floors, "_MOST_LOTS_ABREAST", 3 * schedule.first_lot[-1] + 1)
    assert (
        len(floors.new_floors(lay_out(study), schedule, 7, False).lots)
        == 3 * schedule.first_lot[-1]
    )
    assert_as_under_the_full_rules(study, range(7))


def test_many_machines_that_all_finish_in_one_instant():
    spells = {"minutes_to_failure": exponential(900), "minutes_to_repair": constant(60)}
    stations = [station("A", 60, machines=2, batch=[40, 40]), station("B", machines=50, **spells)]
    study = build_study(stations, [product(route="ABAB", demand=[300] * 3)], releases="even")
    assert_as_under_the_full_rules(study, range(TRACKS))


def test_a_flurry_of_repairs_in_one_instant_calls_a_station_once():
    # Nine in ten of these times are under a millionth of a minute.
    erratic = {"dist": "gamma", "mean": 5, "sd": 50}
    tool = station("A", 20, minutes_to_failure=erratic, minutes_to_repair=erratic)
    assert_as_under_the_full_rules(build_study([tool], [product(demand=[50] * 3)]), range(TRACKS))


def test_paths_are_the_same_without_gauges():
    gauged, bare = (tally(reference_study(), windows=n, replications=range(3)) for n in (4, 0))
    np.testing.assert_array_equal(gauged.wip, bare.wip)
    np.testing.assert_array_equal(gauged.output, bare.output)
