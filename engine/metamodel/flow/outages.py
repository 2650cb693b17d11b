"""Machine time lost to failures, tick by tick. These are the simulation's own failures."""

import numpy as np
from numpy import uint64 as at

from engine.compiled.bare import bare
from engine.compiled.jit import inlined, kernel
from engine.compiled.lanes import LANES, load, padded, spread, store
from engine.compiled.streams import FAILURES, stream
from engine.des.layout import NONE, Layout, draw_minutes
from engine.metamodel.flow.clock import Clock

# Times are rounded to this part of a tick, so that their sums are exact in float32.
_GRAIN = 1024


def draw_outages(layout: Layout, clock: Clock, seed: int, replications: range) -> np.ndarray:
    """Machine-minutes down, by (group of lanes, station that can fail, tick, lane)."""
    failing = np.flatnonzero(layout.stations["to_failure"] != NONE)
    groups = padded(len(replications)) // LANES
    down = np.zeros((groups, len(failing), clock.ticks + 2, LANES), np.float32)
    _fill(layout, clock, failing, seed, replications.start, len(replications), down)
    return down


@kernel
def _fill(
    layout: Layout,
    clock: Clock,
    failing: np.ndarray,
    seed: int,
    first: int,
    count: int,
    down: np.ndarray,
) -> None:
    """Mark where the count of machines down changes, and then sum the changes over time."""
    layout, per_minute = bare(layout), 1 / clock.tick_minutes
    for group in range(len(down)):
        for row in range(len(failing)):
            station, changes = layout.stations[failing[row]], down[group, row]
            to_failure, to_repair = station.to_failure, station.to_repair
            for machine in range(station.first_machine, station.first_machine + station.machines):
                for lane in range(min(count - group * LANES, LANES)):
                    key = stream(seed, first + group * LANES + lane, FAILURES, machine)
                    time, draws = clock.opening, 0
                    while time < clock.ticks:
                        time += draw_minutes(layout, to_failure, key, draws) * per_minute
                        _mark(changes, lane, min(time, clock.ticks), 1)
                        time += draw_minutes(layout, to_repair, key, draws + 1) * per_minute
                        _mark(changes, lane, min(time, clock.ticks), -1)
                        draws += 2
            machines = spread(0)
            for tick in range(clock.ticks):
                machines += load(changes, tick)
                store(changes, tick, machines * (clock.tick_minutes / _GRAIN))


@inlined
def _mark(changes: np.ndarray, lane: int, time: float, sign: int) -> None:
    grains = at(time * _GRAIN + 0.5)
    tick, early = grains // at(_GRAIN), np.float32(grains % at(_GRAIN))
    changes[tick, at(lane)] += np.float32(sign) * (np.float32(_GRAIN) - early)
    changes[tick + at(1), at(lane)] += np.float32(sign) * early
