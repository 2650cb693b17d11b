"""How work starts in a plain fab: machines take their lots, and then all the jobs are timed."""

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.streams import random_bits
from engine.des.floor import BUSY, QUEUED, shift
from engine.des.layout import NONE, Layout, minutes_from
from engine.des.plain.agendas import Agendas, book
from engine.des.plain.floors import Floors
from engine.des.plain.tracks import TRACKS, track_of, whole_vectors

_LATEST_TURN = np.iinfo(np.int64).max


@inlined
def load_machines(floors: Floors, at: int, now: float, jobs: int) -> int:
    """Start all that a desk can. `jobs` is how many machines are on the list of the loaded."""
    desk = floors.desks[at]
    idle, ready, most = desk.idle, desk.ready, desk.most
    desk.mended = False
    # One test for both, since either alone is a toss-up.
    while min(idle - NONE, ready) > 0:
        machine, queue = floors.machines[idle], floors.queues[_longest_waiting(floors, desk)]
        first, waiting = floors.lots[queue.head], queue.length
        floors.loaded[jobs] = idle
        floors.job_steps[jobs], floors.job_bits[jobs] = first.step, first.key
        lots, head = min(waiting, most), first.behind
        if min(lots - 1, waiting - lots) > 0:  # a batch that leaves some behind
            for _ in range(lots - 1):
                head = floors.lots[head].behind
        machine.first_lot, machine.lots = queue.head, lots
        queue.head, queue.length = head, waiting - lots
        idle, ready, jobs = machine.below, ready - (waiting - lots < queue.least), jobs + 1
        shift(floors.gauges, at, QUEUED, -lots, now)
        shift(floors.gauges, at, BUSY, 1, now)
    desk.idle, desk.ready = idle, ready
    return jobs


@inlined
def time_jobs(layout: Layout, floors: Floors, agendas: Agendas, jobs: int) -> None:
    """A draw is slow to arrive. In loops of their own, many are under way at once."""
    for job in range(whole_vectors(jobs)):
        floors.job_bits[job] = random_bits(floors.job_bits[job], floors.job_steps[job])
    for job in range(jobs):
        index, duration = floors.loaded[job], layout.steps[floors.job_steps[job]].duration
        machine, now = floors.machines[index], floors.clocks[track_of(index)]
        machine.done_at = now + minutes_from(layout, duration, floors.job_bits[job])
        book(agendas, index, min(machine.done_at, machine.switch_at))


@inlined
def _longest_waiting(floors: Floors, desk: np.void) -> int:
    """Of the desk's queues that can fill a least batch, the one whose head came first."""
    chosen, first_turn = desk["first_queue"], _LATEST_TURN
    if desk["queues"] > 1:
        for kind in range(desk["queues"]):
            index = desk["first_queue"] + kind * TRACKS
            queue = floors.queues[index]
            if queue.length >= queue.least and floors.lots[queue.head].turn < first_turn:
                chosen, first_turn = index, floors.lots[queue.head].turn
    return chosen
