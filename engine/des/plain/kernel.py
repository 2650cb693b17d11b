"""The event loop of a plain fab. It gives the same results as the full rules.

Each event of one replication must wait for the one before, which leaves a processor mostly idle.
So replications run abreast, in rounds: every track takes one event, and then starts what it can.
"""

import numpy as np

from engine.compiled.bare import bare
from engine.compiled.jit import inlined, kernel
from engine.des.counting import add_up_wip, count_lot
from engine.des.floor import REGULAR, Tally, read_gauges, reset_gauges
from engine.des.layout import Layout
from engine.des.plain.agendas import Agendas, clear, find_first_times, find_firsts
from engine.des.plain.events import fail_or_mend, finish, release
from engine.des.plain.floors import Floors
from engine.des.plain.jobs import load_machines, time_jobs
from engine.des.plain.opening import open_feeds, open_machines, open_stations
from engine.des.plain.tracks import on_track, track_of
from engine.des.releases import SAME_TIME, Schedule
from engine.limits import MOST_BATCH


@kernel
def run_abreast(
    layout: Layout,
    schedule: Schedule,
    seed: int,
    first_replication: int,
    floors: Floors,
    agendas: Agendas,
    tally: Tally,
    stop_flag: np.ndarray,
) -> None:
    """Fill `tally`, or return early once `stop_flag` is set."""
    count, most_tracks = len(tally.finished), len(floors.lots) // schedule.first_lot[-1]
    for column in range(0, count, most_tracks):
        tracks, calls, turn = min(most_tracks, count - column), 0, 0
        clear(agendas)
        reset_gauges(floors.gauges)
        for track in range(tracks):
            replication = first_replication + column + track
            open_stations(layout, floors, track)
            open_machines(layout, floors, agendas, schedule.edges[0], seed, replication, track)
            open_feeds(schedule, floors, agendas, seed, replication, track)
        parts = bare(layout), bare(floors), bare(agendas)
        for window, edge in enumerate(tally.window_edges):
            going = True
            while going:
                if stop_flag[0]:
                    return
                going, calls, turn = _take_events(*parts, tracks, edge, calls, turn)
                calls = _answer_calls(*parts, tracks, calls)
            for track in range(tracks):
                for station in range(len(layout.stations)):
                    at = on_track(station, track)
                    read_gauges(floors.gauges, at, tally, column + track, window, station)
        for track in range(tracks):
            _count_lots(schedule, floors, tally, column + track, track)


@inlined
def _take_events(
    layout: Layout,
    floors: Floors,
    agendas: Agendas,
    tracks: int,
    edge: float,
    calls: int,
    turn: int,
) -> tuple[bool, int, int]:
    """One on each track that has any left up to `edge`. Says first whether a track had one."""
    find_firsts(agendas, tracks)
    going = False
    for track in range(tracks):
        now, source = agendas.times[track], agendas.sources[track]
        if now > edge + SAME_TIME:
            continue
        going, floors.clocks[track] = True, now
        if source >= len(floors.machines):
            calls = release(layout, floors, agendas, source, now, calls, turn)
        elif floors.machines[source].done_at <= now + SAME_TIME:
            calls = finish(layout, floors, agendas, source, now, calls, turn)
        else:
            calls = fail_or_mend(layout, floors, agendas, source, now, calls)
    # A round leaves a turn for each lot of the largest batch.
    return going, calls, turn + MOST_BATCH


@inlined
def _answer_calls(layout: Layout, floors: Floors, agendas: Agendas, tracks: int, calls: int) -> int:
    """All that happens at one instant happens before any machine chooses, so some calls stay."""
    find_first_times(agendas, tracks)
    kept = jobs = 0
    for place in range(calls):
        at = floors.called[place]
        now = floors.clocks[track_of(at)]
        if agendas.times[track_of(at)] > now + SAME_TIME:
            jobs = load_machines(floors, at, now, jobs)
        else:
            floors.called[kept] = at
            kept += 1
    time_jobs(layout, floors, agendas, jobs)
    return kept


@inlined
def _count_lots(schedule: Schedule, floors: Floors, tally: Tally, column: int, track: int) -> None:
    first = track * schedule.first_lot[-1]
    for product in range(len(schedule.lots)):
        feed = floors.feeds[on_track(product, track)]
        for lot in range(feed.first_lot, feed.next_lot):
            state, released_at = floors.lots[lot], floors.released_at[lot]
            count_lot(tally, column, product, REGULAR, lot - first, released_at, state)
        add_up_wip(tally, column, product)
