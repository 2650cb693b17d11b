"""Counts a group's releases: by tick for the fluid, and by time step for the WIP.

They are the simulation's own, but for the rounding of float32: about one Poisson release in 100,000
falls on the other side of an edge.
"""

from functools import lru_cache

import numpy as np

from engine.compiled.jit import inlined
from engine.compiled.lane_draws import advanced, draw_tails, quantiles_at, set_streams
from engine.compiled.lanes import (
    Lanes,
    all_above,
    floor,
    if_above,
    maximum,
    minimum,
    spread,
)
from engine.compiled.rows import Rows, add_at
from engine.compiled.streams import RELEASES
from engine.des.releases import Schedule, draw_release_times, step_of
from engine.metamodel.flow.clock import Clock
from engine.metamodel.flow.workspace import Scratch, Workspace, of_product

# A spell's columns: the integrated rate at its start in two parts, its lots and one over that.
_WHOLE, _FRACTION, _LOTS, _PER_LOT = range(4)
# And for each grid: the cell where it starts, how far into that, its length, and its last cell.
_TICKS, _STEPS, _COLUMNS = 4, 8, 12


def list_spells(schedule: Schedule, clock: Clock) -> np.ndarray:
    """By (product, spell, column)."""
    lots = schedule.lots
    spells = np.zeros((*lots.shape, _COLUMNS), np.float32)
    spells[:, 1:, _FRACTION], spells[:, 1:, _WHOLE] = np.modf(lots.cumsum(axis=1)[:, :-1])
    spells[..., _LOTS], spells[..., _PER_LOT] = lots, 1 / np.maximum(lots, 1e-30)
    spells[..., _TICKS:] = _grids(schedule.edges.tobytes(), clock)
    return spells


@lru_cache(maxsize=8)
def _grids(edge_minutes: bytes, clock: Clock) -> np.ndarray:
    edges = np.maximum(clock.zero + np.frombuffer(edge_minutes) / clock.tick_minutes, 0)
    into, first = np.modf(edges[:-1])
    last = np.minimum(np.ceil(edges[1:] - 1e-9), clock.ticks) - 1
    # The whole warm-up counts at step edge 0.
    ends = np.linspace(0, clock.steps, len(first))
    lengths = np.diff(ends, prepend=0)
    steps = np.minimum(ends - lengths + 1, ends), 0 * ends, lengths, ends
    return np.column_stack([first, into, np.diff(edges), last, *steps])


@inlined
def release(
    schedule: Schedule,
    spells: np.ndarray,
    exponential: np.ndarray,
    clock: Clock,
    seed: int,
    first_replication: int,
    scratch: Scratch,
    space: Workspace,
) -> None:
    for product in range(len(schedule.lots)):
        by_tick = of_product(space.entering, product, clock.ticks + 1)
        by_step = of_product(space.released, product, clock.steps + 2)
        if schedule.poisson:
            set_streams(scratch.keys, seed, first_replication, RELEASES, product)
            _at_random(spells[product], exponential, scratch.keys, by_tick, by_step)
        else:
            _evenly(schedule, product, scratch.release_times, clock, by_tick, by_step)


@inlined
def _evenly(
    schedule: Schedule, product: int, times: np.ndarray, clock: Clock, by_tick: Rows, by_step: Rows
) -> None:
    ticks_per_minute, before = 1 / clock.tick_minutes, clock.zero * clock.tick_minutes
    steps_per_minute = ticks_per_minute / clock.ticks_per_step
    for lot in range(
        schedule.first_lot[product], draw_release_times(schedule, 0, 0, product, times)
    ):
        by_tick[min(max(step_of(times[lot] + before, ticks_per_minute), 1), clock.ticks) - 1] += 1
        by_step[min(step_of(times[lot], steps_per_minute), clock.steps)] += 1


@inlined
def _at_random(
    spells: np.ndarray, exponential: np.ndarray, keys: np.ndarray, by_tick: Rows, by_step: Rows
) -> None:
    """Every lane's k-th lot at once. It enters when the integrated rate reaches its mark."""
    whole, fraction, lot = spread(0), spread(0), 0
    earliest, too_late = 0, len(by_step) - 1  # the first spell that some lane has yet to leave
    # A turn draws for later lots and counts an earlier one, so that no part waits for another.
    gap, tails = quantiles_at(exponential, draw_tails(keys, 0)), draw_tails(keys, 1)
    tick, step = spread(len(by_tick) - 1), spread(too_late)
    while earliest < len(spells):
        add_at(by_tick, tick, 1)
        add_at(by_step, step, 1)
        whole, fraction = advanced(whole, fraction, gap)
        lot += 1
        gap, tails = quantiles_at(exponential, tails), draw_tails(keys, lot + 1)
        tick, step = spread(len(by_tick) - 1), spread(too_late)
        for index in range(earliest, len(spells)):
            spell = spells[index]
            into = (whole - spell[_WHOLE]) + (fraction - spell[_FRACTION])
            if all_above(into, spell[_LOTS]):
                earliest = index + 1
            elif spell[_LOTS] > 0:
                # A lane keeps the first spell that it fits, so later ones cannot change its past.
                into = if_above(too_late, step, np.inf, into)
                share = maximum(into, 0) * spell[_PER_LOT]
                tick = if_above(into, spell[_LOTS], tick, _place(spell, _TICKS, share))
                step = if_above(into, spell[_LOTS], step, _place(spell, _STEPS, share))
                if all_above(too_late, step):
                    break


@inlined
def _place(spell: np.ndarray, grid: int, share: Lanes) -> Lanes:
    first, into_first, length, last = spell[grid], spell[grid + 1], spell[grid + 2], spell[grid + 3]
    return minimum(first + floor(into_first + share * length), last)
