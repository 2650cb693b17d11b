"""Simulates one slice of replications in this process."""

import numpy as np

from engine.compiled.lanes import padded
from engine.des.floor import GAUGES, Tally, new_floor
from engine.des.kernel import run_replications
from engine.des.layout import Layout
from engine.des.releases import Schedule


def run_slice(
    layout: Layout,
    schedule: Schedule,
    steps: int,
    windows: int,
    seed: int,
    replications: range,
    stop_flag: np.ndarray,
) -> Tally:
    """Paths are cut into `steps`, and gauges into `windows`. A set `stop_flag` cuts it short."""
    count, products = len(replications), len(layout.first_step)
    tally = Tally(
        wip=np.zeros((steps, products, padded(count)), np.float32),
        output=np.zeros((steps, products, padded(count)), np.float32),
        finished=np.zeros((count, products)),
        cycle_minutes=np.zeros((count, products)),
        cycle_squares=np.zeros((count, products)),
        first_wip=np.zeros((count, products)),
        window_edges=np.linspace(0, schedule.edges[-1], windows + 1),
        gauge_minutes=np.zeros((count, windows + 1, len(layout.stations), GAUGES)),
    )
    floor = new_floor(layout, schedule)
    run_replications(layout, schedule, seed, replications.start, floor, tally, stop_flag)
    return tally
