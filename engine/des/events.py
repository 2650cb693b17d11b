"""What each event does in a plain fab. docs/fab-rules.md states the rules.

An event never starts work. It calls the stations that it has made able to: `calls` is how many
are on that list. Mispredicted branches are most of an event's cost, so chance is met with
arithmetic and `pick` where that can be done.
"""

import numpy as np

from engine.compiled.bits import pick
from engine.compiled.jit import inlined
from engine.des.agenda import book
from engine.des.floor import BUSY, DOWN, FINISHED, QUEUED, STALLED, Floor, shift
from engine.des.layout import NONE, Layout, draw_minutes


@inlined
def release(layout: Layout, floor: Floor, product: int, now: float, calls: int) -> int:
    lot = floor.feeds[product].next_lot
    floor.feeds[product].next_lot = lot + 1
    book(floor.agenda, len(floor.machines) + product, floor.released_at[lot + 1])
    _draw_ahead(layout, floor, lot, layout.first_step[product])
    return _enqueue(layout, floor, lot, layout.first_step[product], now, calls)


@inlined
def finish(layout: Layout, floor: Floor, index: int, now: float, calls: int) -> int:
    machine, station = floor.machines[index], layout.machine_station[index]
    machine.done_at, machine.lots = np.inf, 0
    book(floor.agenda, index, machine.switch_at)
    shift(floor.gauges, station, BUSY, -1, now)
    calls = _make_idle(layout, floor, station, index, calls)
    lot = machine.first_lot
    while True:
        state = floor.lots[lot]
        behind = state.behind
        if layout.steps[state.step].next == NONE:
            state.step, state.arrived = FINISHED, now
        else:
            calls = _enqueue(layout, floor, lot, state.step + 1, now, calls)
        if lot == machine.last_lot:
            return calls
        lot = behind


@inlined
def fail_or_mend(layout: Layout, floor: Floor, index: int, now: float, calls: int) -> int:
    machine, station = floor.machines[index], layout.machine_station[index]
    failing = switch(layout, machine, station, now)
    change = pick(failing, 1, -1)
    shift(floor.gauges, station, DOWN, change, now)
    if machine.lots:
        shift(floor.gauges, station, BUSY, -change, now)
        shift(floor.gauges, station, STALLED, change * machine.lots, now)
        if failing:
            machine.minutes_left, machine.done_at = machine.done_at - now, np.inf
        else:
            machine.done_at = now + machine.minutes_left
    elif failing:
        withdraw(layout, floor, station, index)
    else:
        calls = _make_idle(layout, floor, station, index, calls)
    book(floor.agenda, index, min(machine.done_at, machine.switch_at))
    return calls


@inlined
def switch(layout: Layout, machine: np.void, station: int, now: float) -> bool:
    """Fail or mend a machine, and say whether it failed."""
    machine["switches"] += 1
    failing = machine["switches"] & 1 == 1
    spell = pick(failing, layout.stations[station].to_repair, layout.stations[station].to_failure)
    minutes = draw_minutes(layout, spell, machine["failure_key"], machine["switches"])
    machine["switch_at"] = now + minutes
    return failing


@inlined
def withdraw(layout: Layout, floor: Floor, station: int, machine: int) -> None:
    """Take a machine from among the idle ones, which keep their order."""
    desk = floor.desks[station]
    desk.idle -= 1
    place = layout.stations[station].first_machine + desk.idle
    moved = floor.idle[place]
    while moved != machine:
        place -= 1
        moved, floor.idle[place] = floor.idle[place], moved


@inlined
def answer_call(layout: Layout, floor: Floor, now: float, calls: int) -> int:
    """Start one job at the last station on the list, which stays there if it can start more."""
    index = floor.called[calls - 1]
    station, desk = layout.stations[index], floor.desks[index]
    desk.called = 0
    if desk.idle == 0:  # it failed in the instant of the call
        return calls - 1
    desk.idle -= 1
    taker = floor.idle[station.first_machine + desk.idle]
    machine, queue = floor.machines[taker], floor.queues[_longest_waiting(layout, floor, index)]
    lot = machine.first_lot = queue.head
    machine.done_at = now + floor.lots[lot].minutes
    book(floor.agenda, taker, min(machine.done_at, machine.switch_at))
    lots = machine.lots = min(queue.length, station.most)
    for _ in range(lots - 1):
        lot = floor.lots[lot].behind
    machine.last_lot, queue.head = lot, floor.lots[lot].behind
    queue.length -= lots
    desk.ready -= queue.length < station.least
    shift(floor.gauges, index, QUEUED, -lots, now)
    shift(floor.gauges, index, BUSY, 1, now)
    return call(floor, index, calls - 1)


@inlined
def _longest_waiting(layout: Layout, floor: Floor, index: int) -> int:
    """Of the station's queues that can fill a least batch, the one whose head came first."""
    station = layout.stations[index]
    chosen, longest = station.first_queue, -1
    if station.queues > 1:
        for queue in range(station.first_queue, station.first_queue + station.queues):
            if floor.queues[queue].length >= station.least:
                turn = floor.lots[floor.queues[queue].head].turn
                since = (floor.desks[index].arrivals - turn) & 0xFFFFFFFF
                if since > longest:
                    chosen, longest = queue, since
    return chosen


@inlined
def _enqueue(layout: Layout, floor: Floor, lot: int, position: int, now: float, calls: int) -> int:
    step, state = layout.steps[position], floor.lots[lot]
    station, queue = step.station, floor.queues[step.queue]
    state.step, state.arrived, state.minutes = position, now, state.next_minutes
    _draw_ahead(layout, floor, lot, pick(step.next == NONE, position, position + 1))
    state.turn = floor.desks[station].arrivals
    floor.desks[station].arrivals += 1
    empty = queue.length == 0
    floor.lots[pick(empty, lot, queue.tail)].behind = lot
    queue.head, queue.tail = pick(empty, lot, queue.head), lot
    queue.length += 1
    floor.desks[station].ready += queue.length == layout.stations[station].least
    shift(floor.gauges, station, QUEUED, 1, now)
    return call(floor, station, calls)


@inlined
def _draw_ahead(layout: Layout, floor: Floor, lot: int, position: int) -> None:
    """A draw is slow to arrive. Made one step early, it holds up no event."""
    step = layout.steps[position]
    key, number = floor.feeds[step.product].process_key, lot * len(layout.steps) + position
    floor.lots[lot].next_minutes = draw_minutes(layout, step.duration, key, number)


@inlined
def _make_idle(layout: Layout, floor: Floor, station: int, machine: int, calls: int) -> int:
    desk = floor.desks[station]
    floor.idle[layout.stations[station].first_machine + desk.idle] = machine
    desk.idle += 1
    return call(floor, station, calls)


@inlined
def call(floor: Floor, station: int, calls: int) -> int:
    """Put a station on the list if it has both a machine and work, and is not yet there."""
    desk = floor.desks[station]
    new = (desk.idle > 0) & (desk.ready > 0) & (desk.called == 0)
    floor.called[calls] = station
    desk.called += new
    return calls + new
