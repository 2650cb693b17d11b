"""Sets a track up for a replication."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.streams import FAILURES, PROCESS_TIMES, stream
from engine.des.layout import NONE, Layout, spell_minutes
from engine.des.plain.agendas import Agendas, book
from engine.des.plain.floors import Floors
from engine.des.plain.tracks import TRACKS, on_track
from engine.des.releases import Schedule, draw_release_times


@inlined
def open_stations(layout: Layout, floors: Floors, track: int) -> None:
    for number in range(len(layout.stations)):
        station, desk = layout.stations[number], floors.desks[on_track(number, track)]
        desk.idle, desk.ready, desk.mended, desk.most = NONE, 0, False, station.most
        desk.first_queue, desk.queues = on_track(station.first_queue, track), station.queues
        for kind in range(station.queues):
            queue = floors.queues[on_track(station.first_queue + kind, track)]
            queue.length, queue.least = 0, station.least
    way_out = floors.queues[len(floors.queues) - TRACKS + track]
    way_out.length = way_out.least = 0


@inlined
def open_machines(
    layout: Layout,
    floors: Floors,
    agendas: Agendas,
    start: float,
    seed: int,
    replication: int,
    track: int,
) -> None:
    for number in range(len(layout.machine_station)):
        index, station = on_track(number, track), layout.machine_station[number]
        machine, wear = floors.machines[index], floors.wear[index]
        machine.desk, machine.done_at, machine.lots = on_track(station, track), np.inf, 0
        desk = floors.desks[machine.desk]
        machine.below, desk.idle = desk.idle, index
        wear.station, wear.switches = station, 0
        wear.failure_key = stream(seed, replication, FAILURES, number)
        machine.switch_at = start + spell_minutes(layout, station, wear.failure_key, 0)
        book(agendas, index, machine.switch_at)


@inlined
def open_feeds(
    schedule: Schedule, floors: Floors, agendas: Agendas, seed: int, replication: int, track: int
) -> None:
    first = track * schedule.first_lot[-1]
    for product in range(len(schedule.lots)):
        draw_release_times(schedule, seed, replication, product, floors.released_at[first:])
        index = on_track(product, track)
        feed = floors.feeds[index]
        feed.first_lot = feed.next_lot = first + schedule.first_lot[product]
        feed.process_key = stream(seed, replication, PROCESS_TIMES, product)
        book(agendas, len(floors.machines) + index, floors.released_at[feed.next_lot])
