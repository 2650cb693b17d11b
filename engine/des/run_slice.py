"""Simulates one slice of replications in this process."""

import numpy as np

from engine.compiled.lanes import padded
from engine.des.floor import GAUGES, Tally, new_floor
from engine.des.kernel import run_replications
from engine.des.layout import Layout
from engine.des.releases import Schedule
from engine.des.shop import needs_shop, new_shop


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
    tally = new_tally(layout, schedule.edges[-1], steps, windows, len(replications))
    if schedule.logged:
        exits = np.full((len(replications), schedule.first_lot[-1], 2), np.nan)
        tally = tally._replace(exits=exits)
    if needs_shop(layout, schedule):
        floor, shop = new_shop(layout, schedule)
    else:
        floor, shop = new_floor(layout, schedule), None
    run_replications(layout, schedule, seed, replications.start, floor, shop, tally, stop_flag)
    return tally


def new_tally(layout: Layout, end: float, steps: int, windows: int, count: int) -> Tally:
    products = len(layout.first_step)
    return Tally(
        wip=np.zeros((steps, products, padded(count)), np.float32),
        output=np.zeros((steps, products, padded(count)), np.float32),
        finished=np.zeros((count, products)),
        scrapped=np.zeros((count, products)),
        timed=np.zeros((count, products, 2)),
        cycle_minutes=np.zeros((count, products, 2)),
        cycle_squares=np.zeros((count, products, 2)),
        first_wip=np.zeros((count, products)),
        window_edges=np.linspace(0, end, windows + 1),
        gauge_minutes=np.zeros((count, windows + 1, len(layout.stations), GAUGES)),
        exits=np.zeros((count, 0, 2)),
    )
