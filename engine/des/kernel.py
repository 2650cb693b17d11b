"""The event loop. docs/simulation.md states its rules.

Indices are cast to unsigned (`at`) on the hot path, which spares numba's test for negative ones.
"""

import numpy as np
from numpy import uint64 as at

from engine.compiled.jit import inlined, kernel
from engine.compiled.streams import FAILURES, PROCESS_TIMES, skip_back, stream
from engine.des.agenda import book, clear
from engine.des.floor import BUSY, DOWN, GAUGES, QUEUED, STALLED, Floor, Tally
from engine.des.layout import NONE, Layout, draw_minutes
from engine.des.releases import SAME_TIME, Schedule, draw_release_times, step_of

_EVENTS_BETWEEN_CHECKS = 1 << 16


@kernel
def run_replications(
    layout: Layout,
    schedule: Schedule,
    seed: int,
    first_replication: int,
    floor: Floor,
    tally: Tally,
    stop_flag: np.ndarray,
) -> None:
    """Fill `tally`, or return early once `stop_flag` is set."""
    agenda, machines = floor.agenda, len(floor.machines)
    steps_per_minute = len(tally.wip) / schedule.edges[-1]
    for column in range(len(tally.finished)):
        _reset(layout, schedule, seed, first_replication + column, floor)
        calls, events = 0, 0
        for window, edge in enumerate(tally.window_edges):
            while agenda.time[1] <= edge + SAME_TIME:
                now, source = agenda.time[1], agenda.source[1]
                if source >= machines:
                    calls = _release(layout, floor, source - machines, now, calls)
                elif floor.machines[at(source)].done_at <= floor.machines[at(source)].switch_at:
                    step = step_of(now, steps_per_minute)
                    calls = _finish(layout, floor, tally, column, step, source, now, calls)
                else:
                    calls = _fail_or_mend(layout, floor, source, now, calls)
                # All that happens at one instant happens before any machine chooses its work.
                if agenda.time[1] > now + SAME_TIME:
                    for call in range(calls):
                        _start_work(layout, floor, floor.called[call], now)
                    calls = 0
                events += 1
                if events % _EVENTS_BETWEEN_CHECKS == 0 and stop_flag[0]:
                    return
            _read_gauges(floor, tally, column, window)
        _count_wip(schedule, floor, tally, column, steps_per_minute)
        if stop_flag[0]:
            return


@inlined
def _reset(layout: Layout, schedule: Schedule, seed: int, replication: int, floor: Floor) -> None:
    clear(floor.agenda)
    for queue in floor.queues:
        queue.length = 0
    for index, station in enumerate(layout.stations):
        floor.desks[index].idle, floor.desks[index].called = station.machines, 0
        for gauge in range(GAUGES):
            floor.gauges[index, gauge].level = floor.gauges[index, gauge].offset = 0.0
    for index, machine in enumerate(floor.machines):
        floor.idle[index] = index
        machine.done_at = machine.switch_at = np.inf
        machine.switches = machine.lots = 0
        to_failure = layout.stations[layout.machine_station[index]].to_failure
        if to_failure != NONE:
            machine.failure_key = stream(seed, replication, FAILURES, index)
            up_time = draw_minutes(layout, to_failure, machine.failure_key, 0)
            machine.switch_at = schedule.edges[0] + up_time
            book(floor.agenda, index, machine.switch_at)
    for product, feed in enumerate(floor.feeds):
        draw_release_times(schedule, seed, replication, product, floor.released_at)
        feed.next_lot = schedule.first_lot[product]
        # Shifted so that a product's k-th lot draws the same times under every plan.
        key = stream(seed, replication, PROCESS_TIMES, product)
        feed.process_key = skip_back(key, feed.next_lot * len(layout.steps))
        book(floor.agenda, len(floor.machines) + product, floor.released_at[feed.next_lot])


@inlined
def _shift(floor: Floor, station: int, gauge: int, change: int, now: float) -> None:
    reading = floor.gauges[at(station), gauge]
    reading.level += change
    reading.offset -= change * now


@inlined
def _call(floor: Floor, station: int, calls: int) -> int:
    """Put a station on the list of those to look at, once."""
    desk = floor.desks[at(station)]
    floor.called[at(calls)] = station
    calls += 1 - desk.called
    desk.called = 1
    return calls


@inlined
def _enqueue(layout: Layout, floor: Floor, lot: int, step: int, now: float, calls: int) -> int:
    station, queue = layout.steps[at(step)].station, floor.queues[at(layout.steps[at(step)].queue)]
    floor.lots[at(lot)].step, floor.lots[at(lot)].arrived = step, now
    empty = queue.length == 0
    floor.lots[at(lot if empty else queue.tail)].behind = lot
    queue.head = lot if empty else queue.head
    queue.tail = lot
    queue.length += 1
    _shift(floor, station, QUEUED, 1, now)
    return _call(floor, station, calls)


@inlined
def _make_idle(layout: Layout, floor: Floor, station: int, machine: int, calls: int) -> int:
    desk = floor.desks[at(station)]
    floor.idle[at(layout.stations[at(station)].first_machine + desk.idle)] = machine
    desk.idle += 1
    return _call(floor, station, calls)


