"""The event loop: sets up a replication, runs its events in order, and counts the result."""

import numpy as np

from engine.compiled.bare import bare
from engine.compiled.jit import inlined, kernel
from engine.compiled.streams import FAILURES, PROCESS_TIMES, skip_back, stream
from engine.des.agenda import book, clear, next_time
from engine.des.events import answer_call, fail_or_mend, finish, release
from engine.des.floor import GAUGES, Floor, Tally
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
    layout, schedule, floor = bare(layout), bare(schedule), bare(floor)
    agenda, machines = floor.agenda, len(floor.machines)
    for column in range(len(tally.finished)):
        _reset_stations(layout, floor, seed, first_replication + column, schedule.edges[0])
        _reset_feeds(schedule, floor, seed, first_replication + column, len(layout.steps))
        calls, events = 0, 0
        for window in range(len(tally.window_edges)):
            edge = tally.window_edges[window]
            while next_time(agenda) <= edge + SAME_TIME:
                now, source = next_time(agenda), agenda[1].source
                if source >= machines:
                    calls = release(layout, floor, source - machines, now, calls)
                elif floor.machines[source].done_at <= now + SAME_TIME:
                    calls = finish(layout, floor, source, now, calls)
                else:
                    calls = fail_or_mend(layout, floor, source, now, calls)
                # All that happens at one instant happens before any machine chooses its work.
                if next_time(agenda) > now + SAME_TIME:
                    while calls:
                        calls = answer_call(layout, floor, now, calls)
                events += 1
                if events % _EVENTS_BETWEEN_CHECKS == 0 and stop_flag[0]:
                    return
            _read_gauges(floor.gauges, edge, tally.gauge_minutes, column, window)
        _count_lots(schedule.first_lot, floor, tally, column)
        if stop_flag[0]:
            return


@inlined
def _reset_stations(
    layout: Layout, floor: Floor, seed: int, replication: int, start: float
) -> None:
    clear(floor.agenda)
    for queue in range(len(floor.queues)):
        floor.queues[queue].length = 0
    for gauge in range(len(floor.gauges)):
        floor.gauges[gauge].level = floor.gauges[gauge].offset = 0.0
    for station in range(len(floor.desks)):
        desk = floor.desks[station]
        desk.idle, desk.ready, desk.called = layout.stations[station].machines, 0, 0
    for index in range(len(floor.machines)):
        floor.idle[index], machine = index, floor.machines[index]
        machine.done_at = machine.switch_at = np.inf
        machine.switches = machine.lots = 0
        to_failure = layout.stations[layout.machine_station[index]].to_failure
        if to_failure != NONE:
            machine.failure_key = stream(seed, replication, FAILURES, index)
            machine.switch_at = start + draw_minutes(layout, to_failure, machine.failure_key, 0)
            book(floor.agenda, index, machine.switch_at)


@inlined
def _reset_feeds(schedule: Schedule, floor: Floor, seed: int, replication: int, steps: int) -> None:
    for product in range(len(floor.feeds)):
        draw_release_times(schedule, seed, replication, product, floor.released_at)
        feed = floor.feeds[product]
        feed.next_lot = schedule.first_lot[product]
        # Shifted so that a product's k-th lot draws the same times under every plan.
        key = stream(seed, replication, PROCESS_TIMES, product)
        feed.process_key = skip_back(key, feed.next_lot * steps)
        book(floor.agenda, len(floor.machines) + product, floor.released_at[feed.next_lot])


@inlined
def _read_gauges(
    gauges: np.ndarray, now: float, minutes: np.ndarray, column: int, window: int
) -> None:
    for index in range(len(gauges)):
        integral = gauges[index].offset + gauges[index].level * now
        minutes[column, window, index // GAUGES, index % GAUGES] = integral


@inlined
def _count_lots(first_lot: np.ndarray, floor: Floor, tally: Tally, column: int) -> None:
    """Turn the times at which lots entered and left into paths and cycle times."""
    wip, output, steps = tally.wip, tally.output, len(tally.wip)
    steps_per_minute = steps / tally.window_edges[-1]
    for product in range(len(floor.feeds)):
        level, finished, minutes, squares = 0.0, 0, 0.0, 0.0
        for lot in range(first_lot[product], floor.feeds[product].next_lot):
            entered = min(step_of(floor.released_at[lot], steps_per_minute), steps)
            if entered:
                wip[entered - 1, product, column] += 1
            else:
                level += 1
            if floor.lots[lot].step != NONE:
                continue
            left = min(step_of(floor.lots[lot].arrived, steps_per_minute), steps)
            if left:
                output[left - 1, product, column] += 1
                cycle = floor.lots[lot].arrived - floor.released_at[lot]
                finished, minutes, squares = finished + 1, minutes + cycle, squares + cycle * cycle
            else:
                level -= 1
        cell = column, product
        tally.first_wip[cell], tally.finished[cell] = level, finished
        tally.cycle_minutes[cell], tally.cycle_squares[cell] = minutes, squares
        for step in range(steps):
            level += wip[step, product, column] - output[step, product, column]
            wip[step, product, column] = level
