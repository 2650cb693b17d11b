"""What is measured on the fab's floor, under either kernel: the gauges, and a slice's tally."""

from typing import NamedTuple

import numpy as np

from engine.compiled.jit import inlined
from engine.des.rules import NONE

# In place of a lot's step, once it has left.
FINISHED, SCRAPPED = NONE, -2
REGULAR, HOT = range(2)

# The integral of a level up to time t is offset + level * t.
GAUGE = np.dtype([("level", "f8"), ("offset", "f8")])

# Lots in the queue, and lots held on machines that are halted. Then machines, by what they do.
# Setups are part of being busy, and count in full when they start.
QUEUED, STALLED, BUSY, SETUP, DOWN, UPKEEP, CLOSED = range(7)
GAUGES = 7


class Tally(NamedTuple):
    """What a slice of replications measured from time 0 on."""

    wip: np.ndarray  # by (time step, product, replication); float32 counts exactly to 2^24
    output: np.ndarray
    finished: np.ndarray  # by (replication, product)
    scrapped: np.ndarray
    timed: np.ndarray  # by (replication, product, REGULAR or HOT): finished lots of known age
    cycle_minutes: np.ndarray  # summed over those
    cycle_squares: np.ndarray
    first_wip: np.ndarray  # by (replication, product): at time 0
    window_edges: np.ndarray  # minutes, from 0 to the end of the run; without windows, the end
    gauge_minutes: np.ndarray  # by (replication, window edge, station, gauge): integrals so far
    # By (replication, released lot, 2): when it finished, warm-up included, and its cycle time.
    # NaN for a lot that did not finish. It has room for no lots unless the schedule is logged.
    exits: np.ndarray


@inlined
def reset_gauges(gauges: np.ndarray) -> None:
    for index in range(len(gauges)):
        gauges[index].level = gauges[index].offset = 0.0


@inlined
def shift(gauges: np.ndarray, desk: int, gauge: int, change: int, now: float) -> None:
    if len(gauges):
        reading = gauges[desk * GAUGES + gauge]
        reading.level += change
        reading.offset -= change * now


@inlined
def read_gauges(
    gauges: np.ndarray, desk: int, tally: Tally, column: int, window: int, station: int
) -> None:
    if len(gauges):
        for gauge in range(GAUGES):
            reading = gauges[desk * GAUGES + gauge]
            integral = reading.offset + reading.level * tally.window_edges[window]
            tally.gauge_minutes[column, window, station, gauge] = integral