@inlined
def _release(layout: Layout, floor: Floor, product: int, now: float, calls: int) -> int:
    lot = floor.feeds[product].next_lot
    floor.feeds[product].next_lot = lot + 1
    book(floor.agenda, len(floor.machines) + product, floor.released_at[lot + 1])
    return _enqueue(layout, floor, lot, layout.first_step[product], now, calls)


@inlined
def _finish(
    layout: Layout,
    floor: Floor,
    tally: Tally,
    column: int,
    time_step: int,
    index: int,
    now: float,
    calls: int,
) -> int:
    machine, station = floor.machines[at(index)], layout.machine_station[at(index)]
    machine.done_at = np.inf
    book(floor.agenda, index, machine.switch_at)
    lot = machine.first_lot
    for _ in range(machine.lots):
        behind, step = floor.lots[at(lot)].behind, layout.steps[at(floor.lots[at(lot)].step)]
        if step.next != NONE:
            calls = _enqueue(layout, floor, lot, step.next, now, calls)
        elif time_step == 0:
            tally.first_wip[column, step.product] -= 1
        else:
            cycle = now - floor.released_at[lot]
            tally.output[min(time_step, len(tally.output)) - 1, step.product, column] += 1
            tally.finished[column, step.product] += 1
            tally.cycle_minutes[column, step.product] += cycle
            tally.cycle_squares[column, step.product] += cycle * cycle
        lot = behind
    machine.lots = 0
    _shift(floor, station, BUSY, -1, now)
    return _make_idle(layout, floor, station, index, calls)


@inlined
def _fail_or_mend(layout: Layout, floor: Floor, index: int, now: float, calls: int) -> int:
    machine, station = floor.machines[index], layout.machine_station[index]
    machine.switches += 1
    failing = machine.switches % 2 == 1
    spell = layout.stations[station].to_repair if failing else layout.stations[station].to_failure
    minutes = draw_minutes(layout, spell, machine.failure_key, machine.switches)
    machine.switch_at = now + minutes
    change = 1 if failing else -1
    _shift(floor, station, DOWN, change, now)
    if machine.lots:
        _shift(floor, station, BUSY, -change, now)
        _shift(floor, station, STALLED, change * machine.lots, now)
        if failing:
            machine.done_at = max(machine.done_at + minutes, machine.switch_at + SAME_TIME)
    elif failing:
        desk = floor.desks[station]
        desk.idle -= 1
        place = top = layout.stations[station].first_machine + desk.idle
        while floor.idle[place] != index:
            place -= 1
        floor.idle[place] = floor.idle[top]
    else:
        calls = _make_idle(layout, floor, station, index, calls)
    book(floor.agenda, index, min(machine.done_at, machine.switch_at))
    return calls


@inlined
def _longest_waiting(layout: Layout, floor: Floor, index: int) -> int:
    """Of the station's queues that can fill a least batch, the one whose head came first."""
    station = layout.stations[at(index)]
    if station.queues == 1:
        ready = floor.queues[at(station.first_queue)].length >= station.least
        return station.first_queue if ready else NONE
    chosen, earliest = NONE, np.inf
    for queue in range(station.first_queue, station.first_queue + station.queues):
        if floor.queues[queue].length >= station.least:
            arrived = floor.lots[floor.queues[queue].head].arrived
            if arrived < earliest:
                chosen, earliest = queue, arrived
    return chosen


@inlined
def _start_work(layout: Layout, floor: Floor, index: int, now: float) -> None:
    station, desk = layout.stations[at(index)], floor.desks[at(index)]
    desk.called = 0
    while desk.idle:
        chosen = _longest_waiting(layout, floor, index)
        if chosen == NONE:
            return
        desk.idle -= 1
        taker = floor.idle[at(station.first_machine + desk.idle)]
        machine, queue = floor.machines[at(taker)], floor.queues[at(chosen)]
        lot = machine.first_lot = queue.head
        machine.lots = min(queue.length, station.most)
        queue.length -= machine.lots
        for _ in range(machine.lots):
            queue.head = floor.lots[at(queue.head)].behind
        position = floor.lots[at(lot)].step
        step = layout.steps[at(position)]
        key = floor.feeds[at(step.product)].process_key
        minutes = draw_minutes(layout, step.duration, key, lot * len(layout.steps) + position)
        machine.done_at = now + minutes
        book(floor.agenda, taker, min(machine.done_at, machine.switch_at))
        _shift(floor, index, QUEUED, -machine.lots, now)
        _shift(floor, index, BUSY, 1, now)


@inlined
def _read_gauges(floor: Floor, tally: Tally, column: int, window: int) -> None:
    for station in range(len(floor.gauges)):
        for gauge in range(GAUGES):
            reading = floor.gauges[station, gauge]
            integral = reading.offset + reading.level * tally.window_edges[window]
            tally.gauge_minutes[column, window, station, gauge] = integral


@inlined
def _count_wip(
    schedule: Schedule, floor: Floor, tally: Tally, column: int, steps_per_minute: float
) -> None:
    steps = len(tally.wip)
    for product, feed in enumerate(floor.feeds):
        for lot in range(schedule.first_lot[product], feed.next_lot):
            step = min(step_of(floor.released_at[lot], steps_per_minute), steps)
            if step == 0:
                tally.first_wip[column, product] += 1
            else:
                tally.wip[step - 1, product, column] += 1
        wip = tally.first_wip[column, product]
        for step in range(steps):
            wip += tally.wip[step, product, column] - tally.output[step, product, column]
            tally.wip[step, product, column] = wip
