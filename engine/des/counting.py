"""Turns what happened in a replication into its tally."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.floor import FINISHED, GAUGES, HOT, REGULAR, Floor, Tally
from engine.des.releases import Schedule, step_of
from engine.des.shop import Shop


@inlined
def read_gauges(
    gauges: np.ndarray, now: float, minutes: np.ndarray, column: int, window: int
) -> None:
    for index in range(len(gauges)):
        integral = gauges[index].offset + gauges[index].level * now
        minutes[column, window, index // GAUGES, index % GAUGES] = integral


@inlined
def count_lots(
    schedule: Schedule, floor: Floor, shop: Shop | None, tally: Tally, column: int
) -> None:
    """Paths and cycle times, from the times at which lots entered and left."""
    wip, steps = tally.wip, len(tally.wip)
    steps_per_minute = steps / tally.window_edges[-1]
    for row in range(len(schedule.placed)):
        product, state = schedule.placed[row].product, floor.lots[len(floor.released_at) + row]
        tally.first_wip[column, product] += 1
        # A snapshot's lot that leaves in the first instant is output all the same.
        earliest = 1 if schedule.edges[0] == 0 else 0
        _count_exit(state, product, earliest, steps_per_minute, tally, column)
    for product in range(len(floor.feeds)):
        for lot in range(floor.feeds[product].first_lot, floor.feeds[product].next_lot):
            state, entered = floor.lots[lot], step_of(floor.released_at[lot], steps_per_minute)
            if entered:
                wip[min(entered, steps) - 1, product, column] += 1
            else:
                tally.first_wip[column, product] += 1
            if schedule.logged and state["step"] == FINISHED:
                tally.exits[column, lot, 0] = state["arrived"]
                tally.exits[column, lot, 1] = state["arrived"] - floor.released_at[lot]
            if _count_exit(state, product, 0, steps_per_minute, tally, column):
                cell = column, product, REGULAR
                if shop is not None:
                    cell = column, product, HOT if state.hot else REGULAR
                minutes = state.arrived - floor.released_at[lot]
                tally.timed[cell] += 1
                tally.cycle_minutes[cell] += minutes
                tally.cycle_squares[cell] += minutes * minutes
        level = tally.first_wip[column, product]
        for step in range(steps):
            level += wip[step, product, column]
            wip[step, product, column] = level


@inlined
def _count_exit(
    state: np.void, product: int, earliest: int, steps_per_minute: float, tally: Tally, column: int
) -> bool:
    """Whether the lot finished after time 0."""
    if state["step"] >= 0:
        return False
    left = max(min(step_of(state["arrived"], steps_per_minute), len(tally.wip)), earliest)
    if left == 0:
        tally.first_wip[column, product] -= 1
        return False
    tally.wip[left - 1, product, column] -= 1
    if state["step"] != FINISHED:
        tally.scrapped[column, product] += 1
        return False
    tally.output[left - 1, product, column] += 1
    tally.finished[column, product] += 1
    return True
