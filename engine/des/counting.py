"""Paths and cycle times, from the times at which lots entered and left."""

import numpy as np

from engine.compiled.jit import inlined
from engine.des.floor import FINISHED, Tally
from engine.des.releases import step_of


@inlined
def count_lot(
    tally: Tally,
    column: int,
    product: int,
    grade: int,
    lot: int,
    released_at: float,
    state: np.void,
) -> None:
    """One that was released. `tally.wip` holds changes until `add_up_wip`."""
    entered = _step_of(tally, released_at)
    if entered:
        tally.wip[entered - 1, product, column] += 1
    else:
        tally.first_wip[column, product] += 1
    minutes = state["arrived"] - released_at
    if tally.exits.size and state["step"] == FINISHED:
        tally.exits[column, lot, 0], tally.exits[column, lot, 1] = state["arrived"], minutes
    if count_exit(tally, column, product, state, 0):
        tally.timed[column, product, grade] += 1
        tally.cycle_minutes[column, product, grade] += minutes
        tally.cycle_squares[column, product, grade] += minutes * minutes


@inlined
def count_exit(tally: Tally, column: int, product: int, state: np.void, earliest: int) -> bool:
    """Whether the lot finished after time 0. It counts in no time step before the `earliest`."""
    if state["step"] >= 0:
        return False
    left = max(_step_of(tally, state["arrived"]), earliest)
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


@inlined
def add_up_wip(tally: Tally, column: int, product: int) -> None:
    level = tally.first_wip[column, product]
    for step in range(len(tally.wip)):
        level += tally.wip[step, product, column]
        tally.wip[step, product, column] = level


@inlined
def _step_of(tally: Tally, time: float) -> int:
    steps = len(tally.wip)
    return min(step_of(time, steps / tally.window_edges[-1]), steps)
