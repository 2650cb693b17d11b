"""What each event does in a plain fab. docs/fab-rules.md states the rules.

An event never starts work. It calls the desks that it has made able to: `calls` is how many are
on that list. A mispredicted branch costs as much as half an event, so chance is met with
arithmetic and `pick` where that can be done.
"""

import numpy as np

from engine.compiled.bits import pick
from engine.compiled.jit import inlined
from engine.compiled.streams import skip_back
from engine.des.floor import BUSY, DOWN, QUEUED, STALLED, shift
from engine.des.layout import NONE, Layout, spell_minutes
from engine.des.plain.agendas import Agendas, book
from engine.des.plain.floors import Floors
from engine.des.plain.tracks import TRACKS, on_track, track_of
from engine.des.prefetch import prefetch

_LOTS_FETCHED_AHEAD = 2


@inlined
def release(
    layout: Layout, floors: Floors, agendas: Agendas, source: int, now: float, calls: int, turn: int
) -> int:
    index, track = source - len(floors.machines), track_of(source)
    feed, first = floors.feeds[index], layout.first_step[index // TRACKS]
    lot = feed.next_lot
    feed.next_lot = lot + 1
    book(agendas, source, floors.released_at[lot + 1])
    prefetch(floors.released_at, lot + _LOTS_FETCHED_AHEAD)
    prefetch(floors.lots, lot + _LOTS_FETCHED_AHEAD)
    state, step = floors.lots[lot], layout.steps[first]
    state.key = skip_back(feed.process_key, (feed.first_lot - lot) * len(layout.steps))
    state.step, state.turn = first, turn
    return _join(
        floors, lot, on_track(step.station, track), on_track(step.queue, track), now, calls
    )


@inlined
def finish(
    layout: Layout, floors: Floors, agendas: Agendas, index: int, now: float, calls: int, turn: int
) -> int:
    machine, track = floors.machines[index], track_of(index)
    lot, last_turn = machine.first_lot, turn + machine.lots - 1
    machine.done_at, machine.lots = np.inf, 0
    book(agendas, index, machine.switch_at)
    shift(floors.gauges, machine.desk, BUSY, -1, now)
    calls += _make_idle(floors, index, calls)
    while True:
        state = floors.lots[lot]
        behind, step = state.behind, layout.steps[state.step]
        at, queue = on_track(step.next_station, track), on_track(step.next_queue, track)
        state.step, state.arrived, state.turn = step.next, now, turn
        calls = _join(floors, lot, at, queue, now, calls)
        if turn == last_turn:
            return calls
        lot, turn = behind, turn + 1


@inlined
def fail_or_mend(
    layout: Layout, floors: Floors, agendas: Agendas, index: int, now: float, calls: int
) -> int:
    machine, wear = floors.machines[index], floors.wear[index]
    wear.switches += 1
    failing, at = wear.switches & 1 == 1, machine.desk
    machine.switch_at = now + spell_minutes(layout, wear.station, wear.failure_key, wear.switches)
    change = pick(failing, 1, -1)
    shift(floors.gauges, at, DOWN, change, now)
    if machine.lots:
        shift(floors.gauges, at, BUSY, -change, now)
        shift(floors.gauges, at, STALLED, change * machine.lots, now)
        resumed_until, wear.minutes_left = now + wear.minutes_left, machine.done_at - now
        machine.done_at = pick(failing, np.inf, resumed_until)
    elif failing:
        _withdraw(floors, index)
    elif _make_idle(floors, index, calls) and not floors.desks[at].mended:
        floors.desks[at].mended, calls = True, calls + 1
    book(agendas, index, min(machine.done_at, machine.switch_at))
    return calls


@inlined
def _join(floors: Floors, lot: int, at: int, index: int, now: float, calls: int) -> int:
    desk, queue = floors.desks[at], floors.queues[index]
    head, tail, length = queue.head, queue.tail, queue.length
    filled = length + 1 == queue.least
    floors.lots[pick(length == 0, lot, tail)].behind = lot
    queue.head, queue.tail, queue.length = pick(length == 0, lot, head), lot, length + 1
    desk.ready += filled
    shift(floors.gauges, at, QUEUED, 1, now)
    floors.called[calls] = at
    return calls + (filled & (desk.idle != NONE))


@inlined
def _make_idle(floors: Floors, index: int, calls: int) -> bool:
    """Writes its desk just past the list of calls, and says whether work waits there."""
    machine = floors.machines[index]
    at = machine.desk
    desk = floors.desks[at]
    machine.below, desk.idle = desk.idle, index
    floors.called[calls] = at
    return desk.ready > 0


@inlined
def _withdraw(floors: Floors, index: int) -> None:
    """Take a machine from among the idle ones, which keep their order."""
    machine = floors.machines[index]
    desk = floors.desks[machine.desk]
    if desk.idle == index:
        desk.idle = machine.below
        return
    above = floors.machines[desk.idle]
    while above.below != index:
        above = floors.machines[above.below]
    above.below = machine.below
