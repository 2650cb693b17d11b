"""Machine time lost to failures, tick by tick. These are the simulation's own failures."""

import numpy as np

from engine.compiled.jit import kernel
from engine.compiled.lanes import LANES, padded
from engine.compiled.streams import FAILURES, stream
from engine.des.layout import NONE, Layout, draw_minutes
from engine.metamodel.flow.clock import Clock


def draw_outages(layout: Layout, clock: Clock, seed: int, replications: range) -> np.ndarray:
    """Machine-minutes down, by (group of lanes, tick, station that can fail, lane)."""
    failing = np.flatnonzero(layout.stations["to_failure"] != NONE)
    groups = padded(len(replications)) // LANES
    down = np.zeros((groups, clock.ticks, len(failing), LANES), np.float32)
    _add_outages(layout, clock, failing, seed, replications.start, down)
    return down


@kernel
def _add_outages(
    layout: Layout, clock: Clock, failing: np.ndarray, seed: int, first: int, down: np.ndarray
) -> None:
    per_minute = 1 / clock.tick_minutes
    for column in range(len(down) * LANES):
        group, lane = column // LANES, column % LANES
        for row in range(len(failing)):
            station = layout.stations[failing[row]]
            for machine in range(station.first_machine, station.first_machine + station.machines):
                key = stream(seed, first + column, FAILURES, machine)
                mended, draws = clock.opening, 0
                while True:
                    failed = (
                        mended + draw_minutes(layout, station.to_failure, key, draws) * per_minute
                    )
                    if failed >= clock.ticks:
                        break
                    mended = (
                        failed
                        + draw_minutes(layout, station.to_repair, key, draws + 1) * per_minute
                    )
                    draws += 2
                    for tick in range(int(failed), int(min(mended + 1, clock.ticks))):
                        share = min(mended, tick + 1) - max(failed, tick)
                        down[group, tick, row, lane] += share * clock.tick_minutes
